// A cone's rows turn and mirror one vector, so its columns have one unit. A fit would let that drift along the folds.
import { FAR_OFFSET } from "../../../numerics/tolerances";
import { columnName, HELPER } from "../describe";
import type { CompiledProblem } from "../types";

export interface SharedUnits {
  /** Per column: the column whose unit it takes. */
  column: Int32Array;
  /** Per row: the column whose unit it is in, or -1 if it has its own. */
  row: Int32Array;
  /** Fills in what follows another, among exponents for the columns and then the rows. */
  spread(exponent: Float64Array): Float64Array;
}

export function sharedUnits({ integer, rows, lowering }: CompiledProblem): SharedUnits {
  const column = new Int32Array(integer.length).map((_, j) => j);
  const row = new Int32Array(rows.count).fill(-1);
  const cones = lowering?.cones ?? [];
  for (const { firstColumn, columnCount, firstRow, rowCount } of cones) {
    column.fill(firstColumn, firstColumn, firstColumn + columnCount);
    row.fill(firstColumn, firstRow, firstRow + rowCount);
  }
  const spread = (exponent: Float64Array): Float64Array => {
    for (const { firstColumn, columnCount, firstRow, rowCount } of cones) {
      const unit = Math.round(exponent[firstColumn]);
      exponent.fill(unit, firstColumn, firstColumn + columnCount);
      exponent.fill(-unit, column.length + firstRow, column.length + firstRow + rowCount);
    }
    return exponent;
  };
  return { column, row, spread };
}

/**
 * Per column: 1 if it must not be centred. A polygon's error is a share of a cone's whole length, not of its changes.
 * Any helper's rows are tight at `anchor`, which makes it look like an offset, but only a large `max` or `min` can be one.
 */
export function heldAtZero(problem: CompiledProblem, anchor: Float64Array): Uint8Array {
  if (!problem.lowering) return new Uint8Array(anchor.length);
  const isHeld = Uint8Array.from(anchor, (value, j) => {
    const mayBeOffset = problem.template.lower[j] !== 0 && Math.abs(value) > FAR_OFFSET;
    return Number(columnName(problem, j) === HELPER && !mayBeOffset);
  });
  for (const { firstColumn, columnCount } of problem.lowering.cones)
    isHeld.fill(1, firstColumn, firstColumn + columnCount);
  return isHeld;
}
