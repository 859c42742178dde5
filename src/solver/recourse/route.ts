import type { CompiledProblem } from "../../model/problem/types";
import type { RecourseSolution, Slopes } from "./types";

/** `unbounded` also stands for "unbounded or infeasible". `failed`: no answer, or one that did not pass its check. */
export type Outcome = "optimal" | "infeasible" | "unbounded" | "failed";

/** One way to solve the second stage. Both methods write `out` only when they return `optimal`. */
export interface Route {
  /** `slack` loosens the rows and the exposed bounds. */
  cost(plan: Float64Array, scenario: Float64Array, slack: number, out: RecourseSolution): Outcome;
  /** The least loosening of the exposed constraints, down to -MOST_ROOM. `slack` loosens the other rows. */
  margin(plan: Float64Array, scenario: Float64Array, slack: number, out: Slopes): Outcome;
}

/** Room for an answer. */
export function emptySolution({ firstStage, uncertain, recourse, rows }: CompiledProblem): RecourseSolution {
  return {
    value: 0,
    bound: 0,
    planGradient: new Float64Array(firstStage.length),
    scenarioGradient: new Float64Array(uncertain.length),
    y: new Float64Array(recourse.length),
    rowDual: new Float64Array(rows.count),
  };
}
