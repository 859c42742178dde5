import { Stopped, type StopReason } from "../../../numerics/budget";
import type { Query, SearchContext, Verdict } from "../types";
import { Incumbent } from "./incumbent";
import type { ProofPlan } from "./methods";
import { race } from "./race";

/** The work that counts as within reach for one proof, unless the search took more. */
export const PROOF_EFFORT = 60_000;
/** Once the plan is refuted, a proof goes on for this share of its work so far, as worse scenarios often follow. */
const AFTER_REFUTATION = 0.25;
/** A bound that is further than this share above the worst cost says little more than none. */
const USEFUL_GAP = 0.1;

export interface Effort {
  /** The work that the proof may take. */
  work?: number;
  /** The work after which it ends if it has a bound of some use. */
  workIfBounded?: number;
  /** The proof may end once a scenario costs more than this. */
  refutedAbove?: number;
  /** The proof may end once its bound is at or under this. */
  contentWith?: number;
}

export interface ProofVerdict extends Verdict {
  /** The worst case is known to the accuracy asked for. */
  isClosed: boolean;
  /** The job's limit that cut the proof short. */
  stoppedBy?: StopReason;
}

/** The exact adversary. Whatever ends it, it returns the scenarios that it found and the best bound that it has. */
export async function prove(
  context: SearchContext,
  plan: ProofPlan,
  query: Query,
  { work, workIfBounded = Infinity, refutedAbove = Infinity, contentWith = -Infinity }: Effort = {},
): Promise<ProofVerdict> {
  const { budget } = context.workspace;
  const incumbent = new Incumbent(context, query, work);
  const { allowance } = incumbent;
  const steps = race(incumbent, plan);
  let isComplete = false;
  let stoppedBy: StopReason | undefined;
  try {
    for (let deadline = Infinity; allowance.workLeft >= 0 && budget.work <= deadline; await budget.breathe()) {
      const { done, value } = steps.next();
      isComplete = value === true;
      if (done || incumbent.bound <= contentWith) break;
      const { cost } = incumbent.worst;
      if (incumbent.bound - cost <= USEFUL_GAP * Math.abs(cost))
        deadline = Math.min(deadline, allowance.searchWork + workIfBounded);
      if (cost > refutedAbove) {
        deadline = Math.min(deadline, budget.work + AFTER_REFUTATION * (budget.work - allowance.searchWork));
      }
    }
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    if (error.reason !== "numerical limit") stoppedBy = error.reason;
  } finally {
    steps.return(false);
  }
  return { ...incumbent.verdict(isComplete), isClosed: isComplete || incumbent.bound <= incumbent.cutoff, stoppedBy };
}
