import type { RotatedCone } from "../../numerics/interior";
import type { LpColumn, LpRow } from "../../numerics/lp";

/** Columns and rows that are to be added to a program together. */
export class Draft {
  readonly columns: LpColumn[] = [];
  readonly rows: LpRow[] = [];
  readonly cones: RotatedCone[] = [];
  /** Rows that the cones imply, for a solver that takes no cones. */
  readonly tangents: LpRow[] = [];

  /** `firstColumn`: how many the program has now. */
  constructor(private readonly firstColumn: number) {}

  /** Returns the index that the column will have. */
  addColumn(column: LpColumn): number {
    return this.firstColumn + this.columns.push(column) - 1;
  }

  addRows(rows: readonly LpRow[]): void {
    for (const row of rows) this.rows.push(row);
  }

  append({ columns, rows, cones }: Pick<Draft, "columns" | "rows" | "cones">): void {
    for (const column of columns) this.columns.push(column);
    this.addRows(rows);
    for (const cone of cones) this.cones.push(cone);
  }
}
