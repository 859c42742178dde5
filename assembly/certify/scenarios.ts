import { Context } from "../adversary/context";
import { Table } from "../adversary/findings";
import { Doubles, isZero, setScaled } from "../linalg/vectors";
import { breathe } from "../task";

const MOST_SCENARIOS: i32 = 24;
const MOST_ROWS: i32 = 50 * MOST_SCENARIOS;

/**
 * A few members of the set in which a tolerance would most likely have hidden that a plan fails: the last that were
 * found, and those at which a side of a row is tightest while the columns `z` stay as they are.
 */
export function hardScenarios(context: Context, z: Doubles, found: Table): Table {
  const instance = context.evaluator.structure.instance;
  const hard = Table.create(MOST_SCENARIOS, context.n);
  for (let k = max(found.count - MOST_SCENARIOS / 2, 0); k < found.count; k++) hard.add(found.scenario(k), 0);
  const slope = context.vector();
  const member = context.vector();
  const stride = (instance.rowCount - instance.firstStageRows + MOST_ROWS - 1) / MOST_ROWS;
  for (let i = instance.firstStageRows; i < instance.rowCount && hard.count < MOST_SCENARIOS; i += stride) {
    breathe();
    instance.rowSlope(i, z, slope);
    if (isZero(slope, context.n)) continue;
    for (let sign: f64 = 1; sign >= -1; sign -= 2) {
      if (!isFinite((sign > 0 ? instance.upper : instance.lower)[instance.columnCount + i])) continue;
      setScaled(member, sign, slope, context.n);
      context.support(member, member);
      let k = 0;
      while (k < hard.count && !context.isWithin(hard.scenario(k), member, 0)) k++;
      if (k == hard.count) hard.add(member, 0);
    }
  }
  return hard;
}
