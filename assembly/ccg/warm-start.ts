// Sets a solve up from the last one, and keeps what the next can use.

import { countServed } from "../../src/portable/warm-start";
import { GradientSearch } from "../adversary/gradient";
import { LearnedSearch } from "../adversary/learned";
import { Status } from "../certify/certificate";
import { copy } from "../linalg/matrix";
import { clear, Doubles } from "../linalg/vectors";
import { Learning, Problem } from "./problem";
import { Solve } from "./solve";

/** The value of a carried scenario that did not bind the last plan. */
const IDLE: f64 = 1;

export function forget(problem: Problem): void {
  const start = problem.warmStart;
  start.scenarios.count = start.costly.count = start.risky.count = start.served = 0;
  start.hasCurvature = false;
  clear(start.plan, problem.form.planCount);
}

/** Gives the solve its first scenarios, its curvature and its search. */
export function recall(solve: Solve, parameters: Doubles, learning: Learning | null): void {
  const problem = solve.problem;
  const start = problem.warmStart;
  const n = problem.form.planCount;
  for (let k = 0; k < start.scenarios.count; k++)
    solve.add(start.scenarios.scenario(k), start.scenarios.value(k) == IDLE);
  if (start.scenarios.count == 0) solve.add(problem.set.nominal);
  copy(solve.master.newton.curvature, start.curvature, n * n);
  solve.master.newton.hasCurvature = start.hasCurvature;

  const served = start.costly.count > 0 ? start.served : 0;
  start.served = countServed(served, problem.formulas.parameterCount, parameters, start.searchedAt, problem.ranges);
  if (learning) {
    const search = LearnedSearch.create(
      problem.set.n,
      learning.starts,
      isTrusted(problem, learning, parameters),
      start.served > 1,
    );
    search.maxima.assign(start.costly.list());
    solve.learned = search;
    solve.host.serve(search, learning.model);
  } else {
    solve.gradient = GradientSearch.create(problem.set.n, 0);
    solve.gradient.costly = start.costly;
    solve.gradient.risky = start.risky;
  }
}

export function remember(solve: Solve): void {
  const start = solve.problem.warmStart;
  const master = solve.master;
  const n = solve.problem.form.planCount;
  const answer = solve.answer;
  const learned = solve.learned;
  if (!answer || solve.status == Status.Limit) start.served = 0;
  if (learned) start.costly.assign(learned.maxima.list());
  start.scenarios.count = 0;
  if (answer) start.scenarios.add(answer.scenario, 0);
  carry(solve, false);
  carry(solve, true);
  copy(start.plan, master.centre.plan, n);
  copy(start.curvature, master.newton.curvature, n * n);
  start.hasCurvature = master.newton.hasCurvature && solve.status != Status.Limit;
}

/** Newest first. Without an answer, any scenario may be what the next plan needs. */
function carry(solve: Solve, isIdle: bool): void {
  const scenarios = solve.master.scenarios;
  const answer = solve.answer;
  for (let s = scenarios.length - 1; s >= 0; s--) {
    if (solve.master.isIdle(s) != isIdle) continue;
    if (answer && solve.context.isWithin(scenarios[s], answer.scenario, 0)) continue;
    solve.problem.warmStart.scenarios.add(scenarios[s], answer && isIdle ? IDLE : 0);
  }
}

function isTrusted(problem: Problem, learning: Learning, parameters: Doubles): bool {
  for (let k = 0; k < problem.formulas.parameterCount; k++) {
    if (parameters[k] < learning.lowest[k] || parameters[k] > learning.highest[k]) return false;
  }
  return learning.isTrusted;
}
