// portable/slots.ts for a compiled problem.
import { memoised } from "../../numerics/memoised";
import * as portable from "../../portable/slots";
import type { CompiledProblem, Instance } from "./types";

export const formOf = memoised(
  ({ integer, rows, slots, quadratic, terms, monomials }: CompiledProblem): Form => ({
    columnCount: integer.length,
    rowCount: rows.count,
    monomialCount: monomials.count,
    rowConstantSlot: slots.rowConstant,
    costSlot: slots.cost,
    quadraticSlot: slots.quadratic,
    constantSlot: slots.constant,
    rowStart: rows.start,
    rowColumn: rows.column,
    quadraticFirst: quadratic.first,
    quadraticSecond: quadratic.second,
    termStart: terms.start,
    termMonomial: terms.monomial,
    monomialStart: monomials.start,
    monomialFactor: monomials.factor,
  }),
);

export function evaluateMonomials(problem: CompiledProblem, scenario: ArrayLike<number>): Float64Array {
  const values = new Float64Array(problem.monomials.count);
  portable.evaluateMonomials(formOf(problem), scenario, values);
  return values;
}

/** The value of every slot in one scenario. */
export function evaluateSlots({ problem, coefficient }: Instance, scenario: ArrayLike<number>): Float64Array {
  const values = new Float64Array(problem.slots.count);
  portable.evaluateSlots(formOf(problem), coefficient, evaluateMonomials(problem, scenario), values);
  return values;
}

/** Every slot's value at ξ = 0. */
export const constantParts = (instance: Instance): Float64Array =>
  evaluateSlots(instance, new Float64Array(instance.problem.uncertain.length));

/** For every slot, the sum of the sizes of its terms in one scenario. */
export function measureSlots({ problem, coefficient }: Instance, scenario: ArrayLike<number>): Float64Array {
  const sizes = new Float64Array(problem.slots.count);
  portable.measureSlots(formOf(problem), coefficient, evaluateMonomials(problem, scenario), sizes);
  return sizes;
}

/** The objective at all the columns `z`, given the slots of a scenario. */
export const objectiveValue = (problem: CompiledProblem, values: Float64Array, z: Float64Array): number =>
  portable.objectiveValue(formOf(problem), values, z);

/** What row `i` holds between its bounds, at columns `z`. */
export const rowValue = (problem: CompiledProblem, values: Float64Array, z: Float64Array, i: number): number =>
  portable.rowValue(formOf(problem), values, z, i);
