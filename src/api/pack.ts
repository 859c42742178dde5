import * as z from "zod";
import { modelBlock, setBlock } from "../learn/networks/pack";
import { canonicalName } from "../problem/names";
import type { SetDefinition } from "../problem/schema";
import { parseInput } from "../problem/validate";
import type { Engine } from "../runtime/engine";
import { compileSet } from "../sets/compile";
import { loadModel } from "./job";
import type { Model } from "./types";

/** A model for `l2o_load_model`, with the order of the numbers that a search takes and gives. */
export interface PackedModel {
  bytes: Uint8Array;
  /** The first-stage variables, then the parameters. */
  context: string[];
  uncertain: string[];
}

/** Packs a model for the public ABI of core.wasm. */
export function packModel(model: Model | Uint8Array | ArrayBuffer): PackedModel {
  const { networks, compiled } = loadModel(model);
  return {
    bytes: modelBlock(networks),
    context: [...compiled.firstStage, ...compiled.parameters.map(({ name }) => name)],
    uncertain: [...compiled.uncertain],
  };
}

const namesSchema = z.object({
  uncertain: z
    .array(z.string().transform(canonicalName))
    .refine((names) => new Set(names).size === names.length, "a name comes twice"),
});

/** @internal */
export async function packSetOn(engine: Engine, set: SetDefinition, uncertain: readonly string[]): Promise<Uint8Array> {
  const names = parseInput(namesSchema, { uncertain }).uncertain;
  return engine.run((workspace) => setBlock(compileSet(set, names, workspace)));
}
