import type { Workspace } from "../../../numerics/engine";
import { InteriorPoint } from "../../../numerics/interior";
import { indices } from "../../../numerics/vector";
import type { Outcome } from "../route";
import { GAP_TOLERANCE, isFeasible } from "./optimality";
import type { Stage } from "./stage";

const GOAL = 1e-11;

/** Continuous quadratic recourse by the interior point method. An active-set method is dense in the free variables. */
export function interiorSolver(stage: Stage, { budget }: Workspace): (slack: number) => Outcome {
  const { rows, quadratic, slots } = stage.problem;
  const { planCount, firstRecourseEntry, curvature } = stage.shape;
  const [first, second] = [quadratic.first, quadratic.second].map((side) => curvature.map((k) => side[k] - planCount));
  const columnOfEntry = rows.column.map((j) => j - planCount);
  const solver = new InteriorPoint(budget);
  return (slack) => {
    const { values, cost, lower, upper, rowLower, rowUpper } = stage;
    const program = {
      columns: Array.from(cost, (price, j) => ({ lower: lower[j], upper: upper[j], cost: price })),
      rows: indices(rows.count - rows.firstStageCount, rows.firstStageCount).map((i) => ({
        lower: rowLower[i] - slack,
        upper: rowUpper[i] + slack,
        columns: columnOfEntry.subarray(firstRecourseEntry[i], rows.start[i + 1]),
        values: values.subarray(firstRecourseEntry[i], rows.start[i + 1]),
      })),
      quadratic: { first, second, values: Float64Array.from(curvature, (k) => values[slots.quadratic + k]) },
    };
    const solution = solver.solve(program, GOAL, GAP_TOLERANCE);
    if (!solution) return "failed";
    stage.y.set(solution.columns.map((value, j) => Math.min(Math.max(value, lower[j]), upper[j])));
    stage.rowDual.set(solution.rowDual, rows.firstStageCount);
    stage.gap = solution.value - solution.bound;
    return isFeasible(stage) ? "optimal" : "failed";
  };
}
