import { clamp, Doubles, Ints } from "../linalg/vectors";
import { create } from "../memory";
import { Limits } from "./limits";

const MOST_STEPS: i32 = 30;
/** Steps in a row that change next to nothing, after which the guess stands. */
const CALM_STEPS: i32 = 2;
const LOOSE_PER_STEP: i32 = 32;
/** The same where the start is the answer for a scenario nearby. */
const LOOSE_PER_STEP_NEARBY: i32 = 256;

/**
 * Guesses which free columns end at a bound, from the last answer and some spectral projected-gradient steps. A step
 * costs two sparse sweeps, far less than a wrong guess does in dense algebra. Only speed depends on it.
 */
@unmanaged
export class BoundGuess {
  private limits: Limits;
  private value: Doubles;
  private held: Ints;
  private change: Doubles;
  private previousGradient: Doubles;
  private stepLength: f64;

  static create(limits: Limits, value: Doubles, held: Ints): BoundGuess {
    const guess = create<BoundGuess>();
    guess.limits = limits;
    guess.value = value;
    guess.held = held;
    guess.change = Doubles.allocate(limits.sweeps.model.freeCount);
    guess.previousGradient = Doubles.allocate(limits.sweeps.model.freeCount);
    guess.stepLength = 1e-2;
    return guess;
  }

  /** Writes `value` into z. */
  place(): void {
    const sweeps = this.limits.sweeps;
    const z = sweeps.z;
    const freeColumn = sweeps.model.freeColumn;
    for (let j = 0, count = sweeps.model.freeCount; j < count; j++) z[freeColumn[j]] = this.value[j];
    sweeps.expand();
  }

  /** Updates `value` and `held`, and leaves the sweeps priced there. Returns the work done. */
  improve(isNear: bool): f64 {
    const limits = this.limits;
    const model = limits.sweeps.model;
    for (let j = 0; j < model.freeCount; j++) {
      const wanted = this.held[j] == 0 ? this.value[j] : this.held[j] > 0 ? limits.lower[j] : limits.upper[j];
      this.value[j] = clamp(wanted, limits.lower[j], limits.upper[j]);
    }
    this.price();
    // Many loose columns make a wrong guess dear, and at a first solve every column is loose.
    const patience = CALM_STEPS + this.looseCount() / (isNear ? LOOSE_PER_STEP_NEARBY : LOOSE_PER_STEP);
    let calm = this.hold() <= 1 ? CALM_STEPS : 0;
    let steps = 0;
    // The steps know nothing of the outer constraints, so they mislead when some are active.
    for (; limits.activeCount == 0 && steps < MOST_STEPS && calm < patience && this.descend(steps); steps++) {
      calm = this.hold() <= 1 ? calm + 1 : 0;
    }
    return f64(steps + 1) * limits.sweeps.size;
  }

  private looseCount(): i32 {
    let count = 0;
    for (let j = 0; j < this.limits.sweeps.model.freeCount; j++) count += i32(this.held[j] == 0);
    return count;
  }

  private price(): void {
    this.place();
    this.limits.pullLagrangian(true);
  }

  /** Holds the columns that the gradient presses against a bound, and counts the changes. */
  private hold(): i32 {
    const limits = this.limits;
    const gradient = limits.sweeps.gradient;
    const freeColumn = limits.sweeps.model.freeColumn;
    let changes = 0;
    for (let j = 0, count = limits.sweeps.model.freeCount; j < count; j++) {
      const slope = gradient[freeColumn[j]];
      const value = this.value[j];
      let side = 0;
      if (value == limits.lower[j] && (slope > 0 || value == limits.upper[j])) side = 1;
      else if (value == limits.upper[j] && slope < 0) side = -1;
      changes += i32(side != this.held[j]);
      this.held[j] = side;
    }
    return changes;
  }

  /** One step with a Barzilai-Borwein length. False, with nothing changed, if there is nowhere to go. */
  private descend(step: i32): bool {
    const limits = this.limits;
    const gradient = limits.sweeps.gradient;
    const freeColumn = limits.sweeps.model.freeColumn;
    const count = limits.sweeps.model.freeCount;
    let squared: f64 = 0;
    for (let j = 0; j < count; j++) {
      const slope = gradient[freeColumn[j]];
      const next = clamp(this.value[j] - this.stepLength * slope, limits.lower[j], limits.upper[j]);
      this.change[j] = next - this.value[j];
      this.previousGradient[j] = slope;
      this.value[j] = next;
      squared += this.change[j] * this.change[j];
    }
    if (squared == 0) return false;
    this.price();
    let curvature: f64 = 0;
    let turned: f64 = 0;
    for (let j = 0; j < count; j++) {
      if (this.change[j] == 0) continue;
      const difference = gradient[freeColumn[j]] - this.previousGradient[j];
      curvature += this.change[j] * difference;
      turned += difference * difference;
    }
    // The long and the short length in turn. The cap keeps a flat direction from throwing the point far away.
    if (curvature > 0) this.stepLength = min(step & 1 ? squared / curvature : curvature / turned, 1e4);
    return true;
  }
}
