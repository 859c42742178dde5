// An `Instance` of src/model/problem/types.ts, which explains the form. src/solver/recourse/loaded.ts uploads the
// fields in this order. Constraint c is the bounds of z[c] when c < columnCount, and else row c − columnCount.
import {
  addRowSlope,
  constantPart,
  evaluateMonomials,
  evaluateSlots,
  measureSlots,
  slotDegree,
} from "../../src/portable/slots";
import { clear, Doubles, Ints } from "../linalg/vectors";
import { mark, release } from "../memory";

/** What no parameter changes. It is global for src/portable/, which cannot import it. */
@global
@unmanaged
export class Form {
  planCount: i32;
  columnCount: i32;
  rowCount: i32;
  firstStageRows: i32;
  scenarioCount: i32;
  monomialCount: i32;
  /** Where each run of slots begins. The constant is the last slot. */
  rowConstantSlot: i32;
  costSlot: i32;
  quadraticSlot: i32;
  constantSlot: i32;
  rowStart: Ints;
  rowColumn: Ints;
  integer: Ints;
  quadraticFirst: Ints;
  quadraticSecond: Ints;
  termStart: Ints;
  termMonomial: Ints;
  monomialStart: Ints;
  monomialFactor: Ints;
}

@unmanaged
export class Instance extends Form {
  coefficient: Doubles;
  /** Per constraint. */
  lower: Doubles;
  upper: Doubles;

  get rowLower(): Doubles {
    return this.lower.from(this.columnCount);
  }

  get rowUpper(): Doubles {
    return this.upper.from(this.columnCount);
  }

  get constraintCount(): i32 {
    return this.columnCount + this.rowCount;
  }

  get quadraticCount(): i32 {
    return this.constantSlot - this.quadraticSlot;
  }

  get termCount(): i32 {
    return this.termStart[this.constantSlot + 1];
  }

  isEquality(row: i32): bool {
    return this.lower[this.columnCount + row] == this.upper[this.columnCount + row];
  }

  /** Whether a column is an integer or has only one value. */
  isRigid(column: i32): bool {
    return this.integer[column] != 0 || this.lower[column] == this.upper[column];
  }

  slotDegree(slot: i32): i32 {
    return slotDegree(this, this.coefficient, slot);
  }

  constantPart(slot: i32): f64 {
    return constantPart(this, this.coefficient, slot);
  }

  /** Writes each slot's value, and the sum of the sizes of its terms, where those are wanted. */
  evaluate(scenario: Doubles, values: Doubles | null, sizes: Doubles | null): void {
    const position = mark();
    const monomials = Doubles.allocate(this.monomialCount);
    evaluateMonomials(this, scenario, monomials);
    if (values) evaluateSlots(this, this.coefficient, monomials, values);
    if (sizes) measureSlots(this, this.coefficient, monomials, sizes);
    release(position);
  }

  /** New memory. */
  perSlot(): Doubles {
    return Doubles.allocate(this.constantSlot + 1);
  }

  /** The slope of a row's terms that are linear in ξ. */
  rowSlope(row: i32, z: Doubles, slope: Doubles): void {
    clear(slope, this.scenarioCount);
    addRowSlope(this, this.coefficient, row, z, this.columnCount, slope);
  }
}
