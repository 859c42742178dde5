// The linear recourse of one plan: min cost(y, δ) over lower ≤ A y + S δ ≤ upper and bounds on y, with δ = ξ − base.
// What the plan fixes is gone, and so is every side of a row that cannot bind.
import { evaluateSlots, objectiveValue, rowValue } from "../../../../model/problem/evaluate";
import { costSlope, rowSlope } from "../../../../model/problem/structure";
import type { Instance } from "../../../../model/problem/types";
import type { UncertaintySet } from "../../../../model/sets/types";
import { concat, indices } from "../../../../numerics/vector";

/** values · y[columns] + slopes · δ[names] */
export interface LinearForm {
  columns: number[];
  values: number[];
  names: number[];
  slopes: number[];
}

export interface LinearRow extends LinearForm {
  lower: number;
  upper: number;
}

export interface RecourseLp {
  cost: LinearForm;
  constant: number;
  rows: LinearRow[];
  /** Of every recourse variable. No form names one whose bounds are equal. */
  lower: Float64Array;
  upper: Float64Array;
  /** Appends the values of any variables that this LP adds to a recourse. */
  complete?(y: Float64Array): Float64Array;
}

/** Rows with no recourse variable are left out: they have their own check. */
export function recourseLpOf(
  instance: Instance,
  plan: Float64Array,
  base: Float64Array,
  set: UncertaintySet,
): RecourseLp {
  const { problem } = instance;
  const nx = plan.length;
  const values = evaluateSlots(instance, base);
  const [lower, upper] = [instance.lower.slice(nx), instance.upper.slice(nx)];
  const z = concat(plan, new Float64Array(lower.length));
  const all = rowsOf(instance, values, plan, z);
  const isBound = ({ columns, names }: LinearRow): boolean => columns.length === 1 && names.length === 0;
  for (const row of all) if (isBound(row)) narrow(lower, upper, row);

  const free = indices(lower.length).filter((j) => lower[j] < upper[j]);
  for (const j of lower.keys()) if (lower[j] === upper[j]) z[nx + j] = lower[j];
  const rows = all.flatMap((row) => {
    if (isBound(row)) return [];
    const reduced = withoutFixed(row, lower, upper);
    const [least, most] = rangeOf(reduced, lower, upper, base, set);
    if (least >= reduced.lower && most <= reduced.upper) return [];
    if (reduced.lower === reduced.upper) return [reduced];
    return [
      {
        ...reduced,
        lower: least >= reduced.lower ? -Infinity : reduced.lower,
        upper: most <= reduced.upper ? Infinity : reduced.upper,
      },
    ];
  });
  const columns = free.filter((j) => values[problem.slots.cost + nx + j] !== 0);
  const cost = {
    columns,
    values: columns.map((j) => values[problem.slots.cost + nx + j]),
    ...sparse(costSlope(instance, plan)),
  };
  return { cost, constant: objectiveValue(problem, values, z), rows, lower, upper };
}

function rowsOf(instance: Instance, values: Float64Array, plan: Float64Array, z: Float64Array): LinearRow[] {
  const { rows } = instance.problem;
  const nx = plan.length;
  return indices(rows.count - rows.firstStageCount, rows.firstStageCount).flatMap((i) => {
    const ofRecourse = indices(rows.start[i + 1] - rows.start[i], rows.start[i]).filter((e) => rows.column[e] >= nx);
    if (ofRecourse.length === 0) return [];
    const entries = ofRecourse.filter((e) => values[e] !== 0);
    const fixed = rowValue(instance.problem, values, z, i);
    return {
      columns: entries.map((e) => rows.column[e] - nx),
      values: entries.map((e) => values[e]),
      ...sparse(rowSlope(instance, i, plan)),
      lower: instance.rowLower[i] - fixed,
      upper: instance.rowUpper[i] - fixed,
    };
  });
}

function sparse(slope: Float64Array): Pick<LinearForm, "names" | "slopes"> {
  const names: number[] = [];
  for (let k = 0; k < slope.length; k++) if (slope[k] !== 0) names.push(k);
  return { names, slopes: names.map((k) => slope[k]) };
}

/** The plan has a recourse in some scenario, so bounds that cross do so by rounding. */
function narrow(lower: Float64Array, upper: Float64Array, row: LinearRow): void {
  const [[j], [value]] = [row.columns, row.values];
  const ends = [row.lower / value, row.upper / value];
  lower[j] = Math.min(Math.max(lower[j], Math.min(...ends)), upper[j]);
  upper[j] = Math.max(Math.min(upper[j], Math.max(...ends)), lower[j]);
}

function withoutFixed(row: LinearRow, lower: Float64Array, upper: Float64Array): LinearRow {
  const isFree = (k: number): boolean => lower[row.columns[k]] < upper[row.columns[k]];
  const fixed = row.values.reduce((sum, value, k) => (isFree(k) ? sum : sum + value * lower[row.columns[k]]), 0);
  return {
    ...row,
    columns: row.columns.filter((_, k) => isFree(k)),
    values: row.values.filter((_, k) => isFree(k)),
    lower: row.lower - fixed,
    upper: row.upper - fixed,
  };
}

function rangeOf(
  form: LinearForm,
  lower: Float64Array,
  upper: Float64Array,
  base: Float64Array,
  set: UncertaintySet,
): [number, number] {
  let [least, most] = [0, 0];
  const add = (value: number, low: number, high: number): void => {
    least += value * (value > 0 ? low : high);
    most += value * (value > 0 ? high : low);
  };
  for (const [k, j] of form.columns.entries()) add(form.values[k], lower[j], upper[j]);
  for (const [k, j] of form.names.entries()) add(form.slopes[k], set.lower[j] - base[j], set.upper[j] - base[j]);
  return [least, most];
}
