// The plans of a solve that has stopped early, for portable/salvage.ts.
import { Stopped } from "../numerics/budget";
import { NumericalError } from "../numerics/errors";
import { salvage } from "../portable/salvage";
import { type Finding, worstFirst } from "./adversary/types";
import type { Bounds, Candidate } from "./bounds";
import type { Recourse } from "./recourse/types";

/** A plan's cost in each scenario, worst first. */
export function price(recourse: Recourse, plan: Float64Array, scenarios: readonly Float64Array[]): Finding[] {
  return scenarios.map((scenario) => ({ scenario, cost: recourse.solve(plan, scenario).value })).sort(worstFirst);
}

/** The best plan in hand. `pending` is the one that the master had. */
export function salvagePlan(
  recourse: Recourse,
  bounds: Bounds,
  { scenarios, pending }: { scenarios: readonly Float64Array[]; pending: Float64Array | null },
): Candidate | null {
  const tried = [...bounds.candidates];
  let best: Candidate | undefined;
  const plans: Plans = {
    count: tried.length,
    costOf: (k) => tried[k].worst.cost,
    boundOf: (k) => tried[k].bound,
    price(k) {
      const { plan, worst } = tried[k];
      tried[k] = { plan, worst: price(recourse, plan, [worst.scenario, ...scenarios])[0], bound: Infinity };
    },
    choose(k) {
      best = tried[k];
    },
  };
  try {
    salvage(plans, bounds.lower);
    // A plan that no adversary has seen always looks cheap, so it is only the last resort.
    const worst = !best && pending && price(recourse, pending, scenarios)[0];
    if (worst && Number.isFinite(worst.cost)) return { plan: pending, worst, bound: Infinity, caveat: "unsearched" };
  } catch (error) {
    if (!(error instanceof Stopped || error instanceof NumericalError)) throw error;
  }
  return best ? bounds.withAnyBound(best) : null;
}
