import { rowValue } from "../../src/portable/slots";
import { Doubles, duplicate, isZero, setScaled } from "../linalg/vectors";
import { List, newList } from "../list";
import { create } from "../memory";
import { breathe, Request, spend } from "../task";
import { Context } from "./context";
import { Finding } from "./findings";

/** Its value is the excess. */
@unmanaged
class Violation extends Finding {
  /** The constraint has no recourse variable that could mend it. */
  isStatic: bool;

  isLikelier(excess: f64, isStatic: bool): bool {
    return this.isStatic == isStatic ? this.value >= excess : this.isStatic;
  }
}

/**
 * The members that most break an inequality while the recourse stays as it is in `scenario`: at most `count`, the
 * likeliest to leave no recourse first. For a constraint that is affine in ξ and has no recourse, this check is exact.
 */
export function violatedRows(context: Context, plan: Doubles, scenario: Doubles, count: i32): List<Finding> {
  const evaluator = context.evaluator;
  const instance = evaluator.structure.instance;
  evaluator.solve(Request.Cost, plan, scenario);
  const values = instance.perSlot();
  instance.evaluate(scenario, values, null);
  const scratch = Doubles.allocate(2 * context.n);
  const found = newList<Violation>();
  for (let i = instance.firstStageRows; i < instance.rowCount; i++) {
    breathe();
    checkRow(context, i, scenario, values, scratch, found, count);
  }
  return changetype<List<Finding>>(found);
}

function checkRow(
  context: Context,
  i: i32,
  scenario: Doubles,
  values: Doubles,
  slope: Doubles,
  found: List<Violation>,
  count: i32,
): void {
  const structure = context.evaluator.structure;
  const instance = structure.instance;
  const n = context.n;
  const isStatic = structure.firstRecourseEntry[i] == instance.rowStart[i + 1];
  if (instance.isEquality(i) && !isStatic) return;
  spend(f64(100 + 2 * n));
  instance.rowSlope(i, context.evaluator.z, slope);
  if (isZero(slope, n)) return;
  const value = rowValue(instance, values, context.evaluator.z, i);
  const target = slope.from(n);
  for (let sign: f64 = 1; sign >= -1; sign -= 2) {
    const c = instance.columnCount + i;
    const room = sign > 0 ? instance.upper[c] - value : value - instance.lower[c];
    if (room == Infinity) continue;
    setScaled(target, sign, slope, n);
    const excess = sign * context.rise(slope, scenario, context.support(target, target)) - room;
    if (excess > 1e-9) rank(found, count, target, n, excess, isStatic);
  }
}

function rank(found: List<Violation>, count: i32, target: Doubles, n: i32, excess: f64, isStatic: bool): void {
  if (found.length < count) {
    const fresh = create<Violation>();
    fresh.scenario = duplicate(target, n);
    found.push(fresh);
  } else if (found[count - 1].isLikelier(excess, isStatic)) return;
  let at = found.length - 1;
  const violation = found[at];
  for (; at > 0 && !found[at - 1].isLikelier(excess, isStatic); at--) found[at] = found[at - 1];
  found[at] = violation;
  violation.value = excess;
  violation.isStatic = isStatic;
  setScaled(violation.scenario, 1, target, n);
}
