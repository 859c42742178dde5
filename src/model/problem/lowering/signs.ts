// Whether the coefficients of convex terms keep their sign, for a solve's parameters and over its set.
import { indices } from "../../../numerics/vector";
import { cancels } from "../../../portable/formulas";
import type { SetOracle } from "../../sets/types";
import { evaluateFormulas } from "../formulas";
import { factorise } from "../squares";
import type { Instance } from "../types";
import { refusal } from "./program";
import type { SignCondition } from "./types";

/** Σ weight · Π ξ[factors] */
type Numeric = { weight: number; factors: number[] }[];

interface Cell {
  centre: Float64Array;
  radius: Float64Array;
}

/** A set's points may overstep its boundary by about this share, and a coefficient that is 0 there may turn negative. */
const BOUNDARY = 1e-9;
const MOST_CELLS = 4000;
const MOST_NAMED = 6;

const isCertain = ({ terms }: SignCondition): boolean => terms.every(({ monomial }) => monomial === 0);

/** Refuses parameter values that make the problem non-convex. */
export function checkCertainSigns({ problem: { lowering, template }, parameters }: Instance): void {
  const conditions = lowering?.conditions.filter(isCertain) ?? [];
  if (conditions.length === 0) return;
  const values = evaluateFormulas(template.formulas, parameters);
  for (const { terms, place, reason } of conditions) {
    const parts = terms.map(({ weight, value }) => weight * values[value]);
    const sum = parts.reduce((a, b) => a + b);
    const largest = parts.reduce((most, part) => Math.max(most, Math.abs(part)), 0);
    if (sum < 0 && !cancels(sum, largest)) throw refusal(place, `${reason}, with these parameter values`);
  }
}

/** Refuses a problem unless it is shown to be convex in every scenario. `instance` and `oracle` are in the user's units. */
export function checkUncertainSigns({ problem, parameters }: Instance, oracle: () => SetOracle): void {
  const { lowering, template, uncertain } = problem;
  const conditions = lowering?.conditions.filter((condition) => !isCertain(condition)) ?? [];
  if (!lowering || conditions.length === 0) return;
  const values = evaluateFormulas(template.formulas, parameters);
  const set = oracle();
  for (const { terms, place, reason } of conditions) {
    const polynomial = terms.map((t) => ({
      weight: t.weight * values[t.value],
      factors: lowering.monomials[t.monomial],
    }));
    const found = findNegative(polynomial, set);
    if (found === null) continue;
    if (found === "unknown") {
      throw refusal(
        place,
        "not shown to be convex: this term's uncertain coefficient may change its sign within the set",
      );
    }
    const named = [...new Set(polynomial.flatMap(({ factors }) => factors))];
    const where = named.slice(0, MOST_NAMED).map((j) => `${uncertain[j]} = ${Number(found[j].toPrecision(6))}`);
    throw refusal(
      place,
      `${reason}, in the scenario with ${where.join(", ")}${named.length > MOST_NAMED ? ", …" : ""}`,
    );
  }
}

/** A member at which the polynomial is negative, or null if there is none. */
function findNegative(polynomial: Numeric, oracle: SetOracle): Float64Array | null | "unknown" {
  const { lower, upper, nominal } = oracle.set;
  const { points, hasExactSupport } = oracle.geometry;
  const reach = lower.map((low, j) => Math.max(Math.abs(low), Math.abs(upper[j])));
  const noise = BOUNDARY * polynomial.reduce((sum, term) => sum + Math.abs(valueAt([term], reach)), 0);
  const isNegative = (point: Float64Array): boolean => valueAt(polynomial, point) < -noise;
  if (points) return points.find(isNegative) ?? null;
  const box = {
    centre: lower.map((low, j) => (low + upper[j]) / 2),
    radius: lower.map((low, j) => (upper[j] - low) / 2),
  };
  if (leastOn(polynomial, box) >= -noise) return null;

  const lowestAlong = (from: Float64Array): Float64Array => {
    const member = new Float64Array(from.length);
    oracle.support(
      slopeAt(polynomial, from).map((slope) => -slope),
      member,
    );
    return member;
  };
  const lowest = lowestAlong(nominal);
  if (isNegative(lowest)) return lowest;
  const degree = polynomial.reduce((most, { factors }) => Math.max(most, factors.length), 0);
  if ((degree === 1 && hasExactSupport) || (degree === 2 && isSumOfSquares(polynomial))) return null;

  const named = [...new Set(polynomial.flatMap(({ factors }) => factors))];
  const cells = [box];
  for (const cell of cells) {
    if (leastOn(polynomial, cell) >= -noise) continue;
    const suspect = isNegative(cell.centre) && (oracle.contains(cell.centre) ? cell.centre : lowestAlong(cell.centre));
    if (suspect && isNegative(suspect)) return suspect;
    // A mixture's box is loose, and its support is the best of many local searches.
    if (cells.length > MOST_CELLS) return degree === 1 ? null : "unknown";
    const share = (j: number): number => cell.radius[j] / (box.radius[j] || 1);
    const widest = named.reduce((best, j) => (share(j) > share(best) ? j : best));
    const radius = cell.radius.with(widest, cell.radius[widest] / 2);
    for (const side of [-1, 1]) {
      cells.push({ centre: cell.centre.with(widest, cell.centre[widest] + side * radius[widest]), radius });
    }
  }
  return null;
}

function valueAt(polynomial: Numeric, point: Float64Array): number {
  return polynomial.reduce((sum, { weight, factors }) => sum + factors.reduce((a, j) => a * point[j], weight), 0);
}

function slopeAt(polynomial: Numeric, point: Float64Array): Float64Array {
  const slope = new Float64Array(point.length);
  for (const { weight, factors } of polynomial) {
    for (const [k, j] of factors.entries()) slope[j] += valueAt([{ weight, factors: factors.toSpliced(k, 1) }], point);
  }
  return slope;
}

/** A lower bound on a cell: the better of interval arithmetic, and a tangent plane less all that it leaves out. */
function leastOn(polynomial: Numeric, { centre, radius }: Cell): number {
  let [byInterval, remainder] = [0, 0];
  for (const { weight, factors } of polynomial) {
    let [low, high] = [weight, weight];
    let [constant, linear, higher] = [Math.abs(weight), 0, 0];
    for (const j of new Set(factors)) {
      const power = factors.filter((factor) => factor === j).length;
      const ends = [centre[j] - radius[j], centre[j] + radius[j]].map((end) => end ** power);
      if (power % 2 === 0 && Math.abs(centre[j]) < radius[j]) ends.push(0);
      const products = ends.flatMap((end) => [low * end, high * end]);
      [low, high] = [Math.min(...products), Math.max(...products)];
    }
    for (const j of factors) {
      const size = Math.abs(centre[j]);
      higher = higher * (size + radius[j]) + linear * radius[j];
      linear = linear * size + constant * radius[j];
      constant *= size;
    }
    byInterval += low;
    remainder += higher;
  }
  const fall = slopeAt(polynomial, centre).reduce((sum, slope, j) => sum + Math.abs(slope) * radius[j], 0);
  return Math.max(byInterval, valueAt(polynomial, centre) - fall - remainder);
}

/** For degree 2: as a quadratic form in (1, ξ). */
function isSumOfSquares(polynomial: Numeric): boolean {
  const sums = new Map<string, number>();
  for (const { weight, factors } of polynomial) {
    const pair = [-1, -1, ...factors].slice(-2).join();
    sums.set(pair, (sums.get(pair) ?? 0) + weight);
  }
  const [first, second] = indices(2).map((side) =>
    Int32Array.from(sums.keys(), (pair) => Number(pair.split(",")[side]) + 1),
  );
  return factorise({ first, second, values: Float64Array.from(sums.values()) }).kind === "convex";
}
