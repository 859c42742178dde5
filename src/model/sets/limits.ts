/** The stated limits on sets. A box has only the problem's own limit on uncertain names. */
export const SET_LIMITS = {
  /** Uncertain names that constraints, several budgets, an ellipsoid or a mixture tie together. */
  denseDimension: 1_000,
  rows: 10_000,
  components: 100,
  /** Components times the square of the dimension. */
  covarianceEntries: 2_000_000,
  /** Absolute values, each of several names or with a kink of its own, that one polyhedron or intersection holds. */
  absolutes: 1_000,
  /** The parts that unions come to, once those that share names are multiplied out. */
  alternatives: 2_000,
  points: 1_000_000,
  /** Points times the dimension. */
  pointEntries: 10_000_000,
} as const;

/** Whole points, and products of lists, are listed up to this many. */
export const LISTED_POINTS = 256;

export { STEP_WORK } from "../../portable/limits";
