// The names that this folder takes from AssemblyScript. There, `Doubles` and `Ints` are assembly/linalg/vectors.ts,
// and `Form` is assembly/problem/instance.ts.
type i32 = number;
type Doubles = Record<number, number>;
type Ints = Record<number, number>;

/** A `CompiledProblem` of model/problem/types.ts, without its nesting. */
interface Form {
  columnCount: i32;
  rowCount: i32;
  monomialCount: i32;
  rowConstantSlot: i32;
  costSlot: i32;
  quadraticSlot: i32;
  constantSlot: i32;
  rowStart: Ints;
  rowColumn: Ints;
  quadraticFirst: Ints;
  quadraticSecond: Ints;
  termStart: Ints;
  termMonomial: Ints;
  monomialStart: Ints;
  monomialFactor: Ints;
}

/** Of an `Instance`, in either language. */
interface Numbers {
  coefficient: Doubles;
  lower: Doubles;
  upper: Doubles;
  rowLower: Doubles;
  rowUpper: Doubles;
}

/** The plans that a solve has tried, by rising worst cost. */
interface Plans {
  count: i32;
  costOf(k: i32): number;
  /** Infinity where none is proven. */
  boundOf(k: i32): number;
  /** Solves in every known scenario, which may raise the worst cost. */
  price(k: i32): void;
  choose(k: i32): void;
}

/** The second stage at one plan and scenario. Each solve gives NaN where it has no answer. */
interface Loosenable {
  /** The least loosening of the constraints that ξ can reach, with this slack in the other rows. */
  marginWith(slack: number): number;
  /** The same by other means, where that was NaN or too small to be sure of. */
  measureAgain(needed: number): number;
  /** The cost, with this slack in the constraints. */
  costWith(slack: number): number;
}
