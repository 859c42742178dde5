// A primal-dual interior point method with Mehrotra's corrector, for sparse programs with squares or cones, and for LPs
// whose pivots would grow with the square of their size. It only finds optima: anything else is left to HiGHS.
import type { Budget } from "../budget";
import { ABSOLUTE_GAP, LP_FEASIBILITY, RECOURSE_FEASIBILITY } from "../tolerances";
import { dot, sameVector } from "../vector";
import { type Pattern, SparseLdl } from "./ldl";
import { Scaling } from "./scaling";
import { type ConicProgram, type StandardForm, standardForm } from "./standard-form";

export type { ConicProgram, RotatedCone } from "./standard-form";

export interface ConicSolution {
  columns: Float64Array;
  value: number;
  /** The Lagrangian, less what its slopes could still gain. */
  bound: number;
  /** The objective's rate of change with each row's binding bound. */
  rowDual: Float64Array;
}

const MOST_ITERATIONS = 100;
/** Iterations in which the answer may fail to improve. */
const PATIENCE = 8;
/** What a row may be missed by; and where the interior is so thin that the regularisation stalls short of that. */
const MISSES = [10 * LP_FEASIBILITY, RECOURSE_FEASIBILITY / 5];
const STEP_SHARE = 0.99;
/** The predictor only aims the step, so it can be rough. */
const PREDICTOR_ACCURACY = 1e-6;
/** Per entry of the matrix. A factor that costs more is too dense to beat the simplex method. */
const MOST_OPERATIONS = 1000;
const WORK = { perOperation: 4e-6, perEntry: 2e-4 };

interface Iterate {
  z: Float64Array;
  s: Float64Array;
  y: Float64Array;
}

/** It keeps the analysis of the last program, for the next with the same pattern. */
export class InteriorPoint {
  private last: { pattern: Pattern; ldl: SparseLdl | null } | undefined;

  constructor(private readonly budget: Budget) {}

  /** Aims at the relative gap `goal`, and settles for `enough` where rounding stops it. Null if it gets to neither. */
  solve(program: ConicProgram, goal: number, enough: number): ConicSolution | null {
    const form = standardForm(program);
    const ldl = this.analyse(form);
    if (!ldl) return null;
    const scaling = new Scaling(form);
    const point = start(form, ldl, scaling);
    // The best point that meets the rows, and the best that nearly does.
    const best: { solution: ConicSolution; gap: number }[] = [];
    for (let iteration = 0, stalls = 0; iteration < MOST_ITERATIONS && stalls < PATIENCE; iteration++, stalls++) {
      this.budget.check();
      this.budget.spend(WORK.perOperation * ldl.operations + WORK.perEntry * (ldl.entries + form.values.length));
      const residuals = residualsOf(form, point);
      const { value, bound, miss } = judge(form, point, residuals);
      const gap = (value - bound) / Math.max(Math.abs(value), ABSOLUTE_GAP / enough);
      if (Number.isNaN(gap)) break;
      if (best.length === 0) stalls = 0;
      const rank = MISSES.findIndex((most) => miss <= most);
      const toBeat = best[rank]?.gap ?? Infinity;
      if (rank >= 0 && gap < toBeat) {
        if (gap < 0.9 * toBeat) stalls = 0;
        const rowDual = rowDuals(form, program, point);
        best[rank] = { solution: { columns: point.z.slice(), value, bound, rowDual }, gap };
        if (rank === 0 && gap <= goal) break;
      }
      advance(ldl, form, scaling, point, residuals);
    }
    return best.find((found) => found?.gap <= enough)?.solution ?? null;
  }

  private analyse({ pattern, c }: StandardForm): SparseLdl | null {
    const known = this.last?.pattern;
    const isKnown =
      known?.first.length === pattern.first.length &&
      known.size === pattern.size &&
      sameVector(known.first, pattern.first) &&
      sameVector(known.second, pattern.second);
    if (!isKnown) this.last = { pattern, ldl: SparseLdl.analyse(pattern, c.length) };
    const ldl = this.last?.ldl;
    return ldl && ldl.operations <= MOST_OPERATIONS * pattern.first.length ? ldl : null;
  }
}

/** The least-squares point, moved inside the cones. */
function start(form: StandardForm, ldl: SparseLdl, scaling: Scaling): Iterate {
  const { c, h, firstInequality } = form;
  const unit = scaling.shift(new Float64Array(h.length), 1);
  scaling.update(unit, unit);
  ldl.factorise(form.values);
  const solve = (costShare: number): Float64Array => {
    const right = new Float64Array(c.length + h.length);
    right.set(costShare ? c.map((value) => -value) : h, costShare ? 0 : c.length);
    return ldl.solve(right);
  };
  const [primal, dual] = [solve(0), solve(1)];
  const s = primal.slice(c.length).map((value, i) => (i < firstInequality ? 0 : -value));
  return { z: primal.slice(0, c.length), s: scaling.centre(s), y: scaling.centre(dual.slice(c.length)) };
}

interface Residuals {
  /** P z + c + Gᵀy */
  dual: Float64Array;
  /** G z + s − h */
  primal: Float64Array;
  /** ½ zᵀP z */
  curved: number;
}

function residualsOf({ c, h, pattern, values, firstScaling }: StandardForm, { z, s, y }: Iterate): Residuals {
  const n = c.length;
  const [dual, primal] = [c.slice(), s.map((slack, i) => slack - h[i])];
  let curved = 0;
  for (let k = 0; k < firstScaling; k++) {
    const j = pattern.first[k];
    const other = pattern.second[k];
    if (other >= n) {
      dual[j] += values[k] * y[other - n];
      primal[other - n] += values[k] * z[j];
    } else {
      const share = j === other ? values[k] / 2 : values[k];
      dual[j] += share * z[other];
      dual[other] += share * z[j];
      curved += share * z[j] * z[other];
    }
  }
  return { dual, primal, curved };
}

/** `miss` is the most that a row is broken by, or Infinity while the duals are not feasible. */
function judge(
  { c, h }: StandardForm,
  { z, s, y }: Iterate,
  { dual, primal, curved }: Residuals,
): { value: number; bound: number; miss: number } {
  const value = dot(c, z) + curved;
  let [bound, miss] = [value - dot(s, y) + dot(primal, y), 0];
  for (let i = 0; i < h.length; i++) miss = Math.max(miss, Math.abs(primal[i]) - 1e-13 * Math.abs(h[i]));
  for (let j = 0; j < z.length; j++) {
    bound -= Math.abs(dual[j]) * (1 + Math.abs(z[j]));
    if (!(Math.abs(dual[j]) <= 10 * LP_FEASIBILITY * (1 + Math.abs(c[j])))) miss = Infinity;
  }
  return { value, bound: Math.min(bound, value), miss };
}

function rowDuals({ source, sign }: StandardForm, { rows }: ConicProgram, { y }: Iterate): Float64Array {
  const duals = new Float64Array(rows.length);
  for (let i = 0; i < y.length; i++) if (source[i] >= 0) duals[source[i]] -= sign[i] * y[i];
  return duals;
}

/** One predictor and one corrector. */
function advance(ldl: SparseLdl, form: StandardForm, scaling: Scaling, point: Iterate, residuals: Residuals): void {
  const { z, s, y } = point;
  scaling.update(s, y);
  ldl.factorise(form.values);
  const longest = (move: Iterate): number => Math.min(scaling.longestStep(s, move.s), scaling.longestStep(y, move.y));
  const predictor = direction(ldl, form, residuals, s, PREDICTOR_ACCURACY);
  const target = scaling.degree && ((1 - Math.min(1, longest(predictor))) ** 3 * dot(s, y)) / scaling.degree;
  const move = direction(ldl, form, residuals, scaling.corrected(s, y, predictor.s, predictor.y, target));
  const step = Math.min(1, STEP_SHARE * longest(move));
  for (let j = 0; j < z.length; j++) z[j] += step * move.z[j];
  for (let i = 0; i < s.length; i++) {
    s[i] += step * move.s[i];
    y[i] += step * move.y[i];
  }
}

/** Newton's step, with  ds = −excess − W² dy. */
function direction(
  ldl: SparseLdl,
  form: StandardForm,
  { dual, primal }: Residuals,
  excess: Float64Array,
  accuracy?: number,
): Iterate {
  const { pattern, values, firstScaling } = form;
  const n = dual.length;
  const right = new Float64Array(pattern.size);
  for (let j = 0; j < n; j++) right[j] = -dual[j];
  for (let i = 0; i < primal.length; i++) right[n + i] = excess[i] - primal[i];
  const solution = ldl.solve(right, accuracy);
  const s = new Float64Array(excess.length);
  for (let i = 0; i < s.length; i++) s[i] = -excess[i];
  for (let k = firstScaling; k < values.length; k++) {
    const a = pattern.first[k];
    const b = pattern.second[k];
    s[a - n] += values[k] * solution[b];
    if (a !== b) s[b - n] += values[k] * solution[a];
  }
  return { z: solution.subarray(0, n), s, y: solution.subarray(n) };
}
