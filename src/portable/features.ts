// What the surrogate sees of its inputs. Of a scaled context c, its ridge term sees
//
//   (c, 2 s c / √(c² + s²), 0.1) / divisor,   where divisor = 1 + scaling · (size(c) − 1).
//
// The term is quadratic in these. The second part is linear in a small number and flat in a large one, so a cost can have
// one form while a limit is slack and another once it binds. Where costs grow with the square of the context's size, a
// scaling of 1 gives cheap states inputs and targets as large as those of costly ones.

/** An input this far outside the trained range means nothing, but stays finite. */
const LARGEST_INPUT = 1e6;
const KNEE = 0.2;
export const CONSTANT_FEATURE = 0.1;
/** The root mean square of a context that is spread evenly over its range. */
const TYPICAL_SIZE = 0.6;
const LEAST_SQUARE = 1e-3;

export function scaledInput(value: number, center: number, scale: number): number {
  return Math.max(-LARGEST_INPUT, Math.min(LARGEST_INPUT, (value - center) / scale));
}

/** 1 for a typical context. */
export function sizeOf(meanSquare: number): number {
  return Math.sqrt(meanSquare + LEAST_SQUARE) / TYPICAL_SIZE;
}

export function divisorOf(size: number, scaling: number): number {
  return 1 + Math.min(1, Math.max(0, scaling)) * (size - 1);
}

export function saturated(value: number): number {
  return (2 * KNEE * value) / Math.sqrt(value * value + KNEE * KNEE);
}
