import { countRecourseEntries, findVarying, transposeRecourse } from "../../src/portable/shape";
import { Ints } from "../linalg/vectors";
import { create } from "../memory";
import { Instance } from "../problem/instance";

// The kernel is dense in the free columns. Past these sizes its memory and time lose to a sparse solver.
const MOST_QP_COLUMNS: i32 = 600;
const MOST_LP_COLUMNS: i32 = 10_000;
const MOST_TABLEAU_ENTRIES: i32 = 400_000;

/** What an instance's second stage looks like. elimination.ts fills in the fields from `pivotCount` on. */
@unmanaged
export class Structure {
  instance: Instance;
  /** Per row: its first entry in a recourse column. */
  firstRecourseEntry: Ints;
  /** 1 for each slot, and each row, that depends on ξ. */
  slotVaries: Ints;
  rowVaries: Ints;
  /** Whether a recourse variable's coefficient in a row does. */
  matrixVaries: bool;
  /** Whether the objective multiplies two recourse variables. */
  isQuadratic: bool;
  hasIntegers: bool;
  /** Recourse column j is in the rows columnRow[k], as columnEntry[k], for k from columnStart[j] to before the next. */
  columnStart: Ints;
  columnRow: Ints;
  columnEntry: Ints;

  /** Equalities in triangular order: pivotRow[k] gives the variable at pivotEntry[k] from free and earlier ones. */
  pivotCount: i32;
  pivotRow: Ints;
  pivotEntry: Ints;
  /** Per constraint: 1 for those rows, and for the columns that they give. */
  isPivot: Ints;
  /** Whether some equalities have no such order, and stay constraints. */
  hasLeftovers: bool;
  /** Per constraint: 1 if ξ can push it against its limit. The margin loosens and tightens these, and no others. */
  isExposed: Ints;

  static create(instance: Instance): Structure {
    const structure = create<Structure>();
    structure.instance = instance;
    structure.findShape();
    for (let k = 0; k < instance.quadraticCount; k++) {
      if (instance.quadraticFirst[k] >= instance.planCount) structure.isQuadratic = true;
    }
    for (let j = instance.planCount; j < instance.columnCount; j++) {
      if (instance.integer[j]) structure.hasIntegers = true;
    }
    return structure;
  }

  get freeCount(): i32 {
    return this.instance.columnCount - this.instance.planCount - this.pivotCount;
  }

  get suitsKernel(): bool {
    const free = this.freeCount;
    // Rows and the eliminated columns' bounds, or all bounds once an equality is left over.
    const constraints = this.instance.rowCount - this.instance.firstStageRows + (this.hasLeftovers ? free : 0);
    if (this.isQuadratic) return free <= MOST_QP_COLUMNS;
    return free <= MOST_LP_COLUMNS && free * min(free, constraints) <= MOST_TABLEAU_ENTRIES;
  }

  pivotColumn(k: i32): i32 {
    return this.instance.rowColumn[this.pivotEntry[k]];
  }

  /** The column of a row's one recourse entry, if it has only one and that is not eliminated; or else −1. */
  onlyFreeColumn(row: i32): i32 {
    const e = this.firstRecourseEntry[row];
    if (e != this.instance.rowStart[row + 1] - 1) return -1;
    return this.isPivot[this.instance.rowColumn[e]] ? -1 : this.instance.rowColumn[e];
  }

  private findShape(): void {
    const instance = this.instance;
    const first = Ints.allocate(instance.rowCount);
    this.firstRecourseEntry = first;
    this.slotVaries = Ints.allocate(instance.constantSlot + 1);
    this.rowVaries = Ints.allocate(instance.rowCount);
    this.matrixVaries = findVarying(instance, instance.planCount, this.slotVaries, this.rowVaries, first) > 0;
    const entries = countRecourseEntries(instance, first);
    this.columnStart = Ints.allocate(instance.columnCount + 2);
    this.columnRow = Ints.allocate(entries);
    this.columnEntry = Ints.allocate(entries);
    transposeRecourse(instance, first, this.columnStart, this.columnRow, this.columnEntry);
  }
}
