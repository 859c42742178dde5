// Which plan to return after an early stop.

const PLANS_PRICED: i32 = 4;
/** A plan with a looser bound, or none, is preferred only if it seems better by this share. */
const WORTH_THE_RISK = 0.01;

/**
 * Chooses the best plan by its worst cost found. The likeliest plans with no bound are first priced, so that none is
 * returned that a known scenario defeats. A limit may end that, so each choice is made as soon as it is the best so far.
 */
export function salvage<T extends Plans>(plans: T, lower: number): void {
  let best: i32 = -1;
  for (let k: i32 = 0; k < plans.count; k++) {
    if (plans.boundOf(k) < (best < 0 ? Infinity : plans.boundOf(best))) best = k;
  }
  let toBeat: number = best < 0 ? Infinity : clearlyUnder(plans.costOf(best));
  for (let k: i32 = 0; k < best; k++) {
    // A worst cost under the lower bound shows only that its search was cut short.
    if (!(plans.boundOf(k) < Infinity && Math.max(plans.costOf(k), lower) < toBeat)) continue;
    best = k;
    toBeat = clearlyUnder(plans.costOf(k));
  }
  if (best >= 0) plans.choose(best);
  for (let k: i32 = 0; k < plans.count && k < PLANS_PRICED; k++) {
    if (!(Math.max(plans.costOf(k), lower) < toBeat)) continue;
    plans.price(k);
    if (!(plans.costOf(k) < toBeat && plans.costOf(k) > -Infinity)) continue;
    toBeat = plans.costOf(k);
    plans.choose(k);
  }
}

function clearlyUnder(cost: number): number {
  return cost - WORTH_THE_RISK * Math.abs(cost);
}
