// If a binary z = 0 holds all of a row's variables at 0, then  a · y ≤ b  may be written  a · y ≤ b z.  That changes no
// cost where z is whole, and raises it where z is a fraction: a half-open site gets half its capacity, not all of it.
import { constantParts } from "../../../model/problem/evaluate";
import type { Instance } from "../../../model/problem/types";
import { indices } from "../../../numerics/vector";
import type { SearchContext } from "../../adversary/types";
import { derive } from "../../recourse/derive";
import { createRecourse } from "../../recourse/recourse";
import { shapeOf } from "../../recourse/shape";
import type { Recourse } from "../../recourse/types";

/** The recourse with every such row rewritten. The context's own, if there is none. */
export function withSwitchedRows({ instance, workspace, recourse }: SearchContext): Recourse {
  const values = constantParts(instance);
  const switches = switchesOfRows(instance, values, switchesOfColumns(instance, values));
  return switches.size === 0 ? recourse : createRecourse(rewritten(instance, values, switches), workspace);
}

/** A row written as  sign · (its terms) ≤ room. */
interface Limit {
  sign: number;
  room: number;
}

/** Null unless the row is certain and has one limit. */
function limitOf(instance: Instance, values: Float64Array, i: number): Limit | null {
  const { problem, rowLower, rowUpper } = instance;
  if (shapeOf(problem).rowVaries[i] || Number.isFinite(rowLower[i]) === Number.isFinite(rowUpper[i])) return null;
  const sign = Number.isFinite(rowUpper[i]) ? 1 : -1;
  return { sign, room: sign * ((sign > 0 ? rowUpper[i] : rowLower[i]) - values[problem.slots.rowConstant + i]) };
}

/** Per recourse column, the binaries that hold it at 0: by a row  a · y ≤ M z  with a > 0 and y ≥ 0. */
function switchesOfColumns(instance: Instance, values: Float64Array): Map<number, number[]> {
  const { problem, lower, upper } = instance;
  const { rows, integer } = problem;
  const { firstRecourseEntry } = shapeOf(problem);
  const switches = new Map<number, number[]>();
  for (let i = rows.firstStageCount; i < rows.count; i++) {
    const limit = limitOf(instance, values, i);
    const z = rows.column[rows.start[i]];
    if (limit?.room !== 0 || firstRecourseEntry[i] !== rows.start[i] + 1) continue;
    if (!integer[z] || lower[z] !== 0 || upper[z] !== 1) continue;
    const entries = indices(rows.start[i + 1] - firstRecourseEntry[i], firstRecourseEntry[i]);
    if (!entries.every((e) => limit.sign * values[e] > 0 && lower[rows.column[e]] === 0)) continue;
    for (const e of entries) switches.set(rows.column[e], [...(switches.get(rows.column[e]) ?? []), z]);
  }
  return switches;
}

function switchesOfRows(
  instance: Instance,
  values: Float64Array,
  ofColumns: Map<number, number[]>,
): Map<number, number> {
  const { rows } = instance.problem;
  const switches = new Map<number, number>();
  for (let i = rows.firstStageCount; i < rows.count && ofColumns.size > 0; i++) {
    const columns = rows.column.subarray(rows.start[i], rows.start[i + 1]);
    const z = ofColumns.get(columns[0])?.find((z) => columns.every((j) => ofColumns.get(j)?.includes(z)));
    if (z !== undefined && (limitOf(instance, values, i)?.room ?? 0) > 0) switches.set(i, z);
  }
  return switches;
}

function rewritten(instance: Instance, values: Float64Array, switches: Map<number, number>): Instance {
  const [rowLower, rowUpper] = [instance.rowLower.slice(), instance.rowUpper.slice()];
  const leading = new Map<number, { column: number; value: number }>();
  for (const [i, column] of switches) {
    const { sign, room } = limitOf(instance, values, i) as Limit;
    leading.set(i, { column, value: -sign * room });
    (sign > 0 ? rowUpper : rowLower)[i] = values[instance.problem.slots.rowConstant + i];
  }
  return derive({ ...instance, rowLower, rowUpper }, { leading });
}
