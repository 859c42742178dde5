import type * as z from "zod";
import { compileProblem } from "../model/problem/compile";
import { planNames } from "../model/problem/describe";
import type { Problem } from "../model/problem/schema";
import type { CompiledProblem } from "../model/problem/types";
import { printable, quote } from "../model/text/quote";
import { InputError } from "../numerics/errors";
import {
  type Architecture,
  MODEL_FORMAT,
  MODEL_VERSION,
  type Ranges,
  type StoredScaling,
  sectionSchemas,
} from "./metadata";
import { OPTIMIZER_LAYOUT, surrogateLayout } from "./networks/layout";
import type { Networks, ScaledSurrogate, Scaling, WeightLayout } from "./networks/types";
import { openSafetensors, refuseModel, type Tensor } from "./safetensors";

/** A model file, checked and ready for use. Plans, parameters and scenarios are in the user's units. */
export class LoadedModel {
  constructor(
    readonly compiled: CompiledProblem,
    readonly networks: Networks,
    /** The small ReLU surrogate that `neur2ro` embeds in a MILP. */
    readonly relu: ScaledSurrogate,
    readonly ranges: Ranges,
    readonly validation: Readonly<Record<string, number>>,
  ) {}

  get problem(): Problem {
    return this.compiled.definition;
  }
}

/** Refuses anything but a whole, sound model file with an `InputError` at `model`. */
export function readModel(bytes: Uint8Array | ArrayBuffer, known?: CompiledProblem): LoadedModel {
  if (!ArrayBuffer.isView(bytes) && !(bytes instanceof ArrayBuffer)) refuseModel("expected the bytes of a model file");
  const { metadata, readTensors } = openSafetensors(
    ArrayBuffer.isView(bytes)
      ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength)
      : new Uint8Array(bytes),
  );
  checkFormat(metadata);
  const tensors = readTensors();
  const architectures = readSection(metadata, "networks", sectionSchemas.networks);
  const ranges = readSection(metadata, "ranges", sectionSchemas.ranges);
  const scalings = readSection(metadata, "scalings", sectionSchemas.scalings);
  const validation = readSection(metadata, "validation", sectionSchemas.validation);
  const isKnown = known && metadata.get("problem") === JSON.stringify(known.definition);
  const compiled = isKnown ? known : readProblem(metadata);

  const counts = {
    plan: planNames(compiled).length,
    parameters: compiled.parameters.length,
    uncertain: compiled.uncertain.length,
  };
  checkRanges(ranges, counts);
  const context = readScaling(scalings.context, counts.plan + counts.parameters);
  const uncertain = readScaling(scalings.uncertain, counts.uncertain);
  const readSurrogate = (name: string, architecture: Architecture): ScaledSurrogate => {
    const shape = { ...counts, ...architecture };
    return { shape, weights: gatherWeights(tensors, name, surrogateLayout(shape)), context, uncertain };
  };
  const networks = {
    surrogate: readSurrogate("surrogate", architectures.surrogate),
    optimizer: gatherWeights(tensors, "optimizer", OPTIMIZER_LAYOUT),
  };
  const relu = readSurrogate("relu", architectures.relu);
  return new LoadedModel(compiled, networks, relu, ranges, Object.freeze(validation));
}

function checkFormat(metadata: Map<string, string>): void {
  if (metadata.get("format") !== MODEL_FORMAT) refuseModel("this safetensors file was not written by `l2o-ccg train`");
  const version = metadata.get("version") ?? "";
  if (!/^[1-9]\d{0,8}$/.test(version)) refuseModel(`the format version ${quote(version)} is not valid`);
  if (Number(version) > MODEL_VERSION) {
    refuseModel(
      `the file has format version ${version}, and this release reads up to ${MODEL_VERSION}: update l2o-ccg`,
    );
  }
}

function readJson(metadata: Map<string, string>, key: string): unknown {
  const text = metadata.get(key) ?? refuseModel(`the metadata has no "${key}"`);
  try {
    return JSON.parse(text);
  } catch {
    return refuseModel(`the metadata's "${key}" is damaged: it is not JSON`);
  }
}

function readSection<T>(metadata: Map<string, string>, key: string, schema: z.ZodType<T>): T {
  const { data, error } = schema.safeParse(readJson(metadata, key), { jitless: true });
  if (!error) return data;
  const [{ path, message }] = error.issues;
  return refuseModel(`the metadata is damaged at ${quote([key, ...path].join("."))}: ${message}`);
}

function readProblem(metadata: Map<string, string>): CompiledProblem {
  const definition = readJson(metadata, "problem");
  try {
    return compileProblem(definition);
  } catch (error) {
    if (error instanceof InputError) refuseModel(`its problem is not valid: ${printable(error.message)}`);
    throw error;
  }
}

function checkRanges(ranges: Ranges, counts: Record<keyof Ranges, number>): void {
  for (const key of ["plan", "parameters", "uncertain"] as const) {
    const { min, max } = ranges[key];
    if (min.length !== counts[key] || max.length !== counts[key] || min.some((low, j) => low > max[j])) {
      refuseModel(`the metadata's "ranges.${key}" does not match its problem`);
    }
  }
}

function readScaling({ center, scale }: StoredScaling, count: number): Scaling {
  if (center.length !== count || scale.length !== count) {
    refuseModel(`the metadata's "scalings" do not match its problem`);
  }
  return { center: Float64Array.from(center), scale: Float64Array.from(scale) };
}

/** Every shape is checked first, so that no more is allocated than the file holds. */
function gatherWeights(tensors: Map<string, Tensor>, network: string, layout: WeightLayout): Float32Array {
  const blocks = layout.views.map(({ name, rows, columns }) => {
    const key = `${network}.${name}`;
    const { shape, values } = tensors.get(key) ?? refuseModel(`tensor "${key}" is missing`);
    if (shape.length !== 2 || shape[0] !== rows || shape[1] !== columns) {
      refuseModel(`tensor "${key}" has the shape [${shape.join(", ")}], but [${rows}, ${columns}] is needed`);
    }
    return values;
  });
  const weights = new Float32Array(layout.size);
  for (const [i, values] of blocks.entries()) weights.set(values, layout.views[i].offset);
  return weights;
}
