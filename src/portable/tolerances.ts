// Every tolerance that an answer depends on. Unless a comment says otherwise, they are in a scaled instance's units,
// where the numbers that matter are near 1. Each check accepts what the one above it lets through.

/** The relative error that a short sum of a user's decimals can carry. */
export const ROUNDING = 1e-15;

/** The primal and dual feasibility that an LP behind a bound is solved to. */
export const LP_FEASIBILITY = 1e-9;
/** How far from whole a MILP may leave an integer. */
export const INTEGRALITY = 10 * LP_FEASIBILITY;
/** What a plan may miss a constraint by, having come from an LP or MILP. */
export const PLAN_FEASIBILITY = 3 * INTEGRALITY;
/** A scenario has a recourse if loosening the constraints by this much gives one. */
export const RECOURSE_FEASIBILITY = 500 * LP_FEASIBILITY;
/** Below this, a positive margin may be a plan's miss of a constraint, magnified by the equalities. */
export const DOUBTFUL_MARGIN = 1e-4;
/** What a reported or given point may miss a constraint by. With no more slack than this, a constraint binds. */
export const FEASIBILITY = 2 * RECOURSE_FEASIBILITY;

/**
 * In the user's units a constraint may be missed by FEASIBILITY times the size of its terms, and by this share of its
 * numbers as they are written, offsets included.
 */
export const USER_ROUNDING = 8 * ROUNDING;
/** The share of a unit that is noise however large the unit is. */
export const LEAST_FEASIBILITY = 1e-12;
/** Near an optimum of 0, the gap in the user's units: at most this, and at most this share of the cheapest term. */
export const USER_GAP = 1e-6;

/** A value is centred when it is this many times the size of its own changes. */
export const FAR_OFFSET: number = 1024;

/** The relative gap at which a solve ends, unless the user sets another. */
export const DEFAULT_TOLERANCE = 1e-4;
/** Near a cost of 0 a relative gap has no meaning. Scaling puts the problem's cheapest term far above this. */
export const ABSOLUTE_GAP = 20 * LP_FEASIBILITY;

// How the allowed gap is shared out. The first three add up to 1.
/** Between the master's plan and its bound. */
export const MASTER_SHARE = 0.4;
/** By which a scenario must beat the master's to refute a plan. */
const REFUTATION_SHARE = 0.5;
/** Between the worst cost that a proof found and its bound. */
export const PROOF_SHARE = 0.1;
/** What a local ascent may leave unclimbed in one step. */
export const ASCENT_SHARE = 0.01;

/** How far apart two bounds near `cost` may be and still count as equal. */
export function allowedGap(cost: number, tolerance: number): number {
  return Number.isFinite(cost) ? Math.max(tolerance * Math.abs(cost), ABSOLUTE_GAP) : 0;
}

/** A cost above this refutes a plan that costs `known` in the master's scenarios. */
export function refutingCost(known: number, tolerance: number): number {
  return known + REFUTATION_SHARE * allowedGap(known, tolerance);
}

/** A proven bound at or under this meets the lower bound. */
export function proofTarget(lower: number, tolerance: number): number {
  return lower + ((1 - PROOF_SHARE) * allowedGap(lower, tolerance)) / (1 + tolerance);
}

/** A proof can leave out whatever costs no more than this, once it has found `worst`. */
export function proofCutoff(worst: number, target: number, tolerance: number): number {
  return Math.max(worst + PROOF_SHARE * allowedGap(worst, tolerance), target);
}
