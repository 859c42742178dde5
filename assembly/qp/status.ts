export const OPTIMAL: i32 = 0;
export const INFEASIBLE: i32 = 1;
export const NOT_CONVEX: i32 = 2;
/** Out of iterations or room, or the answer did not pass its check. */
export const FAILED: i32 = 3;
