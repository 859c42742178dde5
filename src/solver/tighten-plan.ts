// The master may leave a first-stage helper above its function's value wherever that does not raise the worst cost.
// A scenario that is not the worst can then look as if it were.
import { completePlan } from "../model/problem/lowering/written";
import { instanceColumns, userColumns } from "../model/problem/units";
import { Stopped } from "../numerics/budget";
import { NumericalError } from "../numerics/errors";
import { allowedGap, FEASIBILITY } from "../numerics/tolerances";
import { type Verdict, worstFirst } from "./adversary/types";
import type { Setting } from "./attempts";
import type { Outcome } from "./solve";

/** The same outcome, unless its plan costs less in its worst case once the helpers are at their least. */
export async function withTightPlan({ conditioned, context }: Setting, outcome: Outcome): Promise<Outcome> {
  const { instance, recourse, workspace } = context;
  const { best, strategy } = outcome;
  if (!best || !instance.problem.lowering?.recipes.length) return outcome;
  const plan = instanceColumns(instance, completePlan(conditioned.given, userColumns(instance, best.plan)));
  const { scenario } = best.worst;
  let tight = best;
  try {
    const cost = workspace.budget.unlimited(() => recourse.solve(plan, scenario).value);
    if (!(cost < best.worst.cost - allowedGap(cost, FEASIBILITY))) return outcome;
    tight = { ...best, plan, worst: { scenario, cost } };
    const query = { plan, known: [tight.worst], threshold: Infinity };
    const search = (): Promise<Verdict> => strategy.search(query, { couldBeLast: true, mustProve: true });
    const { findings } = await (outcome.stoppedBy ? workspace.budget.withGrace(search) : search());
    [tight.worst] = [tight.worst, ...findings.filter((finding) => finding.cost < Infinity)].sort(worstFirst);
  } catch (error) {
    if (!(error instanceof Stopped || error instanceof NumericalError)) throw error;
  }
  return { ...outcome, best: tight };
}
