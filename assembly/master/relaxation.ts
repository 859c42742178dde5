// minimise θ  such that  the first stage's own constraints and all cuts hold. Its bound is the master's.

import { copy } from "../linalg/matrix";
import { Doubles } from "../linalg/vectors";
import { List, newList } from "../list";
import { create } from "../memory";
import { Instance } from "../problem/instance";
import { CutLp } from "../qp/cut-lp";
import { spend } from "../task";
import { Cut, writeRow } from "./cut";

const SPARE_ROWS: i32 = 32;

@unmanaged
export class Relaxation {
  private instance: Instance;
  private lp: CutLp;
  private cuts: List<Cut>;
  private capacity: i32;
  private rowCount: i32;
  /** θ is measured from the first cost that was met, so that a large constant costs no digits. */
  private level: f64;
  private hasLevel: bool;

  static create(instance: Instance): Relaxation {
    const relaxation = create<Relaxation>();
    relaxation.instance = instance;
    relaxation.cuts = newList<Cut>();
    return relaxation;
  }

  /** After an optimal solve: −∞ while the cuts leave a direction open. */
  get bound(): f64 {
    return this.level + this.lp.result[0];
  }

  get plan(): Doubles {
    return this.lp.x;
  }

  add(cut: Cut): void {
    if (cut.isCost && !this.hasLevel) {
      this.level = cut.cost;
      this.hasLevel = true;
    }
    this.cuts.push(cut);
  }

  solve(): i32 {
    const wanted = this.instance.firstStageRows + this.cuts.length;
    const isWarm = wanted < this.capacity;
    if (!isWarm) this.renew(2 * wanted + SPARE_ROWS);
    while (this.rowCount < wanted) this.appendRow();
    this.lp.constant = this.level;
    const status = this.lp.solve(wanted, Infinity, isWarm);
    spend(500 + this.lp.result[1]);
    return status;
  }

  private renew(capacity: i32): void {
    const instance = this.instance;
    const n = instance.planCount;
    this.lp = CutLp.create(n + 1, capacity, capacity * (n + 1));
    this.capacity = capacity;
    this.rowCount = 0;
    const tableau = this.lp.tableau;
    copy(tableau.lower, instance.lower, n);
    copy(tableau.upper, instance.upper, n);
    tableau.lower[n] = -Infinity;
    tableau.upper[n] = Infinity;
    tableau.cost[n] = 1;
  }

  private appendRow(): void {
    const instance = this.instance;
    const lp = this.lp;
    const width = instance.planCount + 1;
    const i = this.rowCount++;
    const row = lp.value.from(i * width);
    lp.start[i + 1] = (i + 1) * width;
    for (let j = 0; j < width; j++) lp.column[i * width + j] = j;
    if (i < instance.firstStageRows) {
      const constant = writeRow(instance, i, row);
      lp.tableau.lower[width + i] = instance.lower[instance.columnCount + i] - constant;
      lp.tableau.upper[width + i] = instance.upper[instance.columnCount + i] - constant;
      return;
    }
    const cut = this.cuts[i - instance.firstStageRows];
    copy(row, cut.slope, width - 1);
    row[width - 1] = cut.isCost ? -1 : 0;
    lp.tableau.lower[width + i] = -Infinity;
    lp.tableau.upper[width + i] = (cut.isCost ? this.level : 0) - cut.offset;
  }
}
