// Spatial branch and bound on ξ, for a cost of any shape on any set that can bound a cell. See assembly/bound/tree.ts.
import { intoSet } from "../../../../model/sets/oracle";
import type { Slopes } from "../../../recourse/types";
import { supportAscent } from "../../support-ascent";
import { polytopeOfRules } from "../conditions";
import type { Incumbent } from "../incumbent";
import type { Attempt, ProofMethod } from "../method";
import { Forecast } from "./forecast";
import { countPieces, MOST_PIECES } from "./pieces";
import { fitsTree, SpatialTree } from "./tree";

/** The work between two looks at the limits. */
const SLICE = 2;
/** The open cells that a search starts from, each time that the work has doubled. */
const OPEN_STARTS = 6;
const ASCENT_STEPS = 6;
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
  const { budget } = incumbent.context.workspace;
  const { lowering, firstStage } = incumbent.context.instance.problem;
  const hasCones = lowering?.cones.some(({ firstColumn }) => firstColumn >= firstStage.length);
  tree.restart(incumbent.plan);
  let work = 0;
  while (!incumbent.hasNoRecourse) {
    const before = budget.work;
    const pause = tree.run(incumbent.worst.cost, incumbent.cutoff, SLICE);
    const [bound, cells, open] = [tree.read("bound"), tree.read("cells"), tree.read("open")];
    if (pause === "ended" && open === 0 && incumbent.prunes(bound)) return true;
    incumbent.publish(bound);
    // A cell that is too small to split and has no bound leaves none for the set.
    if (pause === "ended" || tree.read("closed") === Infinity) return false;
    if (pause === "found") climbFrom(incumbent, tree.point);
    if (pause === "needs integers") chooseIntegers(tree, incumbent);
    work += budget.work - before;
    if (forecast.isDue(work)) {
      const { worst, cutoff } = incumbent;
      const expected = forecast.update({ work, cells, open, gap: bound - worst.cost, allowed: cutoff - worst.cost });
      // An affine rule cannot follow a cone's folds. Where it must, few cells are open at a time, but they never end.
      incumbent.expect(hasCones && bound === Infinity ? Infinity : expected);
      for (const member of tree.openMembers(OPEN_STARTS)) climbFrom(incumbent, member);
    }
    yield;
  }
  return true;
}

function climbFrom(incumbent: Incumbent, member: Float64Array): void {
  const { recourse, oracle } = incumbent.context;
  let best = { scenario: member, cost: -Infinity };
  const evaluate = (scenario: Float64Array): Slopes => {
    const solution = recourse.solve(incumbent.plan, scenario);
    if (solution.value > best.cost) best = { scenario: scenario.slice(), cost: solution.value };
    return solution;
  };
  if (incumbent.hasNoRecourse) return;
  supportAscent(oracle, evaluate, member, ASCENT_STEPS);
  incumbent.record(best.scenario, best.cost);
}

/** The point is inside the cell's outer description, and so not always a member. */
function chooseIntegers(tree: SpatialTree, incumbent: Incumbent): void {
  const { recourse, oracle } = incumbent.context;
  const { point } = tree;
  const solution = recourse.solve(incumbent.plan, point);
  const { value } = solution;
  tree.fixIntegers(incumbent.plan, solution);
  if (oracle.contains(point)) incumbent.record(point, value);
  else if (value > incumbent.worst.cost) incumbent.visit(intoSet(oracle, point));
}
