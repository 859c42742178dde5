import { dot } from "../numerics/vector";

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Of the mean. */
export function standardError(values: readonly number[]): number {
  const center = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - center) ** 2)) / (values.length - 1));
}

/** 0 where either is constant. */
export function correlation(first: number[], second: number[]): number {
  const [a, b] = [centred(first), centred(second)];
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)) || 0;
}

export function centred(values: readonly number[]): Float64Array {
  const center = mean(values);
  return Float64Array.from(values, (value) => value - center);
}
