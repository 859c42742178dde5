// Which form of the master suits a problem.

import { evaluateSlots } from "../../model/problem/evaluate";
import { slotDegree } from "../../model/problem/structure";
import type { CompiledProblem, Instance } from "../../model/problem/types";
import { obstacleToRules } from "../adversary/exact/conditions";
import { subjectOf } from "../adversary/exact/method";
import type { SearchContext } from "../adversary/types";
import { shapeOf } from "../recourse/shape";

const MOST_NEWTON_COLUMNS = 64;
const MOST_NEWTON_ROWS = 200;
/** With linear recourse and more columns than these, cuts take longer than copies in HiGHS. */
const MOST_LINEAR = { plan: 8, recourse: 200 };
/** The tree's tableau is dense: this many columns take about 90 MB. A host with capped memory gets a fifth. */
const MOST_TREE_COLUMNS = 2000;
/** Cuts alone place a continuous plan well only in few dimensions. */
const MOST_CONTINUOUS_TREE_COLUMNS = 100;
/** A cut is only as good as the duals behind it, and beside larger numbers than this they are too rough. */
const LARGEST_TREE_NUMBER = 2 ** 20;
const MANY_INTEGERS = 200;
const LARGE_MILP = 5e5;
const LARGE_RECOURSE = 1000;
const TYPICAL_COPIES = 4;
/** Of the tangents that hold up a square. */
const ENTRIES_PER_PRODUCT = 20;

/** Whether the master in the core is for this problem, if its recourse fits the kernel. */
export function hasNewtonForm(problem: CompiledProblem): boolean {
  const { firstStage, recourse, integer, rows, lowering } = problem;
  if (rows.firstStageCount > MOST_NEWTON_ROWS || integer.includes(1)) return false;
  if (isCurved(problem)) return firstStage.length <= MOST_NEWTON_COLUMNS;
  return !lowering && firstStage.length <= MOST_LINEAR.plan && recourse.length <= MOST_LINEAR.recourse;
}

const isCurved = ({ quadratic, firstStage }: CompiledProblem): boolean =>
  quadratic.second.some((j) => j >= firstStage.length);

/** The same for an instance. With linear recourse, copies are surer of delicate numbers, and can dualise a row. */
export const prefersNewton = (instance: Instance, isPlain: boolean): boolean =>
  hasNewtonForm(instance.problem) && (isCurved(instance.problem) || (isPlain && !hasRowToDualise(instance)));

export const suitsNewton = ({ instance, recourse }: SearchContext, isPlain = false): boolean =>
  recourse.route === "kernel" && prefersNewton(instance, isPlain);

export function suitsTree({ instance, oracle, workspace }: SearchContext): boolean {
  const { firstStage, recourse, integer } = instance.problem;
  const continuous = firstStage.filter((_, j) => !integer[j]).length;
  const most = workspace.host.instances ? MOST_TREE_COLUMNS / 5 : MOST_TREE_COLUMNS;
  const fits = firstStage.length <= most && continuous <= MOST_CONTINUOUS_TREE_COLUMNS;
  if (!fits || isLargeMilp(instance) || recourse.length === 0 || integer.includes(1, firstStage.length)) return false;
  const numbers = evaluateSlots(instance, oracle.set.nominal).subarray(0, instance.problem.slots.constant);
  return numbers.every((value) => Math.abs(value) <= LARGEST_TREE_NUMBER) && !hasRowToDualise(instance);
}

/** Whether copies would be the bottleneck from the start. */
export function startsWithTree({ problem: { integer, recourse } }: Instance): boolean {
  return integer.includes(1) || recourse.length >= LARGE_RECOURSE;
}

/** Whether the plan has so many integers that heuristics should go before a MILP. */
export function hasManyIntegers({ problem: { firstStage, integer } }: Instance): boolean {
  return firstStage.filter((_, j) => integer[j]).length >= MANY_INTEGERS && !integer.includes(1, firstStage.length);
}

/** Benders needs about a cut per variable of the plan, and each costs a recourse solve. Here copies are the cheaper. */
export function isLargeMilp(instance: Instance): boolean {
  const { firstStage, recourse } = instance.problem;
  return hasManyIntegers(instance) && firstStage.length * recourse.length >= LARGE_MILP;
}

/** Whether a corner of the set's bounding box says much about the whole set. */
export function suitsFirstPlan(context: SearchContext): boolean {
  const { instance } = context;
  return isLargeMilp(instance) && !hasRowToDualise(instance) && !obstacleToRules(subjectOf(context));
}

/** A row without recourse in which ξ multiplies the plan. */
function hasRowToDualise(instance: Instance): boolean {
  const { rows } = instance.problem;
  const { firstRecourseEntry } = shapeOf(instance.problem);
  for (let i = rows.firstStageCount; i < rows.count; i++) {
    if (firstRecourseEntry[i] < rows.start[i + 1]) continue;
    for (let e = rows.start[i]; e < rows.start[i + 1]; e++) if (slotDegree(instance, e) > 0) return true;
  }
  return false;
}

/** Roughly the work of one extensive master in HiGHS, fitted to the benchmarks' models. */
export function workOfExtensive({ problem }: Instance): number {
  const { rows, integer, quadratic } = problem;
  const ofPlan = rows.start[rows.firstStageCount];
  const size =
    ofPlan +
    TYPICAL_COPIES *
      (rows.column.length - ofPlan + rows.count - rows.firstStageCount + ENTRIES_PER_PRODUCT * quadratic.first.length);
  return integer.includes(1) ? 300 + 2.5e-3 * size ** 1.5 : 100 + 2e-4 * size ** 1.5;
}
