// What is done to an instance's numbers once its parameters are bound: their limits are checked, and they are scaled.

/** A bound of this size or more stands for no bound, as in LP and MPS files. Costs must stay below it. */
export const INFINITE = 1e20;

/** The first of `count` coefficients that is too large or is no number, or −1. */
export function findHugeCoefficient(coefficient: Doubles, count: i32): i32 {
  for (let t: i32 = 0; t < count; t++) if (!(Math.abs(coefficient[t]) < INFINITE)) return t;
  return -1;
}

/** The first pair of bounds that no finite value can keep, or −1. */
export function findHugeBound(lower: Doubles, upper: Doubles, count: i32): i32 {
  for (let c: i32 = 0; c < count; c++) if (!(lower[c] < INFINITE && upper[c] > -INFINITE)) return c;
  return -1;
}

/** Makes infinite the bounds that stand for none. */
export function openBounds(lower: Doubles, upper: Doubles, count: i32): void {
  for (let c: i32 = 0; c < count; c++) {
    if (lower[c] <= -INFINITE) lower[c] = -Infinity;
    if (upper[c] >= INFINITE) upper[c] = Infinity;
  }
}

/** In place. Afterwards column j counts in units of column[j], the cost in units of `cost`, and row i is row[i] times larger. */
export function applyScales<T extends Numbers>(
  form: Form,
  numbers: T,
  column: Doubles,
  row: Doubles,
  cost: number,
): void {
  const coefficient = numbers.coefficient;
  for (let i: i32 = 0; i < form.rowCount; i++) {
    for (let e = form.rowStart[i]; e < form.rowStart[i + 1]; e++) {
      scaleSlot(form, coefficient, e, row[i] * column[form.rowColumn[e]]);
    }
    scaleSlot(form, coefficient, form.rowConstantSlot + i, row[i]);
    numbers.rowLower[i] *= row[i];
    numbers.rowUpper[i] *= row[i];
  }
  for (let j: i32 = 0; j < form.columnCount; j++) {
    scaleSlot(form, coefficient, form.costSlot + j, column[j] / cost);
    numbers.lower[j] /= column[j];
    numbers.upper[j] /= column[j];
  }
  for (let k: i32 = 0; k < form.constantSlot - form.quadraticSlot; k++) {
    const factor = column[form.quadraticFirst[k]] * column[form.quadraticSecond[k]];
    scaleSlot(form, coefficient, form.quadraticSlot + k, factor / cost);
  }
  scaleSlot(form, coefficient, form.constantSlot, 1 / cost);
}

function scaleSlot(form: Form, coefficient: Doubles, slot: i32, factor: number): void {
  for (let t = form.termStart[slot]; t < form.termStart[slot + 1]; t++) coefficient[t] *= factor;
}
