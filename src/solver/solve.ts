import type { LoadedModel } from "../learning/model";
import type { Instance } from "../model/problem/types";
import { Stopped, type StopReason } from "../numerics/budget";
import { NumericalError } from "../numerics/errors";
import { ABSOLUTE_GAP } from "../numerics/tolerances";
import { cuttingPlanes } from "./adversary/exact/cutting-planes";
import type { SearchContext, SearchWarmStart } from "./adversary/types";
import { Bounds, type Candidate, type Entry } from "./bounds";
import { BranchAndPrice, suitsBranchAndPrice } from "./branch-and-price";
import { runCcg } from "./ccg";
import type { Claim } from "./certify/types";
import { createContext } from "./context";
import { InOutStabilisation } from "./in-out";
import { Master, type MasterOptions } from "./master";
import type { NewtonStart } from "./master/benders";
import { directionsOf, withoutObjective } from "./rays";
import { type Progress, resume } from "./resume";
import { salvagePlan } from "./salvage";
import type { SolveSettings } from "./settings";
import { Strategy } from "./strategy";

export const DEFAULT_MAX_ITERATIONS = 1000;

export interface RunOptions extends SolveSettings, MasterOptions {
  model?: LoadedModel;
  /** Members of the set to begin with. By default, its nominal point. */
  scenarios?: Float64Array[];
  warmStart?: SearchWarmStart;
  progress?: Progress;
  onEntry?: (entry: Entry) => void;
}

/** How a solve ended, in the instance's units. */
export interface Outcome {
  status: "optimal" | "converged" | "infeasible" | "unbounded" | "limit";
  /** Why the status is `limit`. */
  stoppedBy?: StopReason | "unproven ray";
  best: Candidate | null;
  bounds: Bounds;
  scenarios: Float64Array[];
  strategy: Strategy;
  start?: NewtonStart;
}

/** Solves the robust problem. A limit is an outcome, not an error. */
export async function solveRobust(context: SearchContext, options: RunOptions = {}): Promise<Outcome> {
  const strategy = await Strategy.choose(context, options, options.model);
  const bounds = new Bounds(context, options.onEntry);
  const master = new Master(context, { ...options, mayDraft: strategy.searches });
  for (const scenario of options.scenarios ?? [context.oracle.set.nominal]) master.add(scenario);
  const { maxIterations = DEFAULT_MAX_ITERATIONS } = options;
  const stabilisation = new InOutStabilisation(context, strategy);
  const run = { context, master, strategy, bounds, stabilisation, tolerance: context.tolerance, maxIterations };
  const outcome = (status: Outcome["status"], best: Candidate | null, stoppedBy?: Outcome["stoppedBy"]): Outcome => ({
    status,
    stoppedBy,
    best,
    bounds,
    scenarios: master.witnesses,
    strategy,
    start: master.start,
  });

  try {
    if (options.progress && (await resume(run, options.progress))) return outcome("converged", bounds.last);
    const priced =
      strategy.name === "exact" &&
      strategy.proofPlan?.provers[0].method === cuttingPlanes &&
      suitsBranchAndPrice(context);
    let status = priced ? await new BranchAndPrice(context, run).solve() : await runCcg(run);
    if (status === "unbounded") {
      const finding = await examineRays(context, master, options);
      if (finding === "unproven ray") return outcome("limit", null, finding);
      status = finding === "bounded" ? await runCcg(run) : finding;
    }
    if (status === "converged") return outcome(status, bounds.last);
    return outcome(status, status === "optimal" ? bounds.proven : null);
  } catch (error) {
    if (!(error instanceof Stopped || error instanceof NumericalError)) throw error;
    bounds.lower = Math.max(bounds.lower, master.bound);
    const reason = error instanceof Stopped ? error.reason : "numerical limit";
    const best = context.workspace.budget.withGrace(() => salvagePlan(context.recourse, bounds, master));
    return outcome("limit", best, reason);
  }
}

export function claimOfOutcome({ status, best, bounds, scenarios, stoppedBy }: Outcome): Claim {
  return { status, best, lower: bounds.lower, scenarios, isStuck: stoppedBy === "numerical limit" };
}

/** An unbounded master either lacks scenarios, which this adds, or shows that the problem has no optimum. */
async function examineRays(
  context: SearchContext,
  master: Master,
  { seed }: RunOptions,
): Promise<"bounded" | "unbounded" | "infeasible" | "unproven ray"> {
  // A row may be affine in ξ only in the derived problem. This master then needs the members that stood for it.
  const { count, factor } = context.instance.problem.monomials;
  const byMembers = factor.length >= count;
  const solveDerived = async (instance: Instance): Promise<Outcome> => {
    const derived = createContext(context.workspace, instance, context.oracle.set, { seed });
    const outcome = await solveRobust(derived, { scenarios: [...master.scenarios], byMembers });
    for (const scenario of outcome.scenarios) master.add(scenario);
    if (outcome.stoppedBy && outcome.stoppedBy !== "unproven ray") throw new Stopped(outcome.stoppedBy);
    return outcome;
  };

  const directions = await solveDerived(directionsOf(context.instance));
  if (directions.bounds.lower >= -ABSOLUTE_GAP) {
    master.ruleOutRays();
    return "bounded";
  }
  const feasibility = await solveDerived(withoutObjective(context.instance));
  if (feasibility.status === "infeasible") return "infeasible";
  return directions.bounds.upper < 0 && feasibility.status === "optimal" ? "unbounded" : "unproven ray";
}
