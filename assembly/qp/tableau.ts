// minimise costᵀ v  such that  lower ≤ [v; A v] ≤ upper,  by the dual simplex method on a dense condensed tableau.
//
// Variable k is v[k] when k < width, and else a row's value. Rows come and go, so each brings its own number.
// A nonbasic variable with no reduced cost may rest between its bounds.

import { addScaled, clamp, clear, Doubles, dot, Ints, setScaled } from "../linalg/vectors";
import { create } from "../memory";
import { FAILED, INFEASIBLE, OPTIMAL } from "./status";

const PRIMAL_TOLERANCE: f64 = 1e-9;
export const PIVOT_TOLERANCE: f64 = 1e-9;
/** Stands in for a missing bound that a cost presses against. An answer that still rests on it is not optimal. */
const FAR: f64 = 1e6;

@unmanaged
export class Tableau {
  width: i32;
  rowCount: i32;
  /** Per variable. */
  lower: Doubles;
  upper: Doubles;
  /** Per element of v. */
  cost: Doubles;
  dualTolerance: f64;
  /** Chooses the leaving row by steepest edge, which takes fewer and dearer pivots. */
  isSteepest: bool;

  // Per column of the tableau, then per row of it.
  nonbasic: Ints;
  nonbasicValue: Doubles;
  reducedCost: Doubles;
  basic: Ints;
  basicValue: Doubles;
  /** After INFEASIBLE: the row that no column can bring within its bounds. */
  stuckRow: i32;
  /** Since the last `reset`. */
  pivots: i32;
  /** Multiply-adds, roughly, since the caller last zeroed it. */
  work: f64;

  /** basicValue = entries · nonbasicValue */
  private entries: Doubles;
  /** How far each nonbasic variable can rise and fall. */
  private roomUp: Doubles;
  private roomDown: Doubles;
  private candidates: Ints;

  static create(width: i32, rowCapacity: i32, variables: i32): Tableau {
    const tableau = create<Tableau>();
    tableau.width = width;
    tableau.lower = Doubles.allocate(variables);
    tableau.upper = Doubles.allocate(variables);
    tableau.cost = Doubles.allocate(width);
    tableau.nonbasic = Ints.allocate(width);
    tableau.nonbasicValue = Doubles.allocate(width);
    tableau.reducedCost = Doubles.allocate(width);
    tableau.basic = Ints.allocate(rowCapacity);
    tableau.basicValue = Doubles.allocate(rowCapacity);
    tableau.entries = Doubles.allocate(rowCapacity * width);
    tableau.roomUp = Doubles.allocate(width);
    tableau.roomDown = Doubles.allocate(width);
    tableau.candidates = Ints.allocate(width);
    return tableau;
  }

  /** Drops every row, and rests at v. */
  reset(v: Doubles): void {
    for (let j = 0; j < this.width; j++) this.nonbasic[j] = j;
    setScaled(this.nonbasicValue, 1, v, this.width);
    this.rowCount = 0;
    this.pivots = 0;
  }

  /** Takes in new costs. */
  reprice(): void {
    this.express(this.cost, this.reducedCost);
  }

  /** Takes in new bounds: puts each nonbasic variable where its reduced cost wants it. */
  restart(): void {
    for (let j = 0, width = this.width; j < width; j++) {
      const lower = this.lower[this.nonbasic[j]];
      const upper = this.upper[this.nonbasic[j]];
      const cost = this.reducedCost[j];
      if (abs(cost) <= this.dualTolerance) {
        const before = this.nonbasicValue[j];
        this.rest(j, clamp(abs(before) < FAR / 2 ? before : 0, lower, upper));
      } else if (isFinite(cost > 0 ? lower : upper)) this.rest(j, cost > 0 ? lower : upper);
      else {
        this.rest(j, clamp(0, lower, upper) - copysign(FAR, cost));
        (cost > 0 ? this.roomDown : this.roomUp)[j] = 0;
      }
    }
    for (let r = 0; r < this.rowCount; r++) this.basicValue[r] = dot(this.row(r), this.nonbasicValue, this.width);
  }

  /** Adds the row normalᵀ v as `variable`, whose bounds are set. */
  addRow(variable: i32, normal: Doubles): void {
    const row = this.row(this.rowCount);
    this.express(normal, row);
    this.basic[this.rowCount] = variable;
    this.basicValue[this.rowCount++] = dot(row, this.nonbasicValue, this.width);
  }

  /** Drops a row whose own variable is the basic one. The last row takes its place. */
  dropRow(r: i32): void {
    const last = --this.rowCount;
    setScaled(this.row(r), 1, this.row(last), this.width);
    this.basic[r] = this.basic[last];
    this.basicValue[r] = this.basicValue[last];
  }

  solve(): i32 {
    for (let left = 200 + 30 * this.rowCount + this.width; left > 0; left--) {
      const r = this.leavingRow();
      if (r < 0) return OPTIMAL;
      const variable = this.basic[r];
      const target = clamp(this.basicValue[r], this.lower[variable], this.upper[variable]);
      const j = this.enteringColumn(r, target);
      this.stuckRow = r;
      if (j < 0) return INFEASIBLE;
      this.pivot(r, j, target);
    }
    return FAILED;
  }

  /** Writes v, moved exactly within its bounds: a large coefficient would magnify what the tolerance lets pass. */
  read(v: Doubles): void {
    const width = this.width;
    for (let j = 0; j < width; j++) if (this.nonbasic[j] < width) v[this.nonbasic[j]] = this.nonbasicValue[j];
    for (let r = 0; r < this.rowCount; r++) {
      const j = this.basic[r];
      if (j < width) v[j] = clamp(this.basicValue[r], this.lower[j], this.upper[j]);
    }
  }

  /** Whether a stand-in bound has been in use, and has cost the values some digits. */
  isFarOut(): bool {
    for (let j = 0; j < this.width; j++) if (abs(this.nonbasicValue[j]) >= FAR / 2) return true;
    return false;
  }

  row(r: i32): Doubles {
    return this.entries.from(r * this.width);
  }

  /** A linear form in v, written in the nonbasic variables. */
  private express(form: Doubles, out: Doubles): void {
    const width = this.width;
    clear(out, width);
    for (let j = 0; j < width; j++) if (this.nonbasic[j] < width) out[j] = form[this.nonbasic[j]];
    for (let r = 0; r < this.rowCount; r++) {
      if (this.basic[r] < width && form[this.basic[r]] != 0) addScaled(out, form[this.basic[r]], this.row(r), width);
    }
  }

  private rest(j: i32, value: f64): void {
    this.nonbasicValue[j] = value;
    this.roomUp[j] = this.upper[this.nonbasic[j]] - value;
    this.roomDown[j] = value - this.lower[this.nonbasic[j]];
  }

  private leavingRow(): i32 {
    let worst = -1;
    let largest: f64 = 0;
    for (let r = 0; r < this.rowCount; r++) {
      const value = this.basicValue[r];
      const excess = abs(value - clamp(value, this.lower[this.basic[r]], this.upper[this.basic[r]]));
      if (excess <= largest || excess <= PRIMAL_TOLERANCE * (1 + abs(value))) continue;
      const score = this.isSteepest ? excess / sqrt(1 + dot(this.row(r), this.row(r), this.width)) : excess;
      if (score <= largest) continue;
      worst = r;
      largest = score;
    }
    return worst;
  }

  /**
   * The long-step ratio test. Columns come in groups whose ratios tie within the tolerance. A group that cannot bring
   * row r to its target flips to its other bounds; in the one that can, the largest entry is the pivot.
   */
  private enteringColumn(r: i32, target: f64): i32 {
    const row = this.row(r);
    const candidates = this.candidates;
    const reducedCost = this.reducedCost;
    const direction: f64 = target > this.basicValue[r] ? 1 : -1;
    let count = 0;
    for (let j = 0, width = this.width; j < width; j++) {
      if (abs(row[j]) > PIVOT_TOLERANCE && this.room(j, direction * row[j]) > 0) candidates[count++] = j;
    }
    while (count > 0) {
      let limit: f64 = Infinity;
      for (let k = 0; k < count; k++) {
        const j = candidates[k];
        if (abs(reducedCost[j]) + this.dualTolerance < limit * abs(row[j])) {
          limit = (abs(reducedCost[j]) + this.dualTolerance) / abs(row[j]);
        }
      }
      // The group goes to the end of the list, from `count` to `end`.
      const end = count;
      let best = -1;
      for (let k = count - 1; k >= 0; k--) {
        const j = candidates[k];
        if (abs(reducedCost[j]) > limit * abs(row[j]) * (1 + 1e-15)) continue;
        candidates[k] = candidates[--count];
        candidates[count] = j;
        if (best < 0 || abs(row[j]) > abs(row[best])) best = j;
      }
      if (best < 0) return -1;
      const entering = this.flipGroup(r, target, best, count, end);
      if (entering >= 0) return entering;
    }
    return -1;
  }

  /** Flips as many of a group as row r needs. Returns the column that can finish the job, or −1 with all flipped. */
  private flipGroup(r: i32, target: f64, best: i32, from: i32, to: i32): i32 {
    const row = this.row(r);
    const direction: f64 = target > this.basicValue[r] ? 1 : -1;
    const reachOfBest = this.reach(best, direction * row[best], target);
    let unflipped = false;
    for (let k = from; k < to; k++) {
      const j = this.candidates[k];
      const missing = abs(target - this.basicValue[r]);
      if (missing <= reachOfBest) return best;
      if (j == best) continue;
      if (this.reach(j, direction * row[j], target) < missing) this.flip(j, direction * row[j]);
      else if (abs(row[j]) >= 0.1 * abs(row[best])) return j;
      else unflipped = true;
    }
    if (unflipped || abs(target - this.basicValue[r]) <= reachOfBest) return best;
    this.flip(best, direction * row[best]);
    return -1;
  }

  private room(j: i32, sign: f64): f64 {
    return sign > 0 ? this.roomUp[j] : this.roomDown[j];
  }

  /** How far column j can move the leaving row, with that row's tolerance added. */
  private reach(j: i32, entry: f64, target: f64): f64 {
    return abs(entry) * this.room(j, entry) + PRIMAL_TOLERANCE * (1 + abs(target));
  }

  private flip(j: i32, sign: f64): void {
    const value = sign > 0 ? this.upper[this.nonbasic[j]] : this.lower[this.nonbasic[j]];
    const change = value - this.nonbasicValue[j];
    for (let r = 0; r < this.rowCount; r++) this.basicValue[r] += change * this.row(r)[j];
    this.rest(j, value);
  }

  private pivot(r: i32, j: i32, target: f64): void {
    const width = this.width;
    const row = this.row(r);
    const inverse = 1 / row[j];
    const change = (target - this.basicValue[r]) * inverse;
    row[j] = -1;
    setScaled(row, -inverse, row, width);
    for (let other = 0; other < this.rowCount; other++) {
      if (other == r) continue;
      const entries = this.row(other);
      const factor = entries[j];
      entries[j] = 0;
      if (abs(factor) < 1e-14) continue;
      this.basicValue[other] += change * factor;
      addScaled(entries, factor, row, width);
      this.work += f64(width / 4);
    }
    const cost = this.reducedCost[j];
    this.reducedCost[j] = 0;
    // The ratio test lets a cost pass 0 by the tolerance. A small pivot would magnify that, so it counts as 0.
    if (cost * change > 0 || abs(cost) > 10 * this.dualTolerance) addScaled(this.reducedCost, cost, row, width);

    const entering = this.nonbasic[j];
    this.basicValue[r] = this.nonbasicValue[j] + change;
    this.nonbasic[j] = this.basic[r];
    this.basic[r] = entering;
    this.rest(j, target);
    this.pivots++;
    this.work += f64(6 * (width + this.rowCount));
  }
}
