// What one solve may take over from the last.

/** Carrying every old scenario would make each step of a long control loop slower than the last. */
export const CARRIED_SCENARIOS: i32 = 8;
/** A full search serves this many solves, while no parameter has moved by more than this share of its range. */
const RECENT_SOLVES: i32 = 10;
const RECENT_DRIFT = 0.2;

/**
 * The solves that the last full search has served, this one included, given those before it. With 1, this one must
 * search in full, and its parameters are put in `searchedAt`. `ranges` has the width of each parameter's range.
 */
export function countServed(before: i32, count: i32, parameters: Doubles, searchedAt: Doubles, ranges: Doubles): i32 {
  let isRecent = before > 0 && before < RECENT_SOLVES;
  for (let k: i32 = 0; k < count; k++) {
    if (Math.abs(parameters[k] - searchedAt[k]) > RECENT_DRIFT * ranges[k]) isRecent = false;
  }
  if (isRecent) return before + 1;
  for (let k: i32 = 0; k < count; k++) searchedAt[k] = parameters[k];
  return 1;
}
