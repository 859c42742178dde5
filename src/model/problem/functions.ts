// The functions of the expression language.
import { ABS, MAX, MIN, NORM, operate } from "../../portable/formulas";

/** Each with its operation. */
export const FUNCTIONS = { abs: ABS, max: MAX, min: MIN, norm: NORM };

export type FunctionName = keyof typeof FUNCTIONS;

export const isFunctionName = (name: string): name is FunctionName => Object.hasOwn(FUNCTIONS, name);

export const applyFunction = (name: FunctionName, values: number[]): number =>
  operate(FUNCTIONS[name], values.length, [...values.keys()], [], values);
