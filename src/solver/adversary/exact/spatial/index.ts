// Spatial branch and bound on ξ, for a cost of any shape on any set that can bound a cell. See assembly/bound/tree.ts.
import { intoSet } from "../../../../model/sets/oracle";
import { MOST_PIECES } from "../../../../portable/limits";
import { polytopeOfRules } from "../conditions";
import type { Incumbent } from "../incumbent";
import type { Attempt, ProofMethod } from "../method";
import { Forecast } from "./forecast";
import { countPieces } from "./pieces";
import { fitsTree, SpatialTree } from "./tree";

/** The work between two looks at the limits. */
const SLICE = 2;
/** With more, it never beats the methods for a linear recourse on a polytope. */
const MOST_LINEAR_NAMES = 16;

export const spatialBranchAndBound: ProofMethod = {
  name: "spatial branch and bound",
  prepare(subject) {
    const { instance, workspace, geometry, set, hasCompleteProver } = subject;
    if (hasCompleteProver) return "a method that uses the cost's shape applies";
    if (set.dimension > MOST_LINEAR_NAMES && typeof polytopeOfRules(subject) !== "string")
      return "the cell tree applies";
    const { conditions } = geometry;
    if (!conditions || countPieces(conditions) > MOST_PIECES) return `${geometry.name} cannot be bounded on a cell`;
    if (!fitsTree(instance, workspace.core)) {
      return `${polytopeOfRules(subject)}; and the problem is too large for spatial branch and bound`;
    }
    let tree: SpatialTree | undefined;
    return {
      prove(incumbent) {
        tree ??= new SpatialTree(incumbent.context, conditions);
        return search(tree, incumbent);
      },
      isExhaustive: true,
    };
  },
};

function* search(tree: SpatialTree, incumbent: Incumbent): Attempt {
  const forecast = new Forecast();
  const { lowering, firstStage } = incumbent.context.instance.problem;
  const hasCones = lowering?.cones.some(({ firstColumn }) => firstColumn >= firstStage.length);
  tree.restart(incumbent.plan);
  while (!incumbent.hasNoRecourse) {
    const pause = tree.step(incumbent.worst.cost, incumbent.cutoff, SLICE);
    const { bound, progress } = tree;
    for (const { scenario, cost } of tree.found) incumbent.record(scenario, cost);
    if (pause === "ended" && progress.open === 0 && incumbent.prunes(bound)) return true;
    incumbent.publish(bound);
    if (pause === "ended") return false;
    if (pause === "needs integers") chooseIntegers(tree, incumbent);
    // An affine rule cannot follow a cone's folds. Where it must, few cells are open at a time, but they never end.
    if (forecast.update(progress)) incumbent.expect(hasCones && bound === Infinity ? Infinity : forecast.expected);
    yield;
  }
  return true;
}

function chooseIntegers(tree: SpatialTree, incumbent: Incumbent): void {
  const { oracle } = incumbent.context;
  const { scenario, cost } = tree.chooseIntegers(incumbent.plan);
  if (oracle.contains(scenario)) incumbent.record(scenario, cost);
  else if (cost > incumbent.worst.cost) incumbent.visit(intoSet(oracle, scenario));
}
