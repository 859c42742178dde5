// A first plan for a large integer master. Under a budget, a plan must bear trouble wherever it strikes, and copies
// show that only a few places at a time. So this plans for one point outside the set, with trouble everywhere at once.
import { monotonicityOf } from "../adversary/exact/monotonicity";
import type { SearchContext } from "../adversary/types";
import { ExtensiveProgram } from "./program";
import { cleaned } from "./rows";

/** The shares of the way from the member to the corner that are tried, until one has a plan. */
const REACHES = [1, 1 / 2];

/** `noteBound` gets a lower bound on the robust optimum, before the longer work begins. */
export function firstPlan(
  context: SearchContext,
  member: Float64Array,
  noteBound: (bound: number) => void,
): Float64Array | null {
  const { instance } = context;
  const nx = instance.problem.firstStage.length;
  const relaxed = withCopyAt(context, member, (program) => program.solveRelaxed());
  if (!relaxed) return null;
  noteBound(relaxed.value);
  const fractional = relaxed.columns.slice(0, nx);
  const corner = worstCorner(context, fractional, member);
  for (const reach of REACHES) {
    const point = member.map((value, j) => value + reach * (corner[j] - value));
    const solution = withCopyAt(context, point, (program) => program.solveByDiving());
    if (solution) return cleaned(instance, solution.columns, nx);
  }
  return null;
}

/** Of the set's bounding box. A name that can hurt both ways follows its slope at `member`. */
function worstCorner(
  { instance, recourse, oracle }: SearchContext,
  plan: Float64Array,
  member: Float64Array,
): Float64Array {
  const { lower, upper } = oracle.set;
  const { up, down } = monotonicityOf(instance, plan);
  const slope = recourse.solve(plan, member).scenarioGradient;
  return member.map((_, j) => ((up[j] === down[j] ? slope[j] >= 0 : up[j]) ? upper[j] : lower[j]));
}

function withCopyAt<T>(context: SearchContext, point: Float64Array, solve: (program: ExtensiveProgram) => T): T {
  const program = new ExtensiveProgram(context, false);
  try {
    program.write((draft) => program.formulation.addCopy(point, draft));
    return solve(program);
  } finally {
    program.dispose();
  }
}
