// The features of portable/features.ts, for a whole context.
import { CONSTANT_FEATURE, divisorOf, saturated, sizeOf } from "../../portable/features";

type Context = Float32Array | Float64Array;

export function contextSize(context: Context): number {
  let squares = 0;
  for (const value of context) squares += (value * value) / context.length;
  return sizeOf(squares);
}

export const ridgeDivisor = (context: Context, scaling: number): number => divisorOf(contextSize(context), scaling);

export function ridgeFeatures(context: Context, scaling: number): number[] {
  const divisor = ridgeDivisor(context, scaling);
  return [...context, ...Array.from(context, saturated), CONSTANT_FEATURE].map((value) => value / divisor);
}
