// Certification: the one source of `optimal`, of a reported bound and of a returned plan. What a solve claims in its
// scaled units is checked here in the user's: integrality, residuals, the cost, and the gap.

import { FAR_OFFSET } from "../../model/problem/centre";
import { evaluateSlots } from "../../model/problem/evaluate";
import type { Instance } from "../../model/problem/types";
import { userColumns, userCost, userScenario } from "../../model/problem/units";
import { Stopped } from "../../numerics/budget";
import { NumericalError } from "../../numerics/errors";
import {
  allowedGap,
  FEASIBILITY,
  LEAST_FEASIBILITY,
  LP_FEASIBILITY,
  USER_GAP,
  USER_ROUNDING,
} from "../../numerics/tolerances";
import { concat } from "../../numerics/vector";
import type { SearchContext } from "../adversary/types";
import type { Candidate } from "../bounds";
import type { Conditioned } from "../conditioning";
import { residualsOf } from "./residuals";
import { hardScenarios } from "./scenarios";
import type { Certificate, Claim, Fault, Solution } from "./types";
import { boundWithBigMs } from "./unrestricted-bound";

export function certify(conditioned: Conditioned, context: SearchContext, claim: Claim): Promise<Certificate> {
  const { budget } = context.workspace;
  const run = (): Promise<Certificate> => check(conditioned, context, claim);
  return budget.stopReason() || claim.status === "limit" ? budget.withGrace(run) : run();
}

async function check(conditioned: Conditioned, context: SearchContext, claim: Claim): Promise<Certificate> {
  const { status, best } = claim;
  const nothing = { status, solution: null, lower: -Infinity, upper: Infinity };
  if (status === "unbounded") return nothing;
  const found = best && checkPlan(conditioned, context, best, claim);
  if (found && "kind" in found) return { ...nothing, status: "limit", fault: found };

  const cost = found?.worst.cost ?? Infinity;
  const allowed = found ? allowedUserGap(conditioned, context, found) : 0;
  const point = found ? userColumns(context.instance, concat(found.plan, found.y)) : undefined;
  const upper = found ? Math.max(found.bound, cost) : Infinity;
  const gapFault = (message: string): Fault => ({ kind: "gap", message, point, allowedGap: allowed });
  const shown = (value: number): number => context.instance.problem.sense * userCost(context.instance, value);
  const { costScale } = context.instance;

  const { costNoise = 0 } = context.instance;
  // A bound must be true to far less than the gap.
  const unnoticed = allowed * Math.min(1, FEASIBILITY / context.tolerance);
  if (found && point && (costNoise > allowed || offsetNoise(context.instance, found, point) > unnoticed)) {
    const fault = gapFault("large terms of the objective nearly cancel");
    return { ...nothing, status: "limit", solution: costNoise > allowed ? null : found, fault };
  }
  // The plan's cost in the master's scenarios cannot be under the master's bound. If it is, that bound is wrong.
  if ((claim.lower - cost) * costScale > allowed) {
    const fault = gapFault(`a bound of ${shown(claim.lower)} is beaten by a plan of ${shown(cost)}`);
    return { status: "limit", solution: found, lower: -Infinity, upper, fault };
  }
  const claimed = status === "infeasible" ? Infinity : Math.min(claim.lower, cost);
  const proven = await boundWithBigMs(conditioned, context, claim, claimed, found, allowed / costScale);
  const certificate = { status, solution: found, lower: proven.lower < Infinity ? proven.lower : -Infinity, upper };
  const meets = (bound: number): boolean => bound === proven.lower || (bound - proven.lower) * costScale <= allowed;
  if (found && found.caveat !== "borrowed bound" && meets(upper)) return { ...certificate, status: "optimal" };
  const end = status === "converged" ? cost : upper;
  if (status === "limit" || (status !== "optimal" && meets(end))) return certificate;
  const fault = proven.fault ?? gapFault(`the bounds stay at ${shown(proven.lower)} and ${shown(end)}`);
  return { ...certificate, status: "limit", fault };
}

/** Solves the recourse afresh at the worst case, and in any other scenario that may be worse. */
function checkPlan(conditioned: Conditioned, context: SearchContext, best: Candidate, claim: Claim): Solution | Fault {
  const { budget } = context.workspace;
  let solution = budget.unlimited(() => checkResponse(conditioned, context, best, best.worst.scenario));
  if ("kind" in solution) return solution;
  try {
    for (const scenario of doubtfulScenarios(conditioned, context, solution, claim)) {
      const other = checkResponse(conditioned, context, best, scenario);
      if ("kind" in other) return other;
      if (other.worst.cost <= solution.worst.cost) continue;
      const isRefuted = !best.caveat && other.worst.cost > best.bound + allowedGap(best.bound, context.tolerance);
      solution = isRefuted ? { ...other, bound: Infinity } : other;
    }
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
  }
  return solution;
}

function* doubtfulScenarios(
  { isDelicate }: Conditioned,
  context: SearchContext,
  solution: Solution,
  { lower, scenarios }: Claim,
): Generator<Float64Array> {
  const { cost } = solution.worst;
  // A plan from before an early stop has not met the scenarios since. Where they have raised the bound past it, it must.
  if (lower > cost + allowedGap(cost, context.tolerance) / 2) yield* scenarios.toReversed();
  if (isDelicate) yield* hardScenarios(context, solution, scenarios);
}

function checkResponse(
  conditioned: Conditioned,
  context: SearchContext,
  candidate: Candidate,
  scenario: Float64Array,
): Solution | Fault {
  const { instance } = context;
  const { plan } = candidate;
  const { value, y } = respond(context, plan, scenario);
  const z = concat(plan, y);
  const point = userColumns(instance, z);
  const fault = (message: string): Fault => ({ kind: "residual", message, point });
  if (value === -Infinity && scenario !== candidate.worst.scenario)
    return { ...candidate, worst: { scenario, cost: value }, y };
  if (!Number.isFinite(value)) return fault("the best plan has no sound recourse in a scenario of the set");

  const { bounds, rows, objective } = residualsOf(
    context.workspace.core,
    conditioned,
    point,
    userScenario(instance, scenario),
  );
  if (bounds.length > 0) return fault(bounds[0]);
  if (rows.length > 0) return fault(`${rows[0].label} is missed by ${rows[0].by.toPrecision(3)}`);
  const difference = Math.abs(objective.value - userCost(instance, value));
  if (
    !(difference <= FEASIBILITY * Math.max(objective.folded, instance.costScale) + USER_ROUNDING * objective.written)
  ) {
    return fault(`the objective is off by ${difference.toPrecision(3)}`);
  }
  return { ...candidate, worst: { scenario, cost: value }, y: z.subarray(plan.length) };
}

function respond(
  { recourse, instance }: SearchContext,
  plan: Float64Array,
  scenario: Float64Array,
): { value: number; y: Float64Array } {
  try {
    return recourse.solve(plan, scenario);
  } catch (error) {
    if (!(error instanceof NumericalError)) throw error;
    return { value: Number.NaN, y: new Float64Array(instance.problem.recourse.length) };
  }
}

/** What the LPs' tolerance may do to the objective through variables that are far from where they were centred. */
function offsetNoise(instance: Instance, { worst }: Solution, point: Float64Array): number {
  const { columnShift, columnScale, costScale, problem } = instance;
  const values = evaluateSlots(instance, worst.scenario);
  const noise = point.reduce((sum, value, j) => {
    const distance = problem.integer[j] ? 0 : Math.abs(value - columnShift[j]);
    return sum + (distance > FAR_OFFSET ? (Math.abs(values[problem.slots.cost + j]) * distance) / columnScale[j] : 0);
  }, 0);
  return LP_FEASIBILITY * costScale * noise;
}

/** How far apart the bounds may be in the user's units. Near a cost of 0, that follows the objective's own terms. */
function allowedUserGap(
  conditioned: Conditioned,
  { instance, tolerance, workspace }: SearchContext,
  { plan, y, worst }: Solution,
): number {
  const { folded } = residualsOf(
    workspace.core,
    conditioned,
    userColumns(instance, concat(plan, y)),
    userScenario(instance, worst.scenario),
  ).objective;
  const { slots, terms } = instance.problem;
  const costs = instance.coefficient.subarray(terms.start[slots.cost], terms.start[slots.constant]);
  const cheapest = instance.costScale * costs.reduce((least, cost) => Math.min(least, Math.abs(cost) || least), 1);
  const nearZero = Math.max(USER_GAP * Math.min(cheapest, 1), LEAST_FEASIBILITY * Math.max(cheapest, folded));
  return Math.max(tolerance * Math.abs(userCost(instance, worst.cost)), nearZero) * (1 + FEASIBILITY);
}
