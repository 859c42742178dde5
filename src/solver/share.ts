import { type Budget, type Limits, Stopped } from "../numerics/budget";

/** Runs `work` on a share of what is left of the job's limits. Null if that share, and not the job, ran out. */
export async function withShare<T>(budget: Budget, share: number, work: () => Promise<T>): Promise<T | null> {
  const { timeLimit, workLimit } = budget.limits;
  if (timeLimit === undefined && workLimit === undefined) return work();
  const tighter = {
    timeLimit: timeLimit && budget.seconds + share * budget.secondsLeft,
    workLimit: workLimit && budget.work + share * budget.workLeft,
  };
  return within(budget, tighter, work);
}

/** Runs `work` for at most this much counted work. Null if that, or one of the job's limits, ran out. */
export function withWork<T>(budget: Budget, allowance: number, work: () => Promise<T>): Promise<T | null> {
  return within(budget, { workLimit: budget.work + Math.min(allowance, budget.workLeft) }, work);
}

async function within<T>(budget: Budget, tighter: Limits, work: () => Promise<T>): Promise<T | null> {
  try {
    return await budget.within({ ...budget.limits, ...tighter }, work);
  } catch (error) {
    if (error instanceof Stopped && (error.reason === "time limit" || error.reason === "work limit")) return null;
    throw error;
  }
}

/** How much of the job's tighter limit is used, from 0 to 1. */
export function usedShare({ limits, seconds, work }: Budget): number {
  return Math.max(seconds / (limits.timeLimit ?? Infinity), work / (limits.workLimit ?? Infinity));
}
