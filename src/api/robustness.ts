import { withFlatRules } from "../model/problem/lowering/rules";
import { userColumns, userCost } from "../model/problem/units";
import type { FiniteSet } from "../model/sets/finite/compile";
import { Stopped } from "../numerics/budget";
import { NumericalError } from "../numerics/errors";
import type { Attempt } from "../solver/attempts";
import type { Outcome } from "../solver/solve";
import { byName } from "./by-name";
import { assessJob, type Job, solveJob } from "./job";
import type { Robustness, SolveSettings } from "./schema";
import { Units } from "./units";

/** The robust plan beside the plan for the nominal scenario alone. Undefined if a limit comes first. */
export async function priceOfRobustness(
  job: Job,
  { context, certificate: { solution } }: Attempt<Outcome>,
  settings: SolveSettings,
): Promise<Robustness | undefined> {
  const { nominal, dimension } = job.set;
  const point: FiniteSet = { kind: "finite", dimension, lower: nominal, upper: nominal, nominal, points: [nominal] };
  const alone = await solveJob(
    { ...job, given: withFlatRules(job.given), set: point, model: undefined },
    { seed: settings.seed, tolerance: settings.tolerance },
  );
  const { status, solution: best } = alone.certificate;
  if (status === "limit") return undefined;
  const units = new Units(alone.context.instance);
  const worst = best && (await assessJob(job, userColumns(alone.context.instance, best.plan), settings, 0));
  if (worst?.certificate.status === "limit") return undefined;
  const nominalCost = best ? userCost(alone.context.instance, best.worst.cost) : -Infinity;
  const price = (solution ? userCost(context.instance, solution.worst.cost) : Infinity) - nominalCost;
  try {
    return {
      nominalScenario: byName(job.given.problem.uncertain, nominal),
      nominalPlan: best && units.plan(best.plan),
      nominalObjective: best && units.cost(best.worst.cost),
      nominalPlanWorstCase:
        worst && new Units(worst.context.instance).cost(worst.certificate.solution?.worst.cost ?? Infinity),
      robustPlanNominal:
        solution &&
        new Units(context.instance).cost(context.recourse.solve(solution.plan, context.oracle.set.nominal).value),
      price: Number.isFinite(price) ? Math.max(price, 0) : null,
    };
  } catch (error) {
    if (error instanceof Stopped || error instanceof NumericalError) return undefined;
    throw error;
  }
}
