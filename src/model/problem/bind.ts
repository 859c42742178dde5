import { InputError } from "../../numerics/errors";
import { findHugeBound, findHugeCoefficient, INFINITE, openBounds } from "../../portable/numbers";
import { quote } from "../text/quote";
import { checkConvex } from "./convexity";
import { columnName, objectivePath, rowPath } from "./describe";
import { evaluateFormulas, evaluateVector } from "./formulas";
import { checkCertainSigns } from "./lowering/signs";
import { canonicalName, suggestion } from "./names";
import type { CompiledProblem, Instance } from "./types";

/** Values by name replace the problem's own; an array gives all of them, in the order of `problem.parameters`. */
export function bindParameters(problem: CompiledProblem, values?: Record<string, number> | Float64Array): Instance {
  const instance = substitute(problem, parameterVector(problem, values));
  checkCertainSigns(instance);
  checkCoefficients(instance);
  checkRowBounds(instance);
  checkConvex(instance);
  return instance;
}

/** The instance with these parameters, unchecked but for division by zero. */
export function substitute(problem: CompiledProblem, parameters: Float64Array, coneUnits?: Float64Array): Instance {
  const { template } = problem;
  const values = evaluateFormulas(template.formulas, parameters, coneUnits);
  const rowLower = evaluateVector(template.rowLower, values);
  const rowUpper = evaluateVector(template.rowUpper, values);
  openBounds(rowLower, rowUpper, rowLower.length);
  return {
    problem,
    parameters,
    coneUnits,
    coefficient: evaluateVector(template.coefficient, values),
    lower: template.lower.slice(),
    upper: template.upper.slice(),
    rowLower,
    rowUpper,
    columnScale: new Float64Array(template.lower.length).fill(1),
    columnShift: new Float64Array(template.lower.length),
    origin: new Float64Array(problem.uncertain.length),
    rowScale: new Float64Array(rowLower.length).fill(1),
    costShift: 0,
    costScale: 1,
  };
}

const parameterIndexes = new WeakMap<CompiledProblem, Map<string, number>>();

function parameterVector(problem: CompiledProblem, given: Record<string, number> | Float64Array = {}): Float64Array {
  const { parameters } = problem;
  const vector = new Float64Array(parameters.length);
  if (given instanceof Float64Array) {
    if (given.length !== vector.length) {
      throw new InputError(["parameters"], `expected ${vector.length} values, found ${given.length}`);
    }
    for (let p = 0; p < vector.length; p++) vector[p] = finiteValue(parameters[p].name, given[p]);
    return vector;
  }
  for (let p = 0; p < vector.length; p++) vector[p] = parameters[p].value;
  const indexes = parameterIndexes.get(problem) ?? new Map(parameters.map(({ name }, p) => [name, p]));
  parameterIndexes.set(problem, indexes);
  const seen = new Set<number>();
  for (const key of Object.keys(given)) {
    const name = canonicalName(key);
    const index = indexes.get(name);
    if (index === undefined) {
      const hint = indexes.size === 0 ? "; this problem has no parameters" : suggestion(name, indexes.keys());
      throw new InputError(["parameters", key], `unknown parameter ${quote(name)}${hint}`);
    }
    if (seen.has(index)) throw new InputError(["parameters", key], `duplicate name: ${quote(name)} is given twice`);
    seen.add(index);
    vector[index] = finiteValue(key, given[key]);
  }
  return vector;
}

function finiteValue(name: string, value: number): number {
  if (Number.isFinite(value)) return value;
  throw new InputError(["parameters", name], "expected a finite number");
}

function checkCoefficients({ problem, coefficient }: Instance): void {
  const t = findHugeCoefficient(coefficient, coefficient.length);
  if (t < 0) return;
  const slot = problem.terms.start.findLastIndex((start) => start <= t);
  const { path, what } = describeSlot(problem, slot);
  throw new InputError(path, tooLarge(what, coefficient[t], INFINITE));
}

function checkRowBounds({ problem, rowLower, rowUpper }: Instance): void {
  const i = findHugeBound(rowLower, rowUpper, rowLower.length);
  if (i < 0) return;
  const bound = rowLower[i] < INFINITE ? rowUpper[i] : rowLower[i];
  throw new InputError(rowPath(problem, i), tooLarge("the constant", bound, INFINITE));
}

export function tooLarge(what: string, value: number, limit: number): string {
  if (!Number.isFinite(value)) return `${what} is not a finite number`;
  const size = Math.abs(value).toExponential(2);
  return `${what} is too large: its size is ${size} and must be below ${limit.toExponential()}; use other units`;
}

export function describeSlot(problem: CompiledProblem, slot: number): { path: (string | number)[]; what: string } {
  const { slots, rows, quadratic } = problem;
  const of = (...columns: number[]): string =>
    `the coefficient of ${quote(columns.map((column) => columnName(problem, column)).join("*"))}`;
  if (slot < slots.rowConstant) {
    const row = rows.start.findLastIndex((start) => start <= slot);
    return { path: rowPath(problem, row), what: of(rows.column[slot]) };
  }
  if (slot < slots.cost)
    return { path: rowPath(problem, slot - slots.rowConstant), what: "an uncertain term's coefficient" };
  const path = objectivePath(problem);
  if (slot < slots.quadratic) return { path, what: of(slot - slots.cost) };
  const k = slot - slots.quadratic;
  return { path, what: slot < slots.constant ? of(quadratic.first[k], quadratic.second[k]) : "the constant" };
}
