// A small LP with a large pool of sparse rows, which enter a dense tableau only while they matter.
// Its bound is recomputed from the duals in the pool's own numbers (Neumaier and Shcherbina), so drift cannot falsify it.

import { clear, Doubles, dot, Ints, setScaled } from "../linalg/vectors";
import { create } from "../memory";
import { FAILED, INFEASIBLE, OPTIMAL } from "./status";
import { PIVOT_TOLERANCE, Tableau } from "./tableau";

const FEASIBILITY: f64 = 2e-9;
const DUAL_TOLERANCE: f64 = 1e-10;
// The tableau is rebuilt once the proven bound falls short of its objective, or x breaks one of its rows, by this share.
const BOUND_DRIFT: f64 = 1e-8;
const ROW_DRIFT: f64 = 1e-6;
const MOST_AT_ONCE: i32 = 64;
const MOST_ROUNDS: i32 = 2000;
/** A slack row leaves the tableau after this many solves. */
const IDLE_SOLVES: i32 = 8;

@unmanaged
export class CutLp {
  /** Its bounds are per column, then per row of the pool. */
  tableau: Tableau;
  /** Row i has the entries start[i] to start[i + 1] − 1. */
  start: Ints;
  column: Ints;
  value: Doubles;
  /** Per row: the last solve in which it was tight. */
  used: Ints;
  x: Doubles;
  /** The proven bound, and the multiply-adds spent. */
  result: Doubles;
  /** A constant that the objective leaves out. Drift is judged beside the whole. */
  constant: f64;

  private rowCapacity: i32;
  private included: Ints;
  private reducedCost: Doubles;
  private normal: Doubles;
  private violated: Ints;
  private excess: Doubles;
  private solves: i32;

  static create(width: i32, rows: i32, entries: i32): CutLp {
    const lp = create<CutLp>();
    lp.rowCapacity = 2 * (width + MOST_AT_ONCE);
    lp.tableau = Tableau.create(width, lp.rowCapacity, width + rows);
    lp.tableau.dualTolerance = DUAL_TOLERANCE;
    lp.tableau.isSteepest = true;
    lp.start = Ints.allocate(rows + 1);
    lp.column = Ints.allocate(entries);
    lp.value = Doubles.allocate(entries);
    lp.used = Ints.allocate(rows);
    lp.included = Ints.allocate(rows);
    lp.x = Doubles.allocate(width);
    lp.reducedCost = Doubles.allocate(width);
    lp.normal = Doubles.allocate(width);
    lp.result = Doubles.allocate(2);
    lp.violated = Ints.allocate(MOST_AT_ONCE);
    lp.excess = Doubles.allocate(MOST_AT_ONCE);
    return lp;
  }

  /**
   * Solves over the first `count` rows, or until the bound reaches `cutoff`. Unless `warm`, the costs and the earlier
   * rows may have changed. A stand-in for a missing bound gives OPTIMAL with a bound of −∞.
   */
  solve(count: i32, cutoff: f64, warm: bool): i32 {
    this.solves++;
    this.tableau.work = 0;
    let status = warm ? this.attempt(count, cutoff) : FAILED;
    if (status == FAILED) {
      this.tableau.reset(this.x);
      this.tableau.reprice();
      for (let i = 0; i < count; i++) this.included[i] = 0;
      status = this.attempt(count, cutoff);
      // Fresh values from the tableau shed the rounding that a stand-in bound leaves behind.
      if (status == FAILED) status = this.attempt(count, cutoff);
    }
    this.result[1] = this.tableau.work;
    return status;
  }

  private attempt(count: i32, cutoff: f64): i32 {
    const tableau = this.tableau;
    const width = tableau.width;
    tableau.restart();
    tableau.work += f64(width * tableau.rowCount) / 4;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const status = tableau.solve();
      if (status == INFEASIBLE) return this.isRefuted() ? INFEASIBLE : FAILED;
      if (status != OPTIMAL) return FAILED;
      tableau.read(this.x);
      const objective = dot(tableau.cost, this.x, width);
      const found = objective - BOUND_DRIFT * (1 + abs(objective)) >= cutoff ? 0 : this.findViolated(count);
      if (found < 0) return FAILED;
      if (found == 0) return this.finish(objective);
      if (tableau.rowCount + found > this.rowCapacity) this.dropSlackRows(0);
      for (let k = 0; k < found; k++) this.include(this.violated[k]);
    }
    return FAILED;
  }

  private finish(objective: f64): i32 {
    const tableau = this.tableau;
    const width = tableau.width;
    setScaled(this.reducedCost, 1, tableau.cost, width);
    let bound: f64 = 0;
    for (let j = 0; j < width; j++) {
      const i = tableau.nonbasic[j] - width;
      if (i < 0) continue;
      this.used[i] = this.solves;
      bound += this.priceRow(i, tableau.reducedCost[j]);
    }
    bound += this.priceColumns();
    this.result[0] = bound;
    this.dropSlackRows(IDLE_SOLVES);
    const drift = BOUND_DRIFT * (1 + abs(objective) + abs(this.constant));
    return bound >= objective - drift || tableau.isFarOut() ? OPTIMAL : FAILED;
  }

  /** Whether the tableau's stuck row is a Farkas certificate. */
  private isRefuted(): bool {
    const tableau = this.tableau;
    const width = tableau.width;
    const row = tableau.row(tableau.stuckRow);
    const basic = tableau.basic[tableau.stuckRow];
    const direction: f64 = tableau.basicValue[tableau.stuckRow] < tableau.lower[basic] ? 1 : -1;
    tableau.read(this.x);
    clear(this.reducedCost, width);
    let shortfall = basic >= width ? this.priceRow(basic - width, direction) : 0;
    for (let j = 0; j < width; j++) {
      const i = tableau.nonbasic[j] - width;
      if (i >= 0 && abs(row[j]) > PIVOT_TOLERANCE) shortfall += this.priceRow(i, -direction * row[j]);
    }
    return shortfall + this.priceColumns() > 0;
  }

  /** Takes row i times its dual out of the reduced costs, and returns its share of the bound. */
  private priceRow(i: i32, dual: f64): f64 {
    const variable = this.tableau.width + i;
    const side = dual > 0 ? this.tableau.lower[variable] : this.tableau.upper[variable];
    if (dual == 0 || !isFinite(side)) return 0;
    for (let e = this.start[i]; e < this.start[i + 1]; e++) this.reducedCost[this.column[e]] -= dual * this.value[e];
    return dual * side;
  }

  private priceColumns(): f64 {
    let sum: f64 = 0;
    for (let j = 0; j < this.tableau.width; j++) {
      const price = this.reducedCost[j];
      const side = price > 0 ? this.tableau.lower[j] : this.tableau.upper[j];
      sum += price * (abs(price) <= 10 * DUAL_TOLERANCE && !(abs(side) <= 1e3) ? this.x[j] : side);
    }
    return sum;
  }

  /** Lists the most violated rows and returns their number, or −1 if one of them is in the tableau already. */
  private findViolated(count: i32): i32 {
    const tableau = this.tableau;
    const width = tableau.width;
    const most = min(2 + width / 8, MOST_AT_ONCE);
    const x = this.x;
    let found = 0;
    for (let i = 0; i < count; i++) {
      const from = this.start[i];
      const to = this.start[i + 1];
      let sum: f64 = 0;
      if (to - from == width) sum = dot(this.value.from(from), x, width);
      else for (let e = from; e < to; e++) sum += this.value[e] * x[this.column[e]];
      const excess = max(tableau.lower[width + i] - sum, sum - tableau.upper[width + i]);
      if (excess <= FEASIBILITY * (1 + abs(sum))) continue;
      if (this.included[i]) {
        if (excess > ROW_DRIFT * (1 + abs(sum)) && !tableau.isFarOut()) return -1;
      } else if (found < most || excess > this.excess[most - 1]) {
        let at = found < most ? found++ : most - 1;
        for (; at > 0 && this.excess[at - 1] < excess; at--) {
          this.excess[at] = this.excess[at - 1];
          this.violated[at] = this.violated[at - 1];
        }
        this.excess[at] = excess;
        this.violated[at] = i;
      }
    }
    tableau.work += f64(this.start[count]) / 2 + 4 * f64(count);
    return found;
  }

  private include(i: i32): void {
    const width = this.tableau.width;
    clear(this.normal, width);
    for (let e = this.start[i]; e < this.start[i + 1]; e++) this.normal[this.column[e]] = this.value[e];
    this.tableau.addRow(width + i, this.normal);
    this.included[i] = 1;
    this.used[i] = this.solves;
  }

  private dropSlackRows(idleSolves: i32): void {
    const tableau = this.tableau;
    for (let r = tableau.rowCount - 1; r >= 0; r--) {
      const i = tableau.basic[r] - tableau.width;
      if (i < 0 || this.solves - this.used[i] < idleSolves) continue;
      this.included[i] = 0;
      tableau.dropRow(r);
    }
  }
}
