// Sizes and units of work that the library and the core must agree on.

/** Counted work per arithmetic step: see `Limits.workLimit`. */
export const STEP_WORK = 1e-6;
/** The steps that a call to the recourse kernel counts as, beside its own arithmetic. */
export const KERNEL_CALL_STEPS: number = 500;

// Of a packed problem.
export const MOST_PLAN_COLUMNS: i32 = 256;
export const MOST_FIRST_STAGE_ROWS: i32 = 1000;
/** Where a parameter multiplies products of different variables. */
export const MOST_TIED_COLUMNS: i32 = 1000;

/** Of a set, for spatial branch and bound. */
export const MOST_PIECES: i32 = 256;
/** That the master in the core takes. */
export const SCENARIOS_PER_ITERATION: i32 = 4;
