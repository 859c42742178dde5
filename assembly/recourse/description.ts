// What describe.ts derives from an instance for the kernel. z = [x; y; 1]. Constraint c is the bounds of z[c]
// when c < columnCount, and else row c − columnCount.
import { Doubles, Ints } from "../linalg/vectors";
import { Form } from "../problem/instance";

@unmanaged
export class Description {
  form: Form;
  planCount: i32;
  columnCount: i32;
  rowCount: i32;
  scenarioCount: i32;
  rowStart: Ints;
  rowColumn: Ints;
  /** Per constraint. */
  lower: Doubles;
  upper: Doubles;

  /** Per slot. Those that depend on ξ are rewritten for each scenario. */
  values: Doubles;
  constantParts: Doubles;
  rowConstantSlot: i32;
  costSlot: i32;
  quadraticSlot: i32;
  constantSlot: i32;
  quadraticFirst: Ints;
  quadraticSecond: Ints;

  monomialCount: i32;

  // The terms that depend on ξ, by rising slot, so that those of the rows come first.
  termCount: i32;
  rowTermCount: i32;
  termSlot: Ints;
  termMonomial: Ints;
  termCoefficient: Doubles;
  /** A term's slot multiplies z[termColumn], and the dual of row termOther or, in the objective, z[termOther]. */
  termColumn: Ints;
  termOther: Ints;

  pivotCount: i32;
  pivotRow: Ints;
  pivotEntry: Ints;
  /** The recourse columns that are not eliminated, ordered by `freeFirstStep`. */
  freeCount: i32;
  freeColumn: Ints;
  /** The first equality that each is in, or `pivotCount`. */
  freeFirstStep: Ints;

  // The steps of sweeps.ts. Step s sets state[target[s]] from the links start[s] to start[s + 1] − 1.
  stepTarget: Ints;
  stepStart: Ints;
  /** Where a step's links that come from the objective end. */
  stepMiddle: Ints;
  linkSource: Ints;
  /** A link's coefficient is values[linkSlot] · factor[linkFactor]. */
  linkSlot: Ints;
  linkFactor: Ints;

  /** Whether the constraints on the free columns change their direction with ξ. */
  matrixVaries: i32;
}

/** How the constraints other than the eliminated equalities are imposed: for the cost, or for the margin. */
@unmanaged
export class LimitsDescription {
  /** Per free column: 0 if its bounds are among the outer constraints. */
  keepsBounds: Ints;
  /** Rows with one recourse entry, on a free column: they are just bounds on it. */
  foldedCount: i32;
  foldedRow: Ints;
  foldedFree: Ints;
  /** The rest, which enter the dense problem only once they are violated. */
  outerCount: i32;
  outerConstraint: Ints;
  /** 0 for both sides, exact. 1 for `lower ≤ … + t`, and −1 for `… − t ≤ upper`. */
  outerSide: Ints;
}
