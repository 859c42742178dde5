// Goes on with a solve that the core has begun.
import type { Instance } from "../model/problem/types";
import { rescaledColumns, userCost } from "../model/problem/units";
import { refutingCost } from "../numerics/tolerances";
import type { Candidate } from "./bounds";
import type { CcgRun } from "./ccg";

export interface Progress {
  lower: number;
  /** The plans of its iterations. */
  candidates: readonly Candidate[];
  /** The plan of one more, which no search has refuted and whose proof was given up. */
  unproven?: Candidate;
}

/** The same progress for an instance that is scaled differently. */
export function rescaledProgress({ lower, candidates, unproven }: Progress, from: Instance, to: Instance): Progress {
  const costOf = (cost: number): number => (userCost(from, cost) - to.costShift) / to.costScale;
  const rescaled = ({ plan, worst, bound, proof }: Candidate): Candidate => ({
    plan: rescaledColumns(plan, from, to),
    worst: { scenario: worst.scenario, cost: costOf(worst.cost) },
    bound: costOf(bound),
    proof,
  });
  return { lower: costOf(lower), candidates: candidates.map(rescaled), unproven: unproven && rescaled(unproven) };
}

/** Takes the progress into a run, and ends the iteration that was left open. Tells whether that ends the solve. */
export async function resume(run: CcgRun, { lower, candidates, unproven }: Progress): Promise<boolean> {
  const { master, strategy, bounds, tolerance } = run;
  bounds.lower = lower;
  for (const candidate of candidates) bounds.offer(candidate);
  if (!unproven) return false;
  bounds.offer(unproven);
  const { plan, worst, bound, proof } = unproven;
  const query = { plan, known: [worst], threshold: refutingCost(worst.cost, tolerance) };
  const verdict = await strategy.afterGivingUp(query, { findings: [worst], bound, proof });
  const [found] = verdict.findings;
  bounds.record({ plan, worst: found, bound: verdict.bound, proof }, "exact");
  if (bounds.meets(found.cost)) return true;
  master.add(found.scenario);
  return false;
}
