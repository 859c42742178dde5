// The one judge of whether a scenario has a recourse, once a plain solve has found none. It has one if the little
// loosening that a rounded plan can call for gives it one.

import { DOUBTFUL_MARGIN, FEASIBILITY, PLAN_FEASIBILITY, RECOURSE_FEASIBILITY } from "./tolerances";

/** The margin reports no more room than this, which keeps it finite. */
export const MOST_ROOM: number = 1000;

/** The loosening that the scenario needs, or NaN if it cannot be told. Below 0, it has that much room. */
export function neededLoosening<T extends Loosenable>(recourse: T): number {
  let needed = recourse.marginWith(0);
  if (Number.isNaN(needed)) needed = recourse.marginWith(PLAN_FEASIBILITY);
  return needed <= RECOURSE_FEASIBILITY || needed > DOUBTFUL_MARGIN ? needed : recourse.measureAgain(needed);
}

/** The cost in a scenario that needs this loosening: Infinity if that is too much, and NaN if no solve settles it. */
export function loosenedCost<T extends Loosenable>(recourse: T, needed: number): number {
  if (needed > RECOURSE_FEASIBILITY) return Infinity;
  const cost = recourse.costWith(Math.max(needed, 0) + PLAN_FEASIBILITY);
  return Number.isNaN(cost) ? recourse.costWith(FEASIBILITY) : cost;
}

/** A scenario's margin from the loosening that it needs: positive only if it has no recourse. */
export function marginOf(needed: number): number {
  return needed > RECOURSE_FEASIBILITY ? needed : Math.min(needed, 0);
}
