// How the plan follows the parameters, by regression on the solved states. With many parameters no solved state is near
// a new one, and its plan alone would teach the surrogate about plans that no solve proposes.
//
// A plan variable often answers steeply to a small change and then meets a limit. So each is a single-index model,
// link(direction · state), whose link is a straight line plus a few saturating curves.
import type { Parameter } from "../model/problem/types";
import { cholesky, invertLower, multiply, transpose } from "../numerics/matrix";
import { dot } from "../numerics/vector";
import { centred, mean } from "./statistics";

const SHRINKAGE = 0.3;
/** Where the link's curves bend, in standard deviations of the index. */
const KNEES = [0.05, 0.3, 1];
const ROUNDS = 40;
/** With fewer solved states for each number that is fitted, the link stays straight. */
const STATES_PER_NUMBER = 4;

type Regression = (values: Float64Array) => Float64Array;
/** Of a state's features. */
type Law = (features: Float64Array) => number;

export class PlanTrend {
  private readonly laws: Law[];

  constructor(
    private readonly parameters: readonly Parameter[],
    paths: readonly { state: Float64Array; plans: Float64Array[] }[],
  ) {
    const rows = paths.map(({ state }) => this.featuresOf(state));
    const regress = regressionOn(rows);
    const isCurved = rows.length >= STATES_PER_NUMBER * (rows[0].length + KNEES.length);
    const last = paths.map(({ plans }) => plans[plans.length - 1]);
    this.laws = Array.from(last[0], (_, j): Law => {
      const values = centred(last.map((plan) => plan[j]));
      const direction = regress(values);
      return (isCurved && fitCurved(rows, values, direction, regress)) || ((features) => dot(direction, features));
    });
  }

  /** The change of the plan from one state to another. */
  between(from: Float64Array, to: Float64Array): number[] {
    const [before, after] = [this.featuresOf(from), this.featuresOf(to)];
    return this.laws.map((law) => law(after) - law(before));
  }

  /** The parameters that vary, from −1 to 1, and then 1. */
  private featuresOf(state: Float64Array): Float64Array {
    const shares = this.parameters.flatMap(({ min, max }, k) =>
      max > min ? (2 * state[k] - min - max) / (max - min) : [],
    );
    return Float64Array.from([...shares, 1]);
  }
}

/** Ridge regression of any values on these rows. */
function regressionOn(rows: readonly Float64Array[]): Regression {
  const n = rows[0].length;
  const columns = Array.from({ length: n }, (_, k) => Float64Array.from(rows, (row) => row[k]));
  const normal = Float64Array.from(
    { length: n * n },
    (_, at) => dot(columns[Math.floor(at / n)], columns[at % n]) + (at % (n + 1) === 0 ? SHRINKAGE : 0),
  );
  cholesky(normal, n);
  const inverse = invertLower(normal, n);
  const flipped = transpose(inverse, n);
  return (values) =>
    multiply(
      flipped,
      multiply(
        inverse,
        Float64Array.from(columns, (column) => dot(column, values)),
      ),
    );
}

const curvesAt = (index: number): Float64Array =>
  Float64Array.of(1, index, ...KNEES.map((knee) => index / Math.hypot(index, knee)));

const curveSlopesAt = (index: number): Float64Array =>
  Float64Array.of(0, 1, ...KNEES.map((knee) => knee ** 2 / Math.hypot(index, knee) ** 3));

/**
 * Fits the link and the direction in turn. The direction's steps are Gauss-Newton's with the link's mean square slope in
 * place of each state's, so that one factorisation serves them all. Null if the values follow no direction.
 */
function fitCurved(
  rows: readonly Float64Array[],
  values: Float64Array,
  start: Float64Array,
  regress: Regression,
): Law | null {
  let best: { error: number; law: Law } | null = null;
  let next = start;
  for (let round = 0; round < ROUNDS; round++) {
    const size = Math.sqrt(mean(rows.map((row) => dot(next, row) ** 2)));
    if (!(size > 0 && size < Infinity)) break;
    const direction = next.map((value) => value / size);
    const indexes = rows.map((row) => dot(direction, row));
    const link = regressionOn(indexes.map(curvesAt))(values);
    const law: Law = (features) => dot(link, curvesAt(dot(direction, features)));
    const errors = values.map((value, i) => value - law(rows[i]));
    const error = dot(errors, errors);
    if (!best || error < best.error) best = { error, law };

    const slopes = indexes.map((index) => dot(link, curveSlopesAt(index)));
    const steepness = mean(slopes.map((slope) => slope * slope));
    next = regress(errors.map((value, i) => (value * slopes[i]) / steepness)).map((step, k) => direction[k] + step);
  }
  return best?.law ?? null;
}
