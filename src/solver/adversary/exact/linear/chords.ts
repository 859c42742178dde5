// Inner approximation of a quadratic recourse: each square w s² becomes a variable above its chords
// w ((a + b) s − a b). The LP's cost is then at least the true one in every scenario, so its bounds hold.
import { squaresOf } from "../../../../model/problem/convexity";
import { evaluateSlots } from "../../../../model/problem/evaluate";
import type { Instance } from "../../../../model/problem/types";
import { formAt } from "../../../../numerics/outer-approximation";
import { concat, indices } from "../../../../numerics/vector";
import type { LinearRow, RecourseLp } from "./recourse-lp";

/** The chords' ends, as shares of the way from the anchor to each end of a square's range. */
const ENDS = [1 / 32, 1 / 8, 1 / 2, 1];
/** An unlimited range is cut at this many times the anchor's size. That only restricts the recourse. */
const REACH = 8;

/** `anchor` is a recourse at which the chords meet the squares. `linear` has those squares at y = 0 in its constant. */
export function withChords(
  linear: RecourseLp,
  instance: Instance,
  plan: Float64Array,
  base: Float64Array,
  anchor: Float64Array,
): RecourseLp {
  const { lower, upper } = linear;
  const nx = plan.length;
  const fixed = concat(
    plan,
    lower.map((least, j) => (least === upper[j] ? least : 0)),
  );
  const cost = { ...linear.cost, columns: [...linear.cost.columns], values: [...linear.cost.values] };
  const rows = [...linear.rows];
  const chordsBySquare: LinearRow[][] = [];
  for (const square of squaresOf(instance.problem, evaluateSlots(instance, base))) {
    const free = indices(square.columns.length).filter(
      (k) => lower[square.columns[k] - nx] < upper[square.columns[k] - nx],
    );
    if (free.length === 0) continue;
    // s = offset + v, for the form v in the free variables.
    const form = {
      columns: free.map((k) => square.columns[k] - nx),
      values: free.map((k) => square.values[k]),
      names: [],
      slopes: [],
    };
    const [offset, at] = [formAt(square, fixed), formAt(form, anchor)];
    const [least, most] = [-1, 1].map((side) =>
      form.columns.reduce((sum, j, k) => sum + form.values[k] * (side * form.values[k] > 0 ? upper : lower)[j], 0),
    );
    const reach = REACH * Math.max(Math.abs(offset + at), 1);
    const [from, to] = [Math.min(Math.max(least, at - reach), at), Math.max(Math.min(most, at + reach), at)];
    if (from > least || to < most)
      rows.push({ ...form, lower: from > least ? from : -Infinity, upper: to < most ? to : Infinity });

    const column = lower.length + chordsBySquare.length;
    const ends = [
      ...new Set([
        ...ENDS.toReversed().map((share) => at + share * (from - at)),
        at,
        ...ENDS.map((share) => at + share * (to - at)),
      ]),
    ];
    // The variable stands for w (s² − offset²), whose chord from a to b is w ((a + b + 2 offset) v − a b).
    const chords = ends.slice(1).map((b, k): LinearRow => {
      const slope = square.weight * (ends[k] + b + 2 * offset);
      return {
        ...form,
        columns: [...form.columns, column],
        values: [...form.values.map((value) => slope * value), -1],
        lower: -Infinity,
        upper: square.weight * ends[k] * b,
      };
    });
    chordsBySquare.push(chords);
    rows.push(...chords);
    cost.columns.push(column);
    cost.values.push(1);
  }
  const unlimited = (limit: number): Float64Array => new Float64Array(chordsBySquare.length).fill(limit);
  return {
    cost,
    constant: linear.constant,
    rows,
    lower: concat(lower, unlimited(-Infinity)),
    upper: concat(upper, unlimited(Infinity)),
    complete(y) {
      const all = concat(y, unlimited(0));
      for (const [k, chords] of chordsBySquare.entries())
        all[y.length + k] = Math.max(...chords.map((chord) => formAt(chord, all) - chord.upper));
      return all;
    },
  };
}
