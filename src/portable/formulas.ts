// The arithmetic that turns a problem's parameters into its numbers. See model/problem/formulas.ts.

// An operation's number is its kind in stored blocks, so new ones go last.
export const SUM: i32 = 0;
export const PRODUCT: i32 = 1;
/** Of its one operand, whose weight is the exponent: a whole number. */
export const POWER: i32 = 2;
export const ABS: i32 = 3;
export const MAX: i32 = 4;
export const MIN: i32 = 5;
export const NORM: i32 = 6;
export const OPERATION_COUNT: i32 = 7;

/** Whether a sum is only the rounding error of its parts, as 0.1 + 0.2 − 0.3 is. */
export function cancels(sum: number, largestPart: number): boolean {
  return Math.abs(sum) < 2 * Number.EPSILON * largestPart;
}

/** An operation on `values[operand[k]]` for k < count. Only a sum may have no operand. A division by zero gives NaN. */
export function operate(operation: i32, count: i32, operand: Ints, weight: Doubles, values: Doubles): number {
  if (operation === SUM) return weightedSum(0, 0, count, operand, weight, values);
  let result = values[operand[0]];
  if (operation === POWER) return power(result, weight[0]);
  if (operation === ABS || operation === NORM) result = Math.abs(result);
  for (let k: i32 = 1; k < count; k++) {
    const value = values[operand[k]];
    if (operation === PRODUCT) result *= value;
    else if (operation === MAX) result = Math.max(result, value);
    else if (operation === MIN) result = Math.min(result, value);
    else result = Math.hypot(result, value);
  }
  return result;
}

/** Adds `weight[k] * values[operand[k]]` to `numbers[entry[k]]`, for k < count. One entry's parts are neighbours. */
export function addParts(
  numbers: Doubles,
  count: i32,
  entry: Ints,
  operand: Ints,
  weight: Doubles,
  values: Doubles,
): void {
  let from: i32 = 0;
  for (let to: i32 = 1; to <= count; to++) {
    if (to < count && entry[to] === entry[from]) continue;
    numbers[entry[from]] = weightedSum(numbers[entry[from]], from, to, operand, weight, values);
    from = to;
  }
}

function weightedSum(start: number, from: i32, to: i32, operand: Ints, weight: Doubles, values: Doubles): number {
  let sum = start;
  let largest: number = 0;
  for (let k = from; k < to; k++) {
    const part = weight[k] * values[operand[k]];
    sum += part;
    largest = Math.max(largest, Math.abs(part));
  }
  return cancels(sum, largest) ? 0 : sum;
}

/** By repeated squaring. */
function power(base: number, exponent: number): number {
  if (base === 0) return exponent > 0 ? 0 : Number.NaN;
  let result: number = 1;
  let square = base;
  for (let left = Math.abs(exponent); left >= 1; left = Math.floor(left / 2)) {
    if (left / 2 !== Math.floor(left / 2)) result *= square;
    square *= square;
  }
  return exponent < 0 ? 1 / result : result;
}
