// Fractional diving: rounds some integers of the relaxation, solves it again from its basis, and repeats.
// It takes a few dozen cheap LPs, where a large MILP may spend minutes on its root's cuts before it has a plan.

interface Relaxed {
  columns: Float64Array;
  value: number;
}

/** The relaxation's optimum within these limits on its integers, if it has one. */
type Relaxation = (lower: number[], upper: number[]) => Relaxed | null;

const NEARLY_WHOLE = 1e-6;
/** The share of the fractional integers that one step rounds, at most. */
const BATCH = 1 / 4;
/** Rounding up may raise the cost by this share of it without a look at rounding down. */
const CHEAP_STEP = 3e-4;
/** A small fraction that is rounded down often only moves to another integer. So each time, more counts as cheap. */
const IMPATIENCE = 1.4;
/** Unbounded integers could be rounded up for ever. */
const STEPS_PER_INTEGER = 2;

/** Null if it runs into an integer that can be rounded neither way. */
export function dive(relax: Relaxation, integers: number[], [lower, upper]: [number[], number[]]): Relaxed | null {
  let solution = relax(lower, upper);
  for (
    let most = Infinity, cheap = CHEAP_STEP, left = STEPS_PER_INTEGER * integers.length;
    solution && left > 0;
    left--
  ) {
    const { columns, value } = solution;
    const at = integers.map((j) => columns[j]);
    const open = [...at.keys()].filter((k) => Math.abs(at[k] - Math.round(at[k])) > NEARLY_WHOLE);
    if (open.length === 0) return relax(at.map(Math.round), at.map(Math.round));
    // Up first: switching something on seldom leaves a scenario without recourse.
    open.sort((a, b) => Math.ceil(at[a]) - at[a] - (Math.ceil(at[b]) - at[b]));
    const batch = open.slice(0, Math.min(most, Math.ceil(BATCH * open.length)));
    const raised = lower.slice();
    for (const k of batch) raised[k] = Math.ceil(at[k]);
    const up = relax(raised, upper);
    if (up && up.value - value <= cheap * Math.abs(value)) {
      [solution, lower, most, cheap] = [up, raised, 2 * batch.length, CHEAP_STEP];
    } else if (batch.length > 1) most = Math.ceil(batch.length / 4);
    else {
      const lowered = upper.with(batch[0], Math.floor(at[batch[0]]));
      const down = relax(lower, lowered);
      if (down && !(up && up.value <= down.value)) [solution, upper, cheap] = [down, lowered, IMPATIENCE * cheap];
      else [solution, lower] = [up, raised];
    }
  }
  return null;
}
