// The surrogate S as the prior mean of a regression on exact solves:
//
//   Q(ξ) ≈ constant + S(ξ) / unit + q(u) + w · φ(u),    φ = (uⱼ, uⱼ²),  u = ξ in half-widths of the set.
//
// The exact gradients give the unit and the quadratic q. The exact values then give w and its posterior. Near-tied maxima
// are mostly recombinations of one another, so the errors at a few of them carry over to the rest.

import { Table } from "../adversary/findings";
import { Cholesky } from "../linalg/cholesky";
import { addScaled, Doubles, dot, setScaled } from "../linalg/vectors";
import { create, mark, release } from "../memory";
import { setNominal } from "../sets";
import { spend } from "../task";
import { Climbs } from "./climbs";
import { SlopeErrors } from "./slope-errors";
import { Surrogate } from "./surrogate";

/** The share of a residual's variance that is no sum over the names. */
const NOISE: f64 = 0.02;
const LEAST_NOISE: f64 = 1e-3;
/** A solve's slopes count half at the inverse of this squared distance from ξ₀. */
const REMOTENESS: f64 = 0.1;
// The weights that values and slopes keep from one plan to the next.
const VALUE_MEMORY: f64 = 0.8;
const SLOPE_MEMORY: f64 = 0.7;
/** The values that are kept: those with the most weight. */
const MOST_VALUES: i32 = 96;

@unmanaged
export class Corrected {
  slopes: SlopeErrors;
  private climbs: Climbs;
  private surrogate: Surrogate;
  private n: i32;
  private offset: f64;
  private w: Doubles;
  /** Of w's posterior precision. */
  private factor: Cholesky;
  /** The record (φ, S, Q) of ξ₀, which is this plan's first solve, and room for another or for a record of slopes. */
  private origin: Doubles;
  private record: Doubles;
  private hasOrigin: bool;
  /** For each kept value: its record less that of its plan's ξ₀, then the u halfway between the two. */
  private values: Doubles;
  private weights: Doubles;

  static create(surrogate: Surrogate, climbs: Climbs): Corrected {
    const model = create<Corrected>();
    const n = climbs.n;
    model.slopes = SlopeErrors.create(n);
    model.climbs = climbs;
    model.surrogate = surrogate;
    model.n = n;
    model.w = Doubles.allocate(2 * n);
    model.factor = Cholesky.create(2 * n);
    model.origin = Doubles.allocate(2 * n + 2);
    model.record = Doubles.allocate(3 * n + 2);
    model.values = Doubles.allocate(MOST_VALUES * (3 * n + 2));
    model.weights = Doubles.allocate(MOST_VALUES);
    return model;
  }

  /** Turns to the plan that is now in the surrogate's context. */
  begin(): void {
    this.surrogate.embedContext();
    setScaled(this.weights, VALUE_MEMORY, this.weights, MOST_VALUES);
    this.slopes.fade(SLOPE_MEMORY);
    this.hasOrigin = false;
  }

  /** Takes in a finite solve. */
  observe(point: Doubles, cost: f64, gradient: Doubles): void {
    const climbs = this.climbs;
    const n = this.n;
    const z = this.record;
    climbs.aimAt(0, 0);
    climbs.show(0, point);
    this.surrogate.evaluate(1, true);
    this.describe(point, z);
    z[2 * n] = climbs.heads.get(0, 0);
    z[2 * n + 1] = cost;
    if (!this.hasOrigin) setScaled(this.origin, 1, z, 2 * n + 2);
    this.hasOrigin = true;
    addScaled(z, -1, this.origin, 2 * n + 2);
    const squared = dot(z, z, 2 * n);
    if (squared > 0) this.keep(1 / (NOISE * squared + LEAST_NOISE));

    addScaled(z, 1, this.origin, n);
    z[n] = 1;
    for (let j = 0; j < n; j++) {
      z[n + 1 + j] = climbs.span.get(0, j) == 0 ? 0 : gradient[j] * climbs.halfWidth[j];
      z[2 * n + 1 + j] = this.plainSlope(0, j);
    }
    this.slopes.observe(z, 1 / (1 + REMOTENESS * squared));
    spend(4 * this.surrogate.costSteps + f64(n * n));
  }

  /** After `observe`, and before any prediction. w minimises its squared length plus the weighted squared errors. */
  fit(): void {
    const position = mark();
    const n = this.n;
    const width = 2 * n;
    const slopes = this.slopes;
    const w = this.w;
    const precision = Doubles.allocate(width * width);
    slopes.fit();
    for (let i = 0; i < width; i++) {
      w[i] = 0;
      precision[i * (width + 1)] = 1;
    }
    for (let k = 0; k < MOST_VALUES && this.weights[k] > 0; k++) {
      const z = this.values.from(k * (3 * n + 2));
      const weight = this.weights[k];
      slopes.slopesAt(z.from(width + 2), this.record);
      const error = z[width + 1] - z[width] / slopes.unit - dot(z, this.record, n);
      for (let i = 0; i < width; i++) if (z[i] != 0) addScaled(precision.from(i * width), weight * z[i], z, i + 1);
      addScaled(w, weight * error, z, width);
      spend(f64(n * n));
    }
    this.factor.factor(precision, width, 0);
    this.factor.solve(w);
    this.offset = 0;
    this.offset = this.origin[width + 1] - this.predict(this.origin, this.origin[width], this.record);
    spend(f64(width * width * width) / 12);
    release(position);
  }

  /** Sets the points' values, and writes a row of `gradients` for each. */
  evaluate(points: Table, gradients: Doubles): void {
    const climbs = this.climbs;
    const n = this.n;
    for (let first = 0; first < points.count; first += climbs.capacity) {
      const rows = min(climbs.capacity, points.count - first);
      for (let slot = 0; slot < rows; slot++) {
        climbs.aimAt(slot, 0);
        climbs.show(slot, points.scenario(first + slot));
      }
      this.surrogate.evaluate(rows, true);
      for (let slot = 0; slot < rows; slot++) {
        const point = points.scenario(first + slot);
        const gradient = gradients.from((first + slot) * n);
        this.describe(point, this.record);
        point[-1] = this.predict(this.record, climbs.heads.get(slot, 0), gradient);
        for (let j = 0; j < n; j++)
          gradient[j] = (gradient[j] + this.plainSlope(slot, j) / this.slopes.unit) / climbs.halfWidth[j];
      }
    }
    spend(f64(points.count) * (this.surrogate.costSteps + f64(n * n) / 2));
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
    return this.slopes.spread * sqrt(dot(z, z, width) + noise);
  }

  /** The cost at φ, where the surrogate gives `guess`. Writes the slopes of the correction alone, by u. */
  private predict(z: Doubles, guess: f64, gradient: Doubles): f64 {
    const n = this.n;
    const slopes = this.slopes;
    const w = this.w;
    slopes.slopesAt(z, gradient);
    const quadratic = (dot(z, gradient, n) + dot(z, slopes.central, n)) / 2;
    for (let j = 0; j < n; j++) gradient[j] += w[j] + 2 * w[n + j] * z[j];
    return this.offset + guess / slopes.unit + quadratic + dot(w, z, 2 * n);
  }

  /** Puts `record` in place of the value with the least weight. */
  private keep(weight: f64): void {
    const n = this.n;
    const weights = this.weights;
    let least = 0;
    for (let k = 1; k < MOST_VALUES; k++) if (weights[k] < weights[least]) least = k;
    if (weights[least] > weight) return;
    weights[least] = weight;
    const z = this.values.from(least * (3 * n + 2));
    setScaled(z, 1, this.record, 2 * n + 2);
    for (let j = 0; j < n; j++) z[2 * n + 2 + j] = this.origin[j] + z[j] / 2;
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
}
