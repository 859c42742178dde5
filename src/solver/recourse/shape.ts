import { formOf } from "../../model/problem/evaluate";
import type { CompiledProblem } from "../../model/problem/types";
import { memoised } from "../../numerics/memoised";
import { countRecourseEntries, findVarying, transposeRecourse } from "../../portable/shape";

/** What the second stage looks like, whatever its numbers are. */
export interface Shape {
  planCount: number;
  recourseCount: number;
  /** The columns of the integer recourse variables, counted from the first recourse column. */
  integers: Int32Array;
  /** Per row: its first entry in a recourse column. */
  firstRecourseEntry: Int32Array;
  /** Per slot: 1 if it depends on ξ. */
  slotVaries: Int32Array;
  /** Per row: 1 if a coefficient or its constant depends on ξ. */
  rowVaries: Int32Array;
  /** Whether a recourse variable's coefficient in a row depends on ξ. */
  matrixVaries: boolean;
  /** The quadratic terms in two recourse variables. */
  curvature: Int32Array;
  /** The terms that depend on ξ, with the slot and the monomial of each. */
  varying: { term: Int32Array; slot: Int32Array; monomial: Int32Array };
  /** Recourse column j is in the scenario rows row[k], as entry[k], for k from start[j] to start[j + 1] - 1. */
  byColumn: { start: Int32Array; row: Int32Array; entry: Int32Array };
}

export const shapeOf = memoised(analyse);

/** The numbers from `from` to `to - 1` that pass a test. */
export function indicesWhere(from: number, to: number, passes: (index: number) => unknown): Int32Array {
  const found = new Int32Array(to - from);
  let count = 0;
  for (let index = from; index < to; index++) if (passes(index)) found[count++] = index;
  return found.subarray(0, count);
}

function analyse(problem: CompiledProblem): Shape {
  const { rows, slots, terms, quadratic } = problem;
  const planCount = problem.firstStage.length;
  const recourseCount = problem.recourse.length;
  const slotOfTerm = new Int32Array(terms.monomial.length);
  for (let s = 0; s < slots.count; s++) slotOfTerm.fill(s, terms.start[s], terms.start[s + 1]);
  const term = indicesWhere(0, terms.monomial.length, (t) => terms.monomial[t]);
  const varying = { term, slot: term.map((t) => slotOfTerm[t]), monomial: term.map((t) => terms.monomial[t]) };

  const form = formOf(problem);
  const slotVaries = new Int32Array(slots.count);
  const [rowVaries, firstRecourseEntry] = [new Int32Array(rows.count), new Int32Array(rows.count)];
  const matrixVaries = findVarying(form, planCount, slotVaries, rowVaries, firstRecourseEntry) > 0;
  const start = new Int32Array(form.columnCount + 2);
  const row = new Int32Array(countRecourseEntries(form, firstRecourseEntry));
  const entry = new Int32Array(row.length);
  transposeRecourse(form, firstRecourseEntry, start, row, entry);
  return {
    planCount,
    recourseCount,
    integers: indicesWhere(0, recourseCount, (j) => problem.integer[planCount + j]),
    firstRecourseEntry,
    slotVaries,
    rowVaries,
    matrixVaries,
    curvature: indicesWhere(0, quadratic.first.length, (k) => quadratic.first[k] >= planCount),
    varying,
    byColumn: { start: start.subarray(planCount, -1), row, entry },
  };
}
