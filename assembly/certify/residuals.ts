// Checks a point against the problem as the user wrote it. A row's residual is measured by the terms that are not 0 at
// that point, once constants, offsets and the integers' values are folded in, so that no large number excuses it.

import { Doubles } from "../linalg/vectors";
import { create } from "../memory";
import { Instance } from "../problem/instance";
import { FEASIBILITY, LEAST_FEASIBILITY, USER_ROUNDING } from "../tolerances";

export enum Breach {
  None,
  BelowMin,
  AboveMax,
  NotWhole,
}

/** What a constraint may be missed by, given the sizes of its terms: as they matter, as written, and its unit. */
function allowance(folded: f64, written: f64, unit: f64): f64 {
  const least = max(FEASIBILITY * min(unit, 1), LEAST_FEASIBILITY * unit);
  return max(FEASIBILITY * folded, least) + USER_ROUNDING * written;
}

@unmanaged
export class Residuals {
  given: Instance;
  /** How the solve measured the columns and the rows. */
  columnShift: Doubles;
  columnScale: Doubles;
  rowScale: Doubles;
  /** The user's values. */
  z: Doubles;
  /** After `measureObjective`: its minimised value, and the sizes of its terms as they matter and as written. */
  sums: Doubles;
  /** Per slot, in the scenario. */
  private values: Doubles;
  private sizes: Doubles;

  static create(given: Instance, columnShift: Doubles, columnScale: Doubles, rowScale: Doubles): Residuals {
    const residuals = create<Residuals>();
    residuals.given = given;
    residuals.columnShift = columnShift;
    residuals.columnScale = columnScale;
    residuals.rowScale = rowScale;
    residuals.z = Doubles.allocate(given.columnCount);
    residuals.sums = Doubles.allocate(3);
    residuals.values = given.perSlot();
    residuals.sizes = given.perSlot();
    return residuals;
  }

  /** Takes the user's scenario. */
  load(scenario: Doubles): void {
    this.given.evaluate(scenario, this.values, this.sizes);
  }

  hold(): bool {
    for (let j = 0; j < this.given.columnCount; j++) if (this.breachOf(j) != Breach.None) return false;
    for (let i = 0; i < this.given.rowCount; i++) if (this.missOf(i) != 0) return false;
    return true;
  }

  breachOf(j: i32): Breach {
    const given = this.given;
    const value = this.z[j];
    const allowed = allowance(abs(value - this.columnShift[j]), abs(value), this.columnScale[j]);
    const slack = given.integer[j] ? min(allowed, FEASIBILITY) : allowed;
    if (!(value >= given.lower[j] - slack)) return Breach.BelowMin;
    if (value > given.upper[j] + slack) return Breach.AboveMax;
    return given.integer[j] && !(isFinite(value) && value == floor(value)) ? Breach.NotWhole : Breach.None;
  }

  /** By how much a row is missed, or 0 if it holds as closely as it must. */
  missOf(i: i32): f64 {
    const given = this.given;
    const sums = this.clearSums();
    this.add(given.rowConstantSlot + i, 1, 0);
    let folded: f64 = 0;
    for (let e = given.rowStart[i]; e < given.rowStart[i + 1]; e++) {
      const j = given.rowColumn[e];
      this.add(e, this.z[j], 0);
      if (!given.integer[j]) folded += abs(this.values[e] * this.moved(j));
    }
    const by = max(given.lower[given.columnCount + i] - sums[0], sums[0] - given.upper[given.columnCount + i]);
    return by <= allowance(folded, sums[2], 1 / this.rowScale[i]) ? 0 : by;
  }

  measureObjective(): Doubles {
    const given = this.given;
    const z = this.z;
    this.clearSums();
    this.add(given.constantSlot, 1, 0);
    for (let j = 0; j < given.columnCount; j++) this.add(given.costSlot + j, z[j], this.moved(j));
    for (let k = 0; k < given.quadraticCount; k++) {
      const first = given.quadraticFirst[k];
      const second = given.quadraticSecond[k];
      this.add(given.quadraticSlot + k, z[first] * z[second], this.moved(first) * this.moved(second));
    }
    return this.sums;
  }

  private moved(j: i32): f64 {
    return this.z[j] - this.columnShift[j];
  }

  private clearSums(): Doubles {
    this.sums[0] = this.sums[1] = this.sums[2] = 0;
    return this.sums;
  }

  private add(slot: i32, factor: f64, movedFactor: f64): void {
    const size = this.sizes[slot];
    this.sums[0] += this.values[slot] * factor;
    this.sums[1] += size * abs(movedFactor);
    this.sums[2] += size * abs(factor);
  }
}
