// Continuation from a stretched set: ascend Q(ξ₀ + s (ξ − ξ₀)) over the set, as s falls to 1.
// A plan that barely copes sheds load only at a few vertices, and no slope within the set points to them. Stretching
// widens each such place, and the ascent follows it back.

import { NumericalError } from "../../../numerics/errors";
import type { Slopes } from "../../recourse/types";
import { obstacleToLinearity } from "../exact/conditions";
import type { Subject } from "../exact/method";
import { monotonicityOf } from "../exact/monotonicity";
import { supportAscent } from "../support-ascent";
import type { SearchContext } from "../types";

const STRETCHES = [1.6, 1.3, 1.1];
/** With fewer names, the usual starts reach most vertices. */
const MANY_NAMES = 16;

export function suitsStretching(subject: Subject): boolean {
  return (
    subject.set.dimension >= MANY_NAMES && subject.instance.problem.recourse.length > 0 && !obstacleToLinearity(subject)
  );
}

/** Members to climb from, without end. Each leans the way of `scenario`'s slopes, or in turn any way. */
export function* stretchedStarts(
  context: SearchContext,
  plan: Float64Array,
  scenario: Float64Array,
): Generator<Float64Array> {
  const { oracle, recourse, random, instance } = context;
  const { lower, upper } = oracle.set;
  const { up, down } = monotonicityOf(instance, plan);
  const slope = recourse.solve(plan, scenario).scenarioGradient.slice();
  for (let count = 0; ; count++) {
    const signOf = (j: number): number => {
      if (up[j] !== down[j]) return up[j] ? 1 : -1;
      return (count % 2 === 0 ? slope[j] : random.normal()) < 0 ? -1 : 1;
    };
    let member: Float64Array = slope.map((_, j) => (signOf(j) * random.uniform()) / (upper[j] - lower[j] || 1));
    oracle.support(member, member);
    for (const stretch of STRETCHES.slice((count >> 1) % 2)) member = ascend(context, plan, member, stretch);
    yield member;
  }
}

/** Where the stretched set has no recourse, the margin leads. */
function ascend(
  { oracle, recourse }: SearchContext,
  plan: Float64Array,
  start: Float64Array,
  stretch: number,
): Float64Array {
  const { nominal } = oracle.set;
  const stretched = (member: Float64Array): Float64Array =>
    member.map((value, j) => nominal[j] + stretch * (value - nominal[j]));
  let infeasible: Float64Array | undefined;
  const cost = (member: Float64Array): Slopes => {
    const solution = recourse.solve(plan, stretched(member));
    if (solution.value === Infinity) infeasible = member;
    return solution;
  };
  try {
    const highest = supportAscent(oracle, cost, start);
    return infeasible
      ? supportAscent(oracle, (member) => recourse.margin(plan, stretched(member)), infeasible)
      : highest;
  } catch (error) {
    if (error instanceof NumericalError) return start;
    throw error;
  }
}
