// Writes the body that assembly/abi/problem.ts reads, in the same order; docs/wasm-abi.md gives its layout.

import { alignModel, modelWarnings, trustedRange } from "../../learning/compatibility";
import type { LoadedModel } from "../../learning/model";
import { modelBlock } from "../../learning/networks/pack";
import { searchWork } from "../../learning/networks/search";
import type { CompiledProblem, Instance, Template } from "../../model/problem/types";
import { STEP_WORK } from "../../model/sets/limits";
import { packSet } from "../../model/sets/pack";
import { geometryOf } from "../../model/sets/registry";
import type { Conditions, UncertaintySet } from "../../model/sets/types";
import { clamp } from "../../numerics/matrix";
import { memoised } from "../../numerics/memoised";
import { piecesOf } from "../../solver/adversary/exact/spatial/pieces";
import { DEFAULT_STARTS, DEFAULT_STEPS } from "../../solver/adversary/learned/learned";
import { traitsOf } from "../../solver/adversary/local/multistart";
import type { Conditioned } from "../../solver/conditioning";
import { framed, type Part } from "./arrays";
import type { PackedNames } from "./names";
import { hasParametricProducts } from "./refusals";
import { templateParts } from "./template";

const NOTHING = new Uint8Array();

/** What only an embedder needs: the library names things, proves and checks the parameters by itself. */
interface Embedding {
  names: PackedNames;
  /** The conditions that bound a cell, per part of the set. */
  bounded: Conditions[];
}

// The library packs a problem anew for each new set or parameters, and these pieces stay the same.
const formOf = memoised((problem: CompiledProblem) => framed(formParts(problem)));
const formulasOf = memoised((template: Template) => framed(templateParts(template)));
const unboundedSetOf = memoised((set: UncertaintySet) => framed(setParts(set, [])));

/** Without an `embedding`, the model's block is left empty: the library lends it to the core. */
export function bodyOf(
  { given, instance, set, isDelicate }: Conditioned,
  model?: LoadedModel,
  embedding?: Embedding,
): Uint8Array[] {
  const { problem } = given;
  return [
    framed([embedding ? new TextEncoder().encode(JSON.stringify(embedding.names)) : NOTHING]),
    formOf(problem),
    framed([
      ...[problem.sense < 0, isDelicate, !!embedding && hasParametricProducts(problem), given.parameters],
      new Float64Array(problem.parameters.map(({ min, max }) => max - min)),
      new Int32Array(problem.parameters.map((_, k) => Number(!!embedding?.names.parameters[k].fixed))),
    ]),
    formulasOf(problem.template),
    framed([instance.columnScale, instance.rowScale, Float64Array.of(instance.costScale)]),
    embedding ? framed(setParts(set, embedding.bounded)) : unboundedSetOf(set),
    framed(model ? [true, ...modelParts(model, given, set, !!embedding)] : [false]),
  ];
}

function formParts({ integer, firstStage, uncertain, rows, quadratic, monomials, terms }: CompiledProblem): Part[] {
  return [
    ...[integer.length, firstStage.length, rows.count, rows.firstStageCount, uncertain.length],
    ...[rows.start, rows.column, quadratic.first, quadratic.second],
    ...[monomials.count, monomials.start, monomials.factor, terms.start, terms.monomial],
  ];
}

function setParts(set: UncertaintySet, bounded: Conditions[]): Part[] {
  const geometry = geometryOf(set);
  const { points = [] } = geometry;
  const listed = new Float64Array(points.length * set.dimension);
  for (const [k, point] of points.entries()) listed.set(point, k * set.dimension);
  const groups = bounded
    .map(piecesOf)
    .flatMap(({ kink, whole, sides, curves, pieces }) => [
      ...[kink, whole, sides.length, ...sides.flat(), curves.length, ...curves.flat(), pieces.length],
      ...pieces.flatMap(({ lower, upper, chosen }) => [lower, upper, chosen.length, new Int32Array(chosen)]),
    ]);
  return [packSet(set), ...traitsOf(geometry), points.length, listed, bounded.length, ...groups];
}

function modelParts(model: LoadedModel, given: Instance, set: UncertaintySet, hasBlock: boolean): Part[] {
  const { networks, parameters, context } = alignModel(model, given.problem);
  const planCount = given.problem.firstStage.length;
  const places = new Float64Array(planCount + given.parameters.length).map((_, k) => k);
  const order = context({ ...given, parameters: places.subarray(planCount) }, places.subarray(0, planCount));
  const { min, max } = trustedRange(parameters);
  const [lowest, highest] = [new Float64Array(min), new Float64Array(max)];
  const within = { ...given, parameters: given.parameters.map((value, k) => clamp(value, lowest[k], highest[k])) };
  return [
    hasBlock ? modelBlock(networks) : NOTHING,
    ...[DEFAULT_STARTS - 1, DEFAULT_STEPS, Float64Array.of(searchWork(networks) / STEP_WORK)],
    ...[new Int32Array(order), lowest, highest, modelWarnings(model, within, set).length === 0],
  ];
}
