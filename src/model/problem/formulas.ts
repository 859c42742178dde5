// Whatever depends on parameters alone stays a formula, worked out when they are bound. So (1 + rate)^30 is not
// multiplied out, and loses no digits. Value 0 is the number 1, the parameters follow, then one value per formula.
import { InputError } from "../../numerics/errors";
import { addParts, operate } from "../../portable/formulas";
import { factorise } from "./squares";

export interface Place {
  path: readonly (string | number)[];
  position?: number;
}

export type Formula =
  /** One of portable/formulas.ts. A power has the place to blame for a division by zero. */
  | { kind: "operation"; operation: number; values: number[]; weights?: number[]; place?: Place }
  /** The square root, with the sign of its operand. */
  | { kind: "root"; of: number }
  /** The unit of a rotated cone, or its inverse. */
  | { kind: "unit"; index: number; exponent: 1 | -1 }
  /** 1 if this quadratic form is some ‖R z‖², else -1. The `entry` formulas after it are R, row by row. */
  | { kind: "factor"; first: Int32Array; second: Int32Array; values: number[]; size: number }
  | { kind: "entry" };

/** A vector whose entry `entry[k]` is its `base` plus `weight[k]` times the formula value `value[k]`, for all k. */
export interface ParametricVector {
  base: Float64Array;
  entry: number[];
  weight: number[];
  value: number[];
}

/** A unit is 1 unless given. One of 0 takes its terms out. */
export function evaluateFormulas(
  formulas: readonly Formula[],
  parameters: Float64Array,
  units: ArrayLike<number> = [],
): Float64Array {
  const first = 1 + parameters.length;
  const values = new Float64Array(first + formulas.length);
  values[0] = 1;
  values.set(parameters, 1);
  for (let f = 0; f < formulas.length; f++) {
    const formula = formulas[f];
    if (formula.kind === "factor") writeFactor(formula, values, first + f);
    else if (formula.kind !== "entry") values[first + f] = evaluateFormula(formula, values, units);
  }
  return values;
}

function writeFactor(formula: Extract<Formula, { kind: "factor" }>, values: Float64Array, at: number): void {
  const result = factorise({ ...formula, values: Float64Array.from(formula.values, (value) => values[value]) });
  values[at] = result.kind === "convex" ? 1 : -1;
  if (result.kind !== "convex") return;
  for (const [row, { weight, columns, values: entries }] of result.squares.entries()) {
    for (const [k, column] of columns.entries())
      values[at + 1 + row * formula.size + column] = Math.sqrt(weight) * entries[k];
  }
}

function evaluateFormula(
  formula: Exclude<Formula, { kind: "factor" | "entry" }>,
  values: Float64Array,
  units: ArrayLike<number>,
): number {
  if (formula.kind === "root") return Math.sign(values[formula.of]) * Math.sqrt(Math.abs(values[formula.of]));
  if (formula.kind === "unit") return units[formula.index] === 0 ? 0 : (units[formula.index] ?? 1) ** formula.exponent;
  const { operation, values: operands, weights = [], place } = formula;
  const value = operate(operation, operands.length, operands, weights, values);
  if (!(place && Number.isNaN(value) && values[operands[0]] === 0)) return value;
  throw new InputError(place.path, "division by zero with these parameter values", place.position);
}

export function evaluateVector({ base, entry, weight, value }: ParametricVector, values: Float64Array): Float64Array {
  const vector = base.slice();
  addParts(vector, entry.length, entry, value, weight, values);
  return vector;
}

/** Builds a ParametricVector entry by entry. */
export class VectorBuilder {
  private readonly base: number[] = [];
  private readonly parts: Omit<ParametricVector, "base"> = { entry: [], weight: [], value: [] };

  get length(): number {
    return this.base.length;
  }

  open(start = 0): void {
    this.base.push(start);
  }

  /** Adds to the entry opened last. */
  add(weight: number, value: number): void {
    const entry = this.base.length - 1;
    if (value === 0) {
      this.base[entry] += weight;
      return;
    }
    this.parts.entry.push(entry);
    this.parts.weight.push(weight);
    this.parts.value.push(value);
  }

  finish(): ParametricVector {
    return { base: new Float64Array(this.base), ...this.parts };
  }
}
