// Checks a point against the problem as the user wrote it, with assembly/certify/residuals.ts.
import { columnName } from "../../model/problem/describe";
import { quote } from "../../model/text/quote";
import type { Core } from "../../numerics/core";
import type { Conditioned } from "../conditioning";
import { uploadInstance } from "../recourse/loaded";

interface ResidualExports {
  residualsCreate(given: number, columnShift: number, columnScale: number, rowScale: number): number;
  residualsLoad(residuals: number, z: number, scenario: number): void;
  residualsBreach(residuals: number, column: number): number;
  residualsMiss(residuals: number, row: number): number;
}

export interface Residuals {
  /** The bounds and integrality that are broken, as messages. */
  bounds: string[];
  /** A label is such as `constraint "balance"`. */
  rows: { label: string; by: number }[];
}

/** The address of a `Residuals` in the core. */
export function createResiduals(core: Core, { given, instance }: Pick<Conditioned, "given" | "instance">): number {
  const [shift, column, row] = [instance.columnShift, instance.columnScale, instance.rowScale].map((array) =>
    core.upload(array),
  );
  return core.exports<ResidualExports>().residualsCreate(uploadInstance(core, given), shift, column, row);
}

/** For the user's values `z` in the user's scenario. With only a plan and no scenario, for the first stage. */
export function residualsOf(
  core: Core,
  { given, instance }: Pick<Conditioned, "given" | "instance">,
  z: Float64Array,
  scenario?: Float64Array,
): Residuals {
  const { problem, lower, upper } = given;
  const exports = core.exports<ResidualExports>();
  const position = core.mark();
  const point = new Float64Array(lower.length);
  point.set(z);
  const address = createResiduals(core, { given, instance });
  exports.residualsLoad(address, core.upload(point), core.upload(scenario ?? given.origin));

  const bounds: string[] = [];
  for (let j = 0; j < z.length; j++) {
    const breach = exports.residualsBreach(address, j);
    if (breach === 0) continue;
    const reasons = [`is below its min, ${lower[j]}`, `is above its max, ${upper[j]}`, "is not a whole number"];
    bounds.push(`${columnName(problem, j)} ${reasons[breach - 1]}`);
  }
  const rows: Residuals["rows"] = [];
  for (let i = 0; i < (scenario ? problem.rows.count : problem.rows.firstStageCount); i++) {
    const by = exports.residualsMiss(address, i);
    if (by !== 0) rows.push({ label: `constraint ${quote(problem.rows.names[i])}`, by });
  }
  core.release(position);
  return { bounds, rows };
}
