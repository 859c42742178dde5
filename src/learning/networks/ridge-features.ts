// What the ridge term sees of a scaled context c, as in assembly/search/ridge.ts:
//
//   (c, 2 s c / √(c² + s²), 0.1) / divisor,   where divisor = 1 + scaling · (size(c) − 1).
//
// The term is quadratic in these. The second part is linear in a small number and flat in a large one, so a cost can have
// one form while a limit is slack and another once it binds. Where costs grow with the square of the context's size, a
// scaling of 1 gives cheap states inputs and targets as large as those of costly ones.

const KNEE = 0.2;
const CONSTANT = 0.1;
/** The root mean square of a context that is spread evenly over its range. */
const TYPICAL_SIZE = 0.6;
const LEAST_SQUARE = 1e-3;

type Context = Float32Array | Float64Array;

/** 1 for a typical context. */
export function contextSize(context: Context): number {
  let squares = 0;
  for (const value of context) squares += (value * value) / context.length;
  return Math.sqrt(squares + LEAST_SQUARE) / TYPICAL_SIZE;
}

export function ridgeDivisor(context: Context, scaling: number): number {
  return 1 + Math.min(1, Math.max(0, scaling)) * (contextSize(context) - 1);
}

export function ridgeFeatures(context: Context, scaling: number): number[] {
  const divisor = ridgeDivisor(context, scaling);
  const saturated = Array.from(context, (value) => (2 * KNEE * value) / Math.sqrt(value * value + KNEE * KNEE));
  return [...context, ...saturated, CONSTANT].map((value) => value / divisor);
}
