// The dense linear algebra that the geometries share. Matrices are stored row by row.
import { addScaled, clear, Doubles, dot } from "./vectors";

/** On the short rows of a small triangle, a call costs more than the arithmetic. */
const SHORT = 12;

@unmanaged
class Row {
  @inline
  static dot(a: Doubles, b: Doubles, count: i32): f64 {
    if (count > SHORT) return dot(a, b, count);
    let sum = 0.0;
    for (let j = 0; j < count; j++) sum += a[j] * b[j];
    return sum;
  }

  @inline
  static addScaled(to: Doubles, factor: f64, from: Doubles, count: i32): void {
    if (count > SHORT) addScaled(to, factor, from, count);
    else for (let j = 0; j < count; j++) to[j] += factor * from[j];
  }
}

export function copy(to: Doubles, from: Doubles, n: i32): void {
  for (let j = 0; j < n; j++) to[j] = from[j];
}

export function largest(vector: Doubles, n: i32): f64 {
  let size = 0.0;
  for (let j = 0; j < n; j++) if (abs(vector[j]) > size) size = abs(vector[j]);
  return size;
}

/** out = L · x, for a lower triangular L. `out` may be `x`. */
export function multiplyLower(lower: Doubles, x: Doubles, out: Doubles, n: i32): void {
  for (let i = n - 1; i >= 0; i--) out[i] = Row.dot(lower.from(i * n), x, i + 1);
}

/** out = Lᵀ · x. `out` must not be `x`. */
export function multiplyUpper(lower: Doubles, x: Doubles, out: Doubles, n: i32): void {
  for (let i = 0; i < n; i++) {
    out[i] = 0;
    Row.addScaled(out, x[i], lower.from(i * n), i + 1);
  }
}

/**
 * Overwrites the lower triangle with L of the factorisation L D Lᵀ, and the diagonal with 1 / D.
 * False when the matrix is not positive definite.
 */
export function factorise(matrix: Doubles, n: i32): bool {
  for (let i = 0; i < n; i++) {
    const row = matrix.from(i * n);
    for (let j = 1; j < i; j++) row[j] -= Row.dot(row, matrix.from(j * n), j);
    let pivot = row[i];
    for (let j = 0; j < i; j++) {
      const entry = row[j] * matrix[j * n + j];
      pivot -= entry * row[j];
      row[j] = entry;
    }
    if (!(pivot > 0)) return false;
    row[i] = 1 / pivot;
  }
  return true;
}

/** Overwrites x with the solution of a system that `factorise` has prepared. */
export function solve(factors: Doubles, x: Doubles, n: i32): void {
  for (let i = 1; i < n; i++) x[i] -= Row.dot(factors.from(i * n), x, i);
  for (let i = 0; i < n; i++) x[i] *= factors[i * n + i];
  for (let i = n - 1; i > 0; i--) Row.addScaled(x, -x[i], factors.from(i * n), i);
}

export function setIdentity(matrix: Doubles, n: i32): void {
  clear(matrix, n * n);
  for (let j = 0; j < n; j++) matrix[j * n + j] = 1;
}
