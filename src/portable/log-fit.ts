// Finds exponents u that bring many products size · 2^(u[a] + u[b] + u[c]) near 1, by reweighted least squares.
// Product k has the unknowns unknown[3k] to unknown[3k + 2]. Unknown 0 is a spare that stays 0.

const REWEIGHTINGS: i32 = 4;
/** A far outlier takes more rounds to lose its pull. */
const FAR_OUTLIER: number = 14;
const MOST_REWEIGHTINGS: i32 = 12;
const MAX_SWEEPS: i32 = 60;
/** In powers of two: a miss beyond this counts linearly, so outliers do not drag the rest along. */
const OUTLIER: number = 2;

// A product's numbers: the logarithm of its size, and the weights of a miss above 1, below 1, and as it stands.
export const LOG_SIZE: i32 = 0;
export const ABOVE: i32 = 1;
export const BELOW: i32 = 2;
const WEIGHT: i32 = 3;
export const PER_PRODUCT: i32 = 4;

// An unknown's numbers, which all begin as 0: its exponent, then those of the conjugate gradients.
const RESIDUAL: i32 = 1;
const DIAGONAL: i32 = 2;
const DIRECTION: i32 = 3;
const IMAGE: i32 = 4;
export const PER_UNKNOWN: i32 = 5;

/** `unknown` holds places in `u`, which has `length` numbers; so each is a multiple of PER_UNKNOWN. */
export function fitLogs(count: i32, unknown: Ints, products: Doubles, length: i32, u: Doubles): void {
  for (let k: i32 = 0; k < count; k++) products[PER_PRODUCT * k + WEIGHT] = products[PER_PRODUCT * k + ABOVE];
  let worst: number = 0;
  for (let round: i32 = 0; round < REWEIGHTINGS || (worst > FAR_OUTLIER && round < MOST_REWEIGHTINGS); round++) {
    descend(count, unknown, products, length, u);
    worst = 0;
    for (let k: i32 = 0; k < count; k++) {
      const at = PER_PRODUCT * k;
      const miss = products[at + LOG_SIZE] + sum(unknown, k, u, 0);
      worst = Math.max(worst, Math.abs(miss));
      products[at + WEIGHT] = products[at + (miss > 0 ? ABOVE : BELOW)] * Math.min(1, OUTLIER / Math.abs(miss));
    }
  }
}

function sum(unknown: Ints, k: i32, u: Doubles, field: i32): number {
  return u[unknown[3 * k] + field] + u[unknown[3 * k + 1] + field] + u[unknown[3 * k + 2] + field];
}

function spread(unknown: Ints, k: i32, u: Doubles, field: i32, value: number): void {
  for (let at = 3 * k; at < 3 * k + 3; at++) u[unknown[at] + field] += value;
}

/** Preconditioned conjugate gradients on the normal equations. */
function descend(count: i32, unknown: Ints, products: Doubles, length: i32, u: Doubles): void {
  for (let i: i32 = 0; i < length; i += PER_UNKNOWN) u[i + RESIDUAL] = u[i + DIAGONAL] = u[i + DIRECTION] = 0;
  for (let k: i32 = 0; k < count; k++) {
    const weight = products[PER_PRODUCT * k + WEIGHT];
    spread(unknown, k, u, RESIDUAL, -weight * (products[PER_PRODUCT * k + LOG_SIZE] + sum(unknown, k, u, 0)));
    spread(unknown, k, u, DIAGONAL, weight);
  }
  let previous: number = Infinity;
  for (let sweep: i32 = 0; sweep < MAX_SWEEPS; sweep++) {
    let norm: number = 0;
    for (let i = PER_UNKNOWN; i < length; i += PER_UNKNOWN) {
      if (u[i + DIAGONAL] > 0) norm += (u[i + RESIDUAL] * u[i + RESIDUAL]) / u[i + DIAGONAL];
    }
    if (norm < 1e-3) return;
    for (let i = PER_UNKNOWN; i < length; i += PER_UNKNOWN) {
      if (u[i + DIAGONAL] > 0)
        u[i + DIRECTION] = u[i + RESIDUAL] / u[i + DIAGONAL] + (norm / previous) * u[i + DIRECTION];
      u[i + IMAGE] = 0;
    }
    previous = norm;
    for (let k: i32 = 0; k < count; k++) {
      spread(unknown, k, u, IMAGE, products[PER_PRODUCT * k + WEIGHT] * sum(unknown, k, u, DIRECTION));
    }
    let curvature: number = 0;
    for (let i = PER_UNKNOWN; i < length; i += PER_UNKNOWN) curvature += u[i + DIRECTION] * u[i + IMAGE];
    if (!(curvature > 0)) return;
    for (let i = PER_UNKNOWN; i < length; i += PER_UNKNOWN) {
      u[i] += (norm / curvature) * u[i + DIRECTION];
      u[i + RESIDUAL] -= (norm / curvature) * u[i + IMAGE];
    }
  }
}
