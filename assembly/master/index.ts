// The master, as src/solver/master/benders.ts calls it.

import { copy } from "../linalg/matrix";
import { Doubles } from "../linalg/vectors";
import { OPTIMAL } from "../qp/status";
import { Evaluator } from "../recourse/evaluator";
import { Request, startTask } from "../task";
import { Benders } from "./benders";

let current = changetype<Benders>(0);
let wantedAccuracy: f64 = 0;
let mostRounds = 0;
let status = 0;

export function masterCreate(evaluator: Evaluator, plan: Doubles, curvature: Doubles | null, mayDraft: bool): Benders {
  const master = Benders.create(evaluator, plan);
  const n = evaluator.structure.instance.planCount;
  if (curvature) copy(master.newton.curvature, curvature, n * n);
  master.newton.hasCurvature = curvature != null;
  master.mayDraft = mayDraft;
  return master;
}

export function masterAdd(master: Benders, scenario: Doubles): void {
  master.add(scenario);
}

/** Starts a task, whose outcome is `masterStatus`. */
export function masterSolve(master: Benders, accuracy: f64, rounds: i32): Request {
  current = master;
  wantedAccuracy = accuracy;
  mostRounds = rounds;
  return startTask((): void => {
    status = current.solve(wantedAccuracy, mostRounds);
    if (status == OPTIMAL) current.moveToVertex();
  });
}

export function masterStatus(): i32 {
  return status;
}

export function masterBound(master: Benders): f64 {
  return master.bound;
}

export function masterPlan(master: Benders): Doubles {
  return master.centre.plan;
}

export function masterIsAdmissible(master: Benders): bool {
  return master.isAdmissible;
}

export function masterIsDraft(master: Benders): bool {
  return master.isDraft;
}

export function masterCurvature(master: Benders): Doubles | null {
  return master.newton.hasCurvature ? master.newton.curvature : null;
}

/** Of that plan, or NaN where a draft has not been priced. */
export function masterCost(master: Benders, scenario: i32): f64 {
  const cut = master.centre.cutIn(scenario);
  return cut ? cut.cost : NaN;
}
