import { withFlatRules } from "../model/problem/lowering/rules";
import { rescaledColumns, userColumns, userCost } from "../model/problem/units";
import type { FiniteSet } from "../model/sets/finite/compile";
import { Stopped } from "../numerics/budget";
import { NumericalError } from "../numerics/errors";
import type { SearchContext } from "../solver/adversary/types";
import type { Certified } from "../solver/attempts";
import { byName } from "./by-name";
import { assessJob, type Job, solveJob } from "./job";
import type { Robustness, SolveSettings } from "./schema";
import { Units } from "./units";

/** The robust plan beside the plan for the nominal scenario alone. Undefined if a limit comes first. */
export async function priceOfRobustness(
  job: Job,
  { context, certificate: { solution } }: Certified,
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
      robustPlanNominal: solution && costAtNominal(context, solution.plan, alone.context),
      price: Number.isFinite(price) ? Math.max(price, 0) : null,
    };
  } catch (error) {
    if (error instanceof Stopped || error instanceof NumericalError) return undefined;
    throw error;
  }
}

/** A solve that ran whole in the core has left no recourse solver, but its problem is that of the nominal solve. */
function costAtNominal(
  own: Certified["context"] | SearchContext,
  plan: Float64Array,
  nominal: SearchContext,
): number | null {
  const { instance, recourse, oracle } = "recourse" in own ? own : nominal;
  const there = instance === own.instance ? plan : rescaledColumns(plan, own.instance, instance);
  return new Units(instance).cost(recourse.solve(there, oracle.set.nominal).value);
}
