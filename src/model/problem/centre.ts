// Substitutes z → shift + z and ξ → origin + ξ, so that a tolerance is no longer spent on an offset.

import { AccurateSum, pointFrom } from "../../numerics/accurate-sum";
import { FAR_OFFSET } from "../../numerics/tolerances";
import { indices } from "../../numerics/vector";
import { packMonomials } from "./assemble";
import { slotDegree } from "./structure";
import type { CompiledProblem, Instance, Monomials } from "./types";
import { writtenObjectiveAt } from "./written-objective";

export interface Box {
  lower: Float64Array;
  upper: Float64Array;
}

/** Multiplying out a monomial doubles its terms with each factor. */
const HIGHEST_DEGREE = 6;

/** `value` on a grid of powers of two, at least `step` apart. Sums with it are then exact. */
export function roundedTo(value: number, step: number): number {
  const grid = 2 ** Math.ceil(Math.log2(step));
  return Math.round(value / grid) * grid;
}

/** An offset near `value`. It is whole where that is near enough, which keeps the user's decimals short. */
export const offsetNear = (value: number, unit: number): number =>
  roundedTo(value, unit * 4 * FAR_OFFSET >= 1 ? Math.max(unit, 1) : unit);

/** For each uncertain name that is far from 0 beside its range, a round number near that range. */
export function originOf({ monomials }: CompiledProblem, { lower, upper }: Box, alsoFixed = false): Float64Array {
  const origin = lower.map((low, j) => {
    if (alsoFixed && low === upper[j]) return low;
    // Whole steps keep an integer name whole.
    const unit = Math.max(upper[j] - low, Number.isInteger(low) && Number.isInteger(upper[j]) ? 1 : 0) || 1;
    return Math.abs(low) > FAR_OFFSET * unit ? offsetNear(low, unit) : 0;
  });
  for (let m = 0; m < monomials.count; m++) {
    if (monomials.start[m + 1] - monomials.start[m] <= HIGHEST_DEGREE) continue;
    for (const j of factorsOf(monomials, m)) origin[j] = 0;
  }
  return origin;
}

const factorsOf = ({ start, factor }: Monomials, m: number): Int32Array => factor.subarray(start[m], start[m + 1]);

/** The same instance in centred coordinates. It must not be scaled or centred yet. */
export function centreInstance(instance: Instance, origin: Float64Array, shift: Float64Array): Instance {
  if (!origin.some(Boolean) && !shift.some(Boolean)) return instance;
  const { rows, slots, quadratic } = instance.problem;
  const expansion = new Expansion(instance, origin);
  for (let slot = 0; slot < slots.count; slot++) expansion.add(slot, slot);
  for (let i = 0; i < rows.count; i++) {
    for (let e = rows.start[i]; e < rows.start[i + 1]; e++)
      expansion.add(slots.rowConstant + i, e, shift[rows.column[e]]);
  }
  shift.forEach((by, j) => {
    expansion.add(slots.constant, slots.cost + j, by);
  });
  quadratic.first.forEach((first, k) => {
    const [second, slot] = [quadratic.second[k], slots.quadratic + k];
    expansion.add(slots.cost + first, slot, shift[second]);
    expansion.add(slots.cost + second, slot, shift[first]);
    expansion.add(slots.constant, slot, shift[first], shift[second]);
  });

  const [rowLower, rowUpper] = [instance.rowLower.slice(), instance.rowUpper.slice()];
  for (let i = 0; i < rows.count; i++) {
    const constant = expansion.takeConstant(slots.rowConstant + i);
    if (!constant) continue;
    for (const side of [rowLower, rowUpper]) {
      if (Number.isFinite(side[i])) side[i] = -constant.copy().add(-side[i]).decimal + 0;
    }
  }
  const hasProducts = quadratic.first.length > 0 || slotDegree(instance, slots.constant) > 1;
  if (hasProducts && !instance.problem.lowering) {
    expansion.takeConstant(slots.constant);
    expansion.sumOf(slots.constant, []).add(writtenObjectiveAt(instance, shift, origin));
  }
  const costNoise = expansion.sumOf(slots.constant, []).noise * Number(hasProducts);
  const { coefficient, ...layout } = expansion.finish();
  return {
    ...instance,
    problem: { ...instance.problem, ...layout },
    coefficient,
    lower: pointFrom(instance.lower, shift),
    upper: pointFrom(instance.upper, shift),
    rowLower,
    rowUpper,
    columnShift: shift,
    origin,
    costNoise,
  };
}

/** New slots, as sums of multiples of the old ones multiplied out about the origin. */
class Expansion {
  /** Per slot: from a monomial's number to its coefficient. */
  private readonly sums: Map<number, AccurateSum>[];
  private readonly factors: number[][] = [[]];
  private readonly numbers = new Map([["", 0]]);

  constructor(
    private readonly instance: Instance,
    private readonly origin: Float64Array,
  ) {
    this.sums = indices(instance.problem.slots.count).map(() => new Map());
  }

  add(target: number, source: number, ...multipliers: number[]): void {
    if (multipliers.includes(0)) return;
    const { terms, monomials } = this.instance.problem;
    for (let t = terms.start[source]; t < terms.start[source + 1]; t++) {
      const coefficient = this.instance.coefficient[t];
      const factors = factorsOf(monomials, terms.monomial[t]);
      const expand = (at: number, kept: number[], numbers: number[]): void => {
        if (at < factors.length) {
          expand(at + 1, [...kept, factors[at]], numbers);
          if (this.origin[factors[at]] !== 0) expand(at + 1, kept, [...numbers, this.origin[factors[at]]]);
          return;
        }
        this.sumOf(target, kept).add(coefficient, ...numbers);
      };
      expand(0, [], multipliers);
    }
  }

  takeConstant(slot: number): AccurateSum | undefined {
    const constant = this.sums[slot].get(0);
    this.sums[slot].delete(0);
    return constant;
  }

  finish(): Pick<CompiledProblem, "terms" | "monomials"> & { coefficient: Float64Array } {
    const [start, monomial, coefficient]: number[][] = [[0], [], []];
    for (const sums of this.sums) {
      for (const [m, { decimal }] of [...sums].sort(([a], [b]) => a - b)) {
        monomial.push(m);
        coefficient.push(decimal);
      }
      start.push(monomial.length);
    }
    return {
      terms: { start: Int32Array.from(start), monomial: Int32Array.from(monomial) },
      monomials: packMonomials(this.factors),
      coefficient: Float64Array.from(coefficient),
    };
  }

  sumOf(slot: number, factors: number[]): AccurateSum {
    const key = factors.join();
    const m = this.numbers.get(key) ?? this.factors.push(factors) - 1;
    this.numbers.set(key, m);
    const sum = this.sums[slot].get(m) ?? new AccurateSum();
    this.sums[slot].set(m, sum);
    return sum;
  }
}
