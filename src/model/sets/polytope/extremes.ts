// Minimises and maximises each coordinate of a polyhedron, by LPs that share one basis.

import type { Workspace } from "../../../numerics/engine";
import { InputError, NumericalError } from "../../../numerics/errors";
import { type Lp, PRIMAL_SIMPLEX } from "../../../numerics/lp";
import { clamp } from "../../../numerics/matrix";
import { ROUNDING, TIGHT } from "../../../numerics/tolerances";
import { emptySet, unboundedSet } from "../fields";
import type { Frame, Polytope } from "../types";
import { linearForm } from "./linear-form";
import { rowRounding } from "./membership";

/** A coordinate's name, for messages. */
export type Label = (j: number) => string;

export interface Extremes {
  lower: Float64Array;
  upper: Float64Array;
  /** The mean of the members that the LPs found. */
  mean: Float64Array;
}

export function solveExtremes(set: Polytope, frame: Frame, names: Label, workspace: Workspace): Extremes {
  try {
    return solveAsGiven(set, frame, names, workspace);
  } catch (error) {
    if (!(error instanceof InputError || error instanceof NumericalError)) throw error;
    // Far from 0, the rounding of its own numbers can leave a flat set just empty.
    const rows = set.rows.map((row) => {
      const slack = 4 * rowRounding(row, frame.origin);
      return { ...row, lower: row.lower - slack, upper: row.upper + slack };
    });
    return solveAsGiven({ ...set, rows }, frame, names, workspace);
  }
}

function solveAsGiven(set: Polytope, frame: Frame, names: Label, workspace: Workspace): Extremes {
  const lp = workspace.createLp();
  try {
    lp.setOptions({ presolve: "off", ...TIGHT });
    const { columns, rows } = linearForm(set, frame);
    lp.addColumns(columns);
    lp.addRows(rows);
    const status = lp.solve();
    if (status === "failed") throw new NumericalError("the set's constraints are too badly scaled to find a member");
    if (status !== "optimal") throw emptySet("no point meets all of its bounds and constraints");
    // Only the costs change from here on, so the basis stays feasible.
    lp.setOptions({ simplex_strategy: PRIMAL_SIMPLEX });
    return sweep(lp, set, frame, names);
  } finally {
    lp.dispose();
  }
}

function sweep(lp: Lp, set: Polytope, { origin, unit }: Frame, names: Label): Extremes {
  const lower = unit.map(() => Infinity);
  const upper = unit.map(() => -Infinity);
  const sum = unit.map(() => 0);
  let members = 0;
  const record = (): void => {
    const { colValue } = lp.solution();
    members++;
    for (let j = 0; j < set.dimension; j++) {
      const value = snap(origin[j] + colValue[j] * unit[j], set.lower[j], set.upper[j], ROUNDING * unit[j]);
      lower[j] = Math.min(lower[j], value);
      upper[j] = Math.max(upper[j], value);
      sum[j] += colValue[j];
    }
  };
  record();
  for (const cost of [1, -1]) {
    for (let j = 0; j < set.dimension; j++) {
      // A member seen at the stated bound shows that the bound is tight.
      if (cost > 0 ? lower[j] === set.lower[j] : upper[j] === set.upper[j]) continue;
      lp.setCosts(j, [cost]);
      const status = lp.solve();
      if (status === "unbounded") throw unboundedSet(`${names(j)} has no ${cost > 0 ? "lower" : "upper"} bound`);
      if (status !== "optimal") throw new NumericalError(`the set is too badly scaled to bound ${names(j)}`);
      record();
      lp.setCosts(j, [0]);
    }
  }
  return { lower, upper, mean: origin.map((value, j) => value + (sum[j] / members) * unit[j]) };
}

function snap(value: number, low: number, high: number, rounding: number): number {
  return value - low <= rounding ? low : high - value <= rounding ? high : clamp(value, low, high);
}
