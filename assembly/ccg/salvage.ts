// The plans of a solve that has stopped early, for src/portable/salvage.ts.

import { salvage } from "../../src/portable/salvage";
import { insertRanked, List, newList } from "../list";
import { create } from "../memory";
import { Request } from "../task";
import { Candidate } from "./candidate";
import { Stop } from "./host";
import { Solve } from "./solve";

@unmanaged
class TriedPlans {
  count: i32;
  solve: Solve;
  worstFirst: List<Candidate>;

  costOf(k: i32): f64 {
    return this.at(k).value;
  }

  boundOf(k: i32): f64 {
    return this.at(k).bound;
  }

  price(k: i32): void {
    price(this.solve, this.at(k));
  }

  choose(k: i32): void {
    this.solve.answer = this.at(k);
  }

  private at(k: i32): Candidate {
    return this.worstFirst[this.count - 1 - k];
  }
}

/** A task. It leaves the best plan in hand as the answer. */
export function salvagePlan(solve: Solve): void {
  const plans = create<TriedPlans>();
  plans.solve = solve;
  plans.count = solve.candidates.length;
  plans.worstFirst = newList<Candidate>();
  for (let k = 0; k < plans.count; k++) insertRanked<Candidate>(plans.worstFirst, solve.candidates[k]);
  salvage<TriedPlans>(plans, solve.master.bound);
  // A plan that no search has seen always looks cheap, so the master's is only the last resort.
  if (solve.answer || solve.stop != Stop.Work || !solve.master.isAdmissible) return;
  const pending = solve.candidateOfMaster();
  price(solve, pending);
  if (pending.value < Infinity) solve.answer = pending;
}

function price(solve: Solve, candidate: Candidate): void {
  const scenarios = solve.master.scenarios;
  for (let s = 0; s < scenarios.length && candidate.value < Infinity; s++) {
    candidate.note(scenarios[s], solve.context.evaluator.solve(Request.Cost, candidate.plan, scenarios[s]));
  }
}
