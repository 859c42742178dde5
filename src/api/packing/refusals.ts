// Why core.wasm cannot solve a problem by itself.

import { hasUncertainQuadratic } from "../../model/problem/convexity";
import { columnName, objectivePath } from "../../model/problem/describe";
import { formatCount } from "../../model/problem/limits";
import type { CompiledProblem } from "../../model/problem/types";
import { quote } from "../../model/text/quote";
import type { Core } from "../../numerics/core";
import { InputError } from "../../numerics/errors";
import { sameVector } from "../../numerics/vector";
import { MOST_FIRST_STAGE_ROWS, MOST_PLAN_COLUMNS, MOST_TIED_COLUMNS } from "../../portable/limits";
import type { Conditioned } from "../../solver/conditioning";
import { LoadedInstance } from "../../solver/recourse/loaded";

const refusal = (path: (string | number)[], reason: string): InputError =>
  new InputError(path, `${reason}; core.wasm cannot solve that by itself, but the library and the solve command can`);

/** Whether the parameters can make the objective's products lose convexity in a way that its squares do not show. */
export function hasParametricProducts({ quadratic, slots, terms, template }: CompiledProblem): boolean {
  const [from, to] = [terms.start[slots.quadratic], terms.start[slots.constant]];
  return !sameVector(quadratic.first, quadratic.second) && template.coefficient.entry.some((t) => t >= from && t < to);
}

export function checkForm(problem: CompiledProblem): void {
  const { firstStage, integer, rows, lowering } = problem;
  if (lowering) {
    throw refusal([], "the problem has a function of its variables, a quadratic constraint or a decision rule");
  }
  const whole = integer.indexOf(1);
  if (whole >= 0) {
    const name = columnName(problem, whole);
    throw refusal(
      [whole < firstStage.length ? "firstStage" : "recourse", name],
      `${quote(name)} is an integer variable`,
    );
  }
  if (firstStage.length > MOST_PLAN_COLUMNS) {
    throw refusal(["firstStage"], `there are more than ${MOST_PLAN_COLUMNS} first-stage variables`);
  }
  if (rows.firstStageCount > MOST_FIRST_STAGE_ROWS) {
    const limit = formatCount(MOST_FIRST_STAGE_ROWS);
    throw refusal(["constraints"], `more than ${limit} constraints are on the first stage alone`);
  }
  if (hasUncertainQuadratic(problem)) {
    throw refusal(objectivePath(problem), "an uncertain name multiplies a product of two variables");
  }
  if (integer.length > MOST_TIED_COLUMNS && hasParametricProducts(problem)) {
    const limit = formatCount(MOST_TIED_COLUMNS);
    throw refusal(
      objectivePath(problem),
      `a parameter multiplies a product of variables, of which there are over ${limit}`,
    );
  }
}

/** The core scales other parameters' numbers as these were scaled, but it can neither centre them nor cut a big-M. */
export function checkNumbers({ given, instance, unrestricted }: Conditioned, core: Core): void {
  const { problem } = given;
  const far = (name: string): string =>
    `${quote(name)} is far from 0 beside its own changes (declare its difference from a value nearby in its place)`;
  const uncertain = instance.origin.findIndex(Boolean);
  if (uncertain >= 0) throw refusal(["uncertain"], far(problem.uncertain[uncertain]));
  const column = instance.columnShift.findIndex(Boolean);
  if (column >= 0) throw refusal([], far(columnName(problem, column)));
  const { rows, slots, terms } = problem;
  for (let i = 0; i < rows.count; i++) {
    const [from, to] = [terms.start[slots.rowConstant + i], terms.start[slots.rowConstant + i + 1]];
    const scaled = given.coefficient.subarray(from, to).map((value) => value * instance.rowScale[i]);
    if (sameVector(scaled, instance.coefficient.subarray(from, to))) continue;
    throw refusal(["constraints", rows.names[i]], "an uncertain name's coefficient is a big-M");
  }
  if (unrestricted) throw refusal(["constraints"], "a constraint has a big-M");
  if (!new LoadedInstance(instance, core).suitsKernel) {
    throw refusal(["recourse"], "the recourse is too large for a dense solver");
  }
}
