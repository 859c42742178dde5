import type { Workspace } from "../../../numerics/engine";
import { PLAN_FEASIBILITY } from "../../../numerics/tolerances";
import type { Outcome } from "../route";
import { interiorSolver } from "./interior";
import { isFeasible } from "./optimality";
import { Program, whenNeeded } from "./program";
import { QuadraticProgram } from "./quadratic";
import type { Stage } from "./stage";
import { TangentProgram } from "./tangents";

/** Solves the stage as it is loaded, and at an optimum leaves the answer in it. */
type Solve = () => Outcome;

const MOST_ACTIVE_SET_COLUMNS = 600;
const TANGENT_ROUNDS = 200;
const CONTINUOUS_GAP = 1e-10;
const INTEGER_GAP = 1e-7;
/** When tangents can tighten no further, a gap up to this is the LP's tolerance; more is a failure. */
const ACCEPTED_GAP = 1e-6;

export function costSolver(stage: Stage, workspace: Workspace): Solve {
  const continuous = continuousSolver(stage, workspace);
  return stage.shape.integers.length > 0 ? integerSolver(stage, workspace, continuous) : continuous;
}

/** Runs `solve` with the integers fixed where the stage's `y` has them, rounded. */
export function withIntegersFixed(stage: Stage, solve: Solve): Outcome {
  const [lower, upper] = [stage.lower.slice(), stage.upper.slice()];
  // Adding 0 turns -0 into 0.
  const round = (j: number): number => Math.round(stage.y[j]) + 0;
  for (const j of stage.shape.integers) stage.lower[j] = stage.upper[j] = round(j);
  const outcome = solve();
  for (const j of stage.shape.integers) stage.y[j] = stage.lower[j];
  stage.lower.set(lower);
  stage.upper.set(upper);
  return outcome;
}

function continuousSolver(stage: Stage, workspace: Workspace): Solve {
  const { integers, recourseCount, curvature } = stage.shape;
  if (integers.length === recourseCount) return () => evaluate(stage);
  const linear = whenNeeded(() => new Program(stage, workspace));
  if (curvature.length === 0) return () => linear().solve();
  const quadratic = whenNeeded(() => new QuadraticProgram(stage, workspace));
  const byTangents = tangentSolver(stage, workspace);
  const interior = recourseCount > MOST_ACTIVE_SET_COLUMNS ? interiorSolver(stage, workspace) : null;
  return () => {
    if (interior) {
      if (interior(0) === "optimal") return "optimal";
      if (linear().solve() === "infeasible") return "infeasible";
      // A plan with nothing to spare leaves no interior, and at this size the active-set method takes minutes.
      if (interior(2 * PLAN_FEASIBILITY) === "optimal") return "optimal";
    }
    const outcome = quadratic().solve();
    return outcome === "failed" ? byTangents() : outcome;
  };
}

/** With nothing left to choose. */
function evaluate(stage: Stage): Outcome {
  stage.y.set(stage.lower);
  stage.rowDual.fill(0);
  return isFeasible(stage) ? "optimal" : "infeasible";
}

/** Continuous quadratic recourse by cutting planes: slow, but it needs only LPs and proves its own answer. */
export function tangentSolver(stage: Stage, workspace: Workspace): Solve {
  return outerApproximation(stage, workspace, false, () => "optimal");
}

function integerSolver(stage: Stage, workspace: Workspace, continuous: Solve): Solve {
  return outerApproximation(stage, workspace, true, () => withIntegersFixed(stage, continuous));
}

/** Alternates a lower bound from tangents with `complete`, which turns that bound's point into a true answer. */
function outerApproximation(stage: Stage, workspace: Workspace, integer: boolean, complete: Solve): Solve {
  const relaxation = whenNeeded(() => new TangentProgram(stage, workspace, integer));
  const refine = (tangents: TangentProgram): Outcome => {
    let best = { cost: Infinity, y: stage.y, rowDual: stage.rowDual };
    let gap = Infinity;
    const isWithin = (tolerance: number): boolean => gap <= tolerance * (1 + Math.abs(best.cost));
    for (let round = 0; round < TANGENT_ROUNDS; round++) {
      const outcome = tangents.solve();
      if (outcome !== "optimal") return round === 0 ? outcome : "failed";
      const { bound } = tangents;
      let tightened = tangents.tighten();
      if (complete() !== "optimal") return "failed";
      tightened = tangents.tighten() || tightened;
      const cost = stage.recourseCost();
      // Without integers, only the last LP's duals belong to the bound.
      if (cost < best.cost || !integer) best = { cost, y: stage.y.slice(), rowDual: stage.rowDual.slice() };
      gap = Math.max(best.cost - bound, 0);
      if (!tightened || isWithin(integer ? INTEGER_GAP : CONTINUOUS_GAP)) break;
    }
    stage.y.set(best.y);
    stage.rowDual.set(best.rowDual);
    stage.gap = gap;
    return isWithin(ACCEPTED_GAP) ? "optimal" : "failed";
  };
  return () => {
    const tangents = relaxation();
    try {
      return refine(tangents);
    } finally {
      tangents.finish();
    }
  };
}
