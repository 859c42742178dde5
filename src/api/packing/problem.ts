// Packs a problem for an embedder.

import { checkModelFits, modelWarnings } from "../../learning/compatibility";
import { seal } from "../../learning/networks/pack";
import { bindParameters } from "../../model/problem/bind";
import { compileProblem } from "../../model/problem/compile";
import { scopeOf } from "../../model/problem/linear";
import type { Problem, SetDefinition } from "../../model/problem/schema";
import type { Instance } from "../../model/problem/types";
import { compileSet } from "../../model/sets/compile";
import { geometryOf } from "../../model/sets/registry";
import type { Conditions, Geometry } from "../../model/sets/types";
import type { Engine } from "../../numerics/engine";
import { MOST_PIECES } from "../../portable/limits";
import { countPieces } from "../../solver/adversary/exact/spatial/pieces";
import { fitsTree } from "../../solver/adversary/exact/spatial/tree";
import { condition } from "../../solver/conditioning";
import { definitionOfSet, loadModel } from "../job";
import type { Model } from "../types";
import { bodyOf } from "./body";
import type { PackedNames } from "./names";
import { checkForm, checkNumbers } from "./refusals";

export interface PackOptions {
  /** In place of the problem's own. */
  set?: SetDefinition;
  /** With one, the search is the learned one. */
  model?: Model | Uint8Array | ArrayBuffer;
  /** The values that a solve takes by default, and that the scaling is fitted to. */
  parameters?: Record<string, number>;
}

/** A problem for `l2o_load_problem`, with the order of the numbers that a solve takes and gives. */
export interface PackedProblem {
  bytes: Uint8Array;
  names: PackedNames;
  warnings: string[];
}

/** @internal */
export function packProblemOn(engine: Engine, definition: Problem, options: PackOptions = {}): Promise<PackedProblem> {
  return engine.run((workspace) => {
    const problem = compileProblem(definition);
    checkForm(problem);
    const model = options.model === undefined ? undefined : loadModel(options.model);
    if (model) checkModelFits(model, problem);
    const given = bindParameters(problem, options.parameters);
    const used = new Set<number>();
    const scope = { ...scopeOf(given), used };
    const set = compileSet(definitionOfSet(problem, options.set), problem.uncertain, workspace, scope);
    const conditioned = condition(workspace, given, set, { keepsFixedNames: true });
    checkNumbers(conditioned, workspace.core);

    const { instance } = conditioned;
    const geometry = geometryOf(set);
    const bounded = geometry.points || !fitsTree(instance, workspace.core) ? [] : conditionsOf(geometry);
    const names = namesOf(given, used);
    const bytes = seal("L2OP", bodyOf(conditioned, model, { names, bounded }));
    const warnings = model ? modelWarnings(model, given, set) : [];
    if (!geometry.points && bounded.length === 0) {
      warnings.push("The core has no proof for a problem of this size on this set, so a solve will end as converged.");
    }
    return { bytes, names, warnings };
  });
}

function namesOf({ problem, parameters }: Instance, used: Set<number>): PackedNames {
  return {
    sense: problem.sense > 0 ? "minimize" : "maximize",
    parameters: problem.parameters.map(({ name }, k) => ({ name, value: parameters[k], fixed: used.has(k) })),
    firstStage: [...problem.firstStage],
    recourse: [...problem.recourse],
    uncertain: [...problem.uncertain],
  };
}

/** Those of the set, or of each part of a union. None if any is missing, or if they come to too many pieces. */
function conditionsOf(geometry: Geometry): Conditions[] {
  const parts = geometry.alternatives?.map(geometryOf) ?? [geometry];
  const all = parts.flatMap(({ conditions }) => conditions ?? []);
  const pieces = all.reduce((count, conditions) => count + countPieces(conditions), 0);
  return all.length === parts.length && pieces <= MOST_PIECES ? all : [];
}
