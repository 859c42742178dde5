// Writes the body that assembly/abi/problem.ts reads, in the same order; docs/wasm-abi.md gives its layout.

import { alignModel, modelWarnings } from "../../learning/compatibility";
import type { LoadedModel } from "../../learning/model";
import { modelBlock, unsealedModelBlock } from "../../learning/networks/pack";
import { searchWork } from "../../learning/networks/search";
import type { CompiledProblem, Instance } from "../../model/problem/types";
import { STEP_WORK } from "../../model/sets/limits";
import { packSet } from "../../model/sets/pack";
import { geometryOf } from "../../model/sets/registry";
import type { Conditions, UncertaintySet } from "../../model/sets/types";
import { clamp } from "../../numerics/matrix";
import { piecesOf } from "../../solver/adversary/exact/spatial/pieces";
import { DEFAULT_STARTS, DEFAULT_STEPS } from "../../solver/adversary/learned/learned";
import { traitsOf } from "../../solver/adversary/local/multistart";
import type { Conditioned } from "../../solver/conditioning";
import { framed, type Part } from "./arrays";
import type { PackedNames } from "./names";
import { hasParametricProducts } from "./refusals";
import { templateParts } from "./template";

/** What only an embedder needs: the library names things, proves and checks the parameters by itself. */
interface Embedding {
  names: PackedNames;
  /** The conditions that bound a cell, per part of the set. */
  bounded: Conditions[];
}

export function bodyOf(
  { given, instance, set, isDelicate }: Conditioned,
  model?: LoadedModel,
  embedding?: Embedding,
): ArrayBufferView[] {
  const { problem } = given;
  return framed([
    new TextEncoder().encode(JSON.stringify(embedding?.names)),
    ...formParts(problem),
    ...[problem.sense < 0, isDelicate, !!embedding && hasParametricProducts(problem), given.parameters],
    Float64Array.from(problem.parameters, ({ min, max }) => max - min),
    Int32Array.from(problem.parameters, (_, k) => Number(!!embedding?.names.parameters[k].fixed)),
    ...templateParts(problem.template),
    ...[instance.columnScale, instance.rowScale, Float64Array.of(instance.costScale)],
    ...setParts(set, embedding?.bounded ?? []),
    ...(model ? [true, ...modelParts(model, given, set, !!embedding)] : [false]),
  ]);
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

function modelParts(model: LoadedModel, given: Instance, set: UncertaintySet, isSealed: boolean): Part[] {
  const { networks, parameters, context } = alignModel(model, given.problem);
  const planCount = given.problem.firstStage.length;
  const places = Float64Array.from({ length: planCount + given.parameters.length }, (_, k) => k);
  const order = context({ ...given, parameters: places.subarray(planCount) }, places.subarray(0, planCount));
  const [lowest, highest] = [Float64Array.from(parameters.min), Float64Array.from(parameters.max)];
  const within = { ...given, parameters: given.parameters.map((value, k) => clamp(value, lowest[k], highest[k])) };
  return [
    (isSealed ? modelBlock : unsealedModelBlock)(networks),
    ...[DEFAULT_STARTS - 1, DEFAULT_STEPS, Float64Array.of(searchWork(networks) / STEP_WORK)],
    ...[new Int32Array(order), lowest, highest, modelWarnings(model, within, set).length === 0],
  ];
}
