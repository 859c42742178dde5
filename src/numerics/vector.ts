export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** gradient · (to − from), which stays accurate at a large offset. */
export function riseBetween(gradient: Float64Array, from: Float64Array, to: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < gradient.length; j++) sum += gradient[j] * (to[j] - from[j]);
  return sum;
}

export function sameVector(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** 0, 1, … count − 1, each plus `first`. */
export function indices(count: number, first = 0): number[] {
  const list: number[] = [];
  for (let i = 0; i < count; i++) list.push(first + i);
  return list;
}

export function concat(a: Float64Array, b: Float64Array): Float64Array {
  const joined = new Float64Array(a.length + b.length);
  joined.set(a);
  joined.set(b, a.length);
  return joined;
}

/** The largest entry in size. */
export function largest(values: ArrayLike<number>): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, Math.abs(values[i]));
  return most;
}
