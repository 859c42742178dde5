// Bounds the best plan now and then during a long solve, so that a stop at any moment has both bounds.

import type { Budget } from "../numerics/budget";
import { PROOF_EFFORT, prove } from "./adversary/exact";
import type { ProofPlan } from "./adversary/exact/methods";
import type { Finding, SearchContext } from "./adversary/types";
import type { Bounds, Candidate } from "./bounds";
import { isLargeMilp } from "./master/choose";
import { usedShare, withShare } from "./share";

/** These proofs together get this share of the job's work, in pieces of at least this much. */
const SHARE = 0.1;
const LEAST_WORK = 200;
/** A piece that has no bound yet would be wasted, so it may borrow up to this share of the job's work. */
const FIRST_BOUND_SHARE = 0.3;
/** From this share of a limit on, every new best plan is bounded. Of what is left, it gets at most these shares. */
const LATE = 0.5;
const LATE_SHARE = { first: 0.9, closer: 0.4 };
/** Before this share of a limit, no result may depend on the clock. */
const SOON = 0.3;
/** A bound is close enough once it adds no more than this share to the gap that the search leaves. */
const LOOSENESS = 0.25;

/** Whether a solve is so long, or so far into a limit, that it should be in a loop that has these bounds. */
export const needsInterimSoon = (budget: Budget): boolean =>
  SHARE * budget.work >= LEAST_WORK || usedShare(budget) >= SOON;

export class InterimBounds {
  private spent = 0;
  private leastWork = LEAST_WORK;
  private readonly isSettled = new WeakSet<Float64Array>();
  private readonly isLarge: boolean;
  private readonly triedEarly = new WeakSet<Float64Array>();
  private readonly triedLate = new WeakSet<Float64Array>();

  constructor(
    private readonly context: SearchContext,
    private readonly bounds: Bounds,
    private readonly proofPlan: ProofPlan,
  ) {
    this.isLarge = isLargeMilp(context.instance);
  }

  /** Whether a stop would find the best plan with a looser bound than a late proof might give it. */
  get isOwed(): boolean {
    const { best } = this.bounds;
    return !best || (this.isLoose(best) && !this.triedLate.has(best.plan));
  }

  /**
   * Bounds the best plan if that is due. Returns a scenario that is worse for it than any that the search found.
   * `isUnrefuted`: the search has found nothing more, so the master is about to be solved closely.
   */
  async update(isUnrefuted: boolean): Promise<Finding | null> {
    const { context, bounds } = this;
    const { budget } = context.workspace;
    const { best } = bounds;
    if (!best || !Number.isFinite(best.worst.cost) || !this.isLoose(best)) return null;
    const { plan, worst } = best;
    const [before, used] = [budget.work, usedShare(budget)];
    const isLate = used >= LATE && !this.triedLate.has(plan);
    // A large MILP may never close. So its first plan is bounded at once, and none is refined before a proof has tried it.
    const isEarly = this.isLarge && (isUnrefuted || this.spent === 0) && !this.triedEarly.has(plan);
    const credit = isLate
      ? (LATE_SHARE.closer * before * (1 - used)) / used
      : isEarly
        ? before
        : SHARE * before - this.spent;
    if (!isLate && !isEarly && credit < this.leastWork) return null;
    if (isLate) this.triedLate.add(plan);
    if (isEarly) this.triedEarly.add(plan);

    const contentWith = this.goalFor(best);
    const effort = {
      work: isLate || isEarly ? PROOF_EFFORT + before : FIRST_BOUND_SHARE * before,
      workIfBounded: credit,
      contentWith,
      refutedAbove: bounds.upper,
    };
    const query = { plan, known: [worst], threshold: Infinity };
    const verdict = await withShare(budget, LATE_SHARE.first, () => prove(context, this.proofPlan, query, effort));
    this.spent += budget.work - before;
    if (!verdict) return null;
    const [found] = verdict.findings;
    if (verdict.isClosed) this.isSettled.add(plan);
    else if (verdict.bound > contentWith) this.leastWork = 2 * Math.max(this.leastWork, budget.work - before);
    bounds.offer({ plan, worst: found, bound: verdict.bound, proof: verdict.proof });
    return found.cost > worst.cost ? found : null;
  }

  private goalFor({ worst: { cost } }: Candidate): number {
    return Math.min(cost + LOOSENESS * (cost - this.bounds.lower), Number.MAX_VALUE);
  }

  private isLoose(candidate: Candidate): boolean {
    return candidate.bound > this.goalFor(candidate) && !this.isSettled.has(candidate.plan);
  }
}
