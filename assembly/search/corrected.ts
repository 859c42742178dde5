// The surrogate S as the prior mean of a Bayesian linear regression on exact solves at one plan:
//
//   Q(ξ) ≈ Q(ξ₀) + (S(ξ) − S(ξ₀)) / unit + w · (φ(ξ) − φ(ξ₀)),    φ = (uⱼ, uⱼ²),  u = ξ in half-widths of the set.
//
// The exact gradients give the unit and the prior of w, and the exact values then update w. Near-tied maxima are mostly
// recombinations of one another, and a correction that is a sum over the names carries over to those.

import { Table } from "../adversary/findings";
import { Cholesky } from "../linalg/cholesky";
import { addScaled, Doubles, dot, setScaled } from "../linalg/vectors";
import { create, mark, release } from "../memory";
import { setNominal } from "../sets";
import { spend } from "../task";
import { Climbs } from "./climbs";
import { Surrogate } from "./surrogate";

/** Added to a name's variance in the regression of its slope, so that one that hardly moves gets no curvature. */
const SHRINKAGE: f64 = 0.2;
/** The share of a residual's variance that is no sum over the names. */
const NOISE: f64 = 0.02;
const LEAST_NOISE: f64 = 1e-3;
/** A solve's slopes count half at the inverse of this squared distance from ξ₀. */
const REMOTENESS: f64 = 0.1;
// The weights that values and slopes keep from one plan to the next.
const VALUE_MEMORY: f64 = 0.5;
const SLOPE_MEMORY: f64 = 0.3;

/** Weighted sums over the solves, for one name: its place u, and its slope by Q and by S. */
@unmanaged
class SlopeSums {
  place: f64;
  square: f64;
  exact: f64;
  exactByPlace: f64;
  guess: f64;
  guessByPlace: f64;
}

@unmanaged
export class Corrected {
  /** The sine of the angle between the surrogate's gradients and the exact ones. 1 from a right angle on. */
  mismatch: f64;
  private climbs: Climbs;
  private surrogate: Surrogate;
  private n: i32;
  private unit: f64;
  private offset: f64;
  /** The root mean square of the surrogate's error in a slope, per half-width. */
  private spread: f64;
  private weights: Doubles;
  /** Of w's posterior precision. */
  private factor: Cholesky;
  /** The record (φ, S, Q) of ξ₀, which is this plan's first solve, and room for another. */
  private origin: Doubles;
  private record: Doubles;
  private hasOrigin: bool;
  /** The lower triangle of the weighted sum of z zᵀ, where z is a record less the origin. */
  private gram: Doubles;
  private sums: Doubles;
  // Weighted sums over the solves: of 1, and of the products of the two gradients.
  private total: f64;
  private guessSquared: f64;
  private exactSquared: f64;
  private agreement: f64;

  static create(surrogate: Surrogate, climbs: Climbs): Corrected {
    const model = create<Corrected>();
    const n = climbs.n;
    const size = 2 * n + 2;
    model.climbs = climbs;
    model.surrogate = surrogate;
    model.n = n;
    model.weights = Doubles.allocate(2 * n);
    model.factor = Cholesky.create(2 * n);
    model.origin = Doubles.allocate(size);
    model.record = Doubles.allocate(size);
    model.gram = Doubles.allocate(size * size);
    model.sums = Doubles.allocate(6 * n);
    return model;
  }

  /** Turns to the plan that is now in the surrogate's context. */
  begin(): void {
    const size = 2 * this.n + 2;
    this.surrogate.embedContext();
    setScaled(this.gram, VALUE_MEMORY, this.gram, size * size);
    setScaled(this.sums, SLOPE_MEMORY, this.sums, 6 * this.n);
    this.total *= SLOPE_MEMORY;
    this.guessSquared *= SLOPE_MEMORY;
    this.exactSquared *= SLOPE_MEMORY;
    this.agreement *= SLOPE_MEMORY;
    this.hasOrigin = false;
  }

  /** Takes in a finite solve. */
  observe(point: Doubles, cost: f64, gradient: Doubles): void {
    const climbs = this.climbs;
    const size = 2 * this.n + 2;
    const z = this.record;
    climbs.aimAt(0, 0);
    climbs.show(0, point);
    this.surrogate.evaluate(1, true);
    this.describe(point, z);
    z[size - 2] = climbs.heads.get(0, 0);
    z[size - 1] = cost;
    if (!this.hasOrigin) setScaled(this.origin, 1, z, size);
    this.hasOrigin = true;
    addScaled(z, -1, this.origin, size);
    const squared = dot(z, z, size - 2);
    const weight = 1 / (NOISE * squared + LEAST_NOISE);
    for (let i = 0; i < size; i++) if (z[i] != 0) addScaled(this.gram.from(i * size), weight * z[i], z, i + 1);
    this.observeSlopes(gradient, 1 / (1 + REMOTENESS * squared));
    spend(4 * this.surrogate.costSteps + f64(size * size) / 4);
  }

  /** After `observe`, and before any prediction. */
  fit(): void {
    const isDefined = this.guessSquared > 0 && this.exactSquared > 0 && isFinite(this.guessSquared * this.exactSquared);
    const cosine = isDefined ? max(this.agreement, 0) / sqrt(this.guessSquared * this.exactSquared) : 0;
    this.unit = isDefined ? sqrt(this.guessSquared / this.exactSquared) : 1;
    this.mismatch = sqrt(max(0, 1 - cosine * cosine));
    this.spread = this.mismatch * sqrt(this.exactSquared / (this.total * f64(this.n)));
    this.fitSlopes();
    this.fitValues();
  }

  /** Sets the points' values, and writes a row of `gradients` for each. */
  evaluate(points: Table, gradients: Doubles): void {
    const climbs = this.climbs;
    for (let first = 0; first < points.count; first += climbs.capacity) {
      const rows = min(climbs.capacity, points.count - first);
      for (let slot = 0; slot < rows; slot++) {
        climbs.aimAt(slot, 0);
        climbs.show(slot, points.scenario(first + slot));
      }
      this.surrogate.evaluate(rows, true);
      for (let slot = 0; slot < rows; slot++)
        this.correct(slot, points.scenario(first + slot), gradients.from((first + slot) * this.n));
    }
    spend(f64(points.count) * this.surrogate.costSteps);
  }

  /** The standard deviation of the prediction's error. */
  deviation(point: Doubles): f64 {
    const width = 2 * this.n;
    const z = this.record;
    this.describe(point, z);
    addScaled(z, -1, this.origin, width);
    const noise = NOISE * dot(z, z, width);
    this.factor.forward(z, 0);
    spend(f64(width * width) / 4);
    return this.spread * sqrt(dot(z, z, width) + noise);
  }

  private describe(point: Doubles, out: Doubles): void {
    const climbs = this.climbs;
    const nominal = changetype<Doubles>(setNominal(climbs.set));
    for (let j = 0, n = this.n; j < n; j++) {
      const u = (point[j] - nominal[j]) / climbs.halfWidth[j];
      out[j] = u;
      out[n + j] = u * u;
    }
  }

  /** By u. */
  private plainSlope(slot: i32, j: i32): f64 {
    return -this.surrogate.gradient.get(slot, j) * this.climbs.span.get(0, j);
  }

  private correct(slot: i32, point: Doubles, gradient: Doubles): void {
    const climbs = this.climbs;
    const n = this.n;
    const weights = this.weights;
    const z = this.record;
    this.describe(point, z);
    point[-1] = this.offset + climbs.heads.get(slot, 0) / this.unit + dot(weights, z, 2 * n);
    for (let j = 0; j < n; j++) {
      gradient[j] =
        (this.plainSlope(slot, j) / this.unit + weights[j] + 2 * weights[n + j] * z[j]) / climbs.halfWidth[j];
    }
  }

  private sumsOf(j: i32): SlopeSums {
    return changetype<SlopeSums>(this.sums.from(6 * j));
  }

  private observeSlopes(gradient: Doubles, weight: f64): void {
    const climbs = this.climbs;
    this.total += weight;
    for (let j = 0; j < this.n; j++) {
      if (climbs.span.get(0, j) == 0) continue;
      const sums = this.sumsOf(j);
      const u = this.origin[j] + this.record[j];
      const exact = gradient[j] * climbs.halfWidth[j];
      const guess = this.plainSlope(0, j);
      sums.place += weight * u;
      sums.square += weight * u * u;
      sums.exact += weight * exact;
      sums.exactByPlace += weight * exact * u;
      sums.guess += weight * guess;
      sums.guessByPlace += weight * guess * u;
      this.guessSquared += weight * guess * guess;
      this.exactSquared += weight * exact * exact;
      this.agreement += weight * guess * exact;
    }
  }

  /** The prior of w: for each name, a straight line in u through the errors in its slope. */
  private fitSlopes(): void {
    const n = this.n;
    for (let j = 0; j < n; j++) {
      const sums = this.sumsOf(j);
      const mean = sums.place / this.total;
      const error = sums.exact - sums.guess / this.unit;
      const covariance = sums.exactByPlace - sums.guessByPlace / this.unit - mean * error;
      const bend = covariance / (sums.square - mean * sums.place + SHRINKAGE);
      this.weights[j] = error / this.total - bend * mean;
      this.weights[n + j] = bend / 2;
    }
  }

  /** w minimises its squared distance from the prior, plus the weighted squared errors in the values. */
  private fitValues(): void {
    const position = mark();
    const width = 2 * this.n;
    const size = width + 2;
    const gram = this.gram;
    const weights = this.weights;
    const precision = Doubles.allocate(width * width);
    for (let i = 0; i < width; i++) {
      setScaled(precision.from(i * width), 1, gram.from(i * size), i + 1);
      precision[i * (width + 1)] += 1;
      weights[i] += gram[(width + 1) * size + i] - gram[width * size + i] / this.unit;
    }
    this.factor.factor(precision, width, 0);
    this.factor.forward(weights, 0);
    this.factor.backward(weights);
    this.offset = this.origin[width + 1] - this.origin[width] / this.unit - dot(weights, this.origin, width);
    spend(f64(width * width * width) / 12);
    release(position);
  }
}
