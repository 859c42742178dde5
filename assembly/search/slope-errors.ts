// A quadratic in u whose gradient, a + B u, is fitted to the errors in the surrogate's slopes. A solve gives n of those,
// so a few dozen solves show how the names act together, among the points that a search visits.

import { Cholesky } from "../linalg/cholesky";
import { addScaled, Doubles, dot, setScaled } from "../linalg/vectors";
import { create, mark, release } from "../memory";
import { spend } from "../task";

/** Added to the variance of u, so that a direction in which it hardly moves gets no curvature. */
const SHRINKAGE: f64 = 0.2;

@unmanaged
export class SlopeErrors {
  /** Of the surrogate's values, in costs. */
  unit: f64;
  /** The sine of the angle between the surrogate's gradients and the exact ones. 1 from a right angle on. */
  mismatch: f64;
  /** The root mean square of the error in a slope. */
  spread: f64;
  /** a: the slopes at u = 0. */
  central: Doubles;
  private n: i32;
  /** The rows of B, each followed by its error's weighted sum. */
  private fitted: Doubles;
  /** Weighted sums of x (u, 1)ᵀ, where x is (u, 1), the exact slopes, the guessed ones; then of the slopes' three products. */
  private sums: Doubles;

  static create(n: i32): SlopeErrors {
    const errors = create<SlopeErrors>();
    errors.n = n;
    errors.central = Doubles.allocate(n);
    errors.fitted = Doubles.allocate(n * (n + 1));
    errors.sums = Doubles.allocate((3 * n + 1) * (n + 1) + 3);
    return errors;
  }

  private get products(): Doubles {
    return this.sums.from((3 * this.n + 1) * (this.n + 1));
  }

  fade(factor: f64): void {
    setScaled(this.sums, factor, this.sums, (3 * this.n + 1) * (this.n + 1) + 3);
  }

  /** `record` is u, 1, the exact slopes and the guessed ones. */
  observe(record: Doubles, weight: f64): void {
    const n = this.n;
    const exact = record.from(n + 1);
    const guess = exact.from(n);
    const products = this.products;
    for (let i = 0; i <= 3 * n; i++) addScaled(this.sums.from(i * (n + 1)), weight * record[i], record, n + 1);
    products[0] += weight * dot(exact, exact, n);
    products[1] += weight * dot(guess, guess, n);
    products[2] += weight * dot(exact, guess, n);
  }

  fit(): void {
    const n = this.n;
    const products = this.products;
    const size = sqrt(products[0] * products[1]);
    const isDefined = size > 0 && isFinite(size);
    const cosine = isDefined ? max(products[2], 0) / size : 0;
    this.unit = isDefined ? sqrt(products[1] / products[0]) : 1;
    this.mismatch = sqrt(max(0, 1 - cosine * cosine));
    this.spread = this.mismatch * sqrt(products[0] / (this.sums[n * (n + 2)] * f64(n)));
    this.fitCurvature();
    spend(f64(n * n * n));
  }

  /** Under a budget most of `u` is 0. */
  slopesAt(u: Doubles, out: Doubles): void {
    const n = this.n;
    setScaled(out, 1, this.central, n);
    for (let j = 0; j < n; j++) if (u[j] != 0) addScaled(out, u[j], this.fitted.from(j * (n + 1)), n);
  }

  /**
   * With C the shrunk covariance of u, a regression of each slope on u gives A, which is B in the directions that u has
   * moved in. As in Powell's symmetric Broyden update, symmetry supplies the rest: B is the symmetric part of A + SHRINKAGE C⁻¹ A.
   */
  private fitCurvature(): void {
    const position = mark();
    const n = this.n;
    const pitch = n + 1;
    const fitted = this.fitted;
    const totals = this.sums.from(n * pitch);
    const mean = Doubles.allocate(n);
    const work = Doubles.allocate(n * n);
    const covariance = Cholesky.create(n);
    setScaled(mean, 1 / totals[n], totals, n);
    for (let j = 0; j < n; j++) {
      setScaled(work.from(j * n), 1, this.sums.from(j * pitch), n);
      addScaled(work.from(j * n), -totals[j], mean, n);
      work[j * pitch] += SHRINKAGE;
    }
    covariance.factor(work, n, 0);
    for (let j = 0; j < n; j++) {
      const row = fitted.from(j * pitch);
      setScaled(row, 1, totals.from((1 + j) * pitch), pitch);
      addScaled(row, -1 / this.unit, totals.from((1 + n + j) * pitch), pitch);
      addScaled(row, -row[n], mean, n);
      covariance.solve(row);
      for (let k = 0; k < n; k++) work[k * n + j] = row[k];
    }
    for (let j = 0; j < n; j++) {
      covariance.solve(work.from(j * n));
      addScaled(fitted.from(j * pitch), SHRINKAGE, work.from(j * n), n);
    }
    for (let j = 0; j < n; j++) {
      const row = fitted.from(j * pitch);
      for (let k = j + 1; k < n; k++) row[k] = fitted[k * pitch + j] = (row[k] + fitted[k * pitch + j]) / 2;
      this.central[j] = row[n] / totals[n] - dot(row, mean, n);
    }
    release(position);
  }
}
