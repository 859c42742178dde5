// The solver works on lowered rows, whose polygons only approximate a cone. This checks its answer against the
// functions and squares as they were written, and solves again in other units where a rotated cone is too coarse.
import { bestUnit, withCappedCones, withUnits } from "../../model/problem/lowering/units";
import { completePlan, isLowered, WrittenPoint } from "../../model/problem/lowering/written";
import type { Instance } from "../../model/problem/types";
import { instanceColumns, userColumns, userCost, userScenario } from "../../model/problem/units";
import { quote } from "../../model/text/quote";
import { NumericalError } from "../../numerics/errors";
import { allowedGap, FEASIBILITY } from "../../numerics/tolerances";
import { concat } from "../../numerics/vector";
import type { Attempt, Certified } from "../attempts";

const MOST_ROUNDS = 6;
const MOST_SCENARIOS = 12;
/** A miss of this share of a constraint's terms is worth another solve, if a unit is off by more than this factor. */
const COARSE = FEASIBILITY / 10;
const FAR_OFF = 3;

const TOO_WIDE = "a square's size differs too widely between scenarios";

interface Miss {
  /** A constraint's key, or undefined for the objective. */
  key?: string | number;
  by: number;
  size: number;
  allowed: number;
}

interface Round {
  point: WrittenPoint | null;
  misses: Miss[];
}

/**
 * `attemptOn` solves and certifies the lowered problem, with the units of the instance that it is given.
 * `scenariosOf` lists the scenarios that shaped an outcome.
 */
export async function runAsWritten<T>(
  given: Instance,
  attemptOn: (given: Instance) => Promise<Attempt<T>>,
  scenariosOf: (outcome: T) => Float64Array[] = () => [],
): Promise<Attempt<T>> {
  if (!isLowered(given.problem)) return attemptOn(given);
  const earlier: Attempt<T>[] = [];
  let standing: Attempt<T> | undefined;
  let failure: Attempt<T> | undefined;
  for (let instance: Instance | null = given; instance && earlier.length < MOST_ROUNDS; ) {
    const attempt: Attempt<T> = await attemptOn(instance);
    const mayBeFalseRay = attempt.certificate.status === "unbounded" && given.problem.lowering.rotated.length > 0;
    const capped = mayBeFalseRay ? await attemptOn(withCappedCones(instance)) : null;
    if (capped?.certificate.status === "unbounded") return capped;

    const round = examine(capped ?? attempt);
    const fault = faultOf(round) ?? (earlier.some((other) => refutes(other, attempt, scenariosOf)) ? TOO_WIDE : null);
    if (capped || fault) {
      failure = fault && !capped ? withoutSolution(attempt, fault) : withUnprovenRay(attempt);
      if (standing) break;
    } else if (standing && (!round.point || attempt.certificate.status === "limit")) break;
    else if (standing && agree(standing, attempt)) return attempt;
    else standing = attempt;
    if (attempt.context.workspace.budget.stopReason()) break;
    earlier.push(attempt);
    instance = withBetterUnits(instance, round, mayBeFalseRay);
  }
  return standing ?? (failure as Attempt<T>);
}

/** The user's point of a solution. */
export function pointOf({
  conditioned,
  context: { instance },
  certificate: { solution },
}: Certified): WrittenPoint | null {
  if (!solution || !isLowered(instance.problem)) return null;
  const z = userColumns(instance, concat(solution.plan, solution.y));
  return new WrittenPoint(conditioned.given, z, userScenario(instance, solution.worst.scenario));
}

/** Per constraint that is not linear: what its rows may be missed by where its terms vanish. */
function floorsOf({ problem: { rows, lowering }, rowScale }: Instance): Map<string, number> {
  const floors = new Map<string, number>();
  for (const [i, { role, path }] of lowering?.origins.entries() ?? []) {
    if (role === "linear" || path[0] !== "constraints") continue;
    floors.set(rows.names[i], Math.max(floors.get(rows.names[i]) ?? 0, FEASIBILITY / rowScale[i]));
  }
  return floors;
}

function examine(attempt: Attempt<unknown>): Round {
  const { instance } = attempt.context;
  const point = pointOf(attempt);
  const { solution } = attempt.certificate;
  if (!point || !solution) return { point, misses: [] };
  const floors = floorsOf(instance);
  // The units of a rotated cone's rows are the very thing in doubt, so they excuse nothing.
  const isRotated = new Set<unknown>(instance.problem.lowering?.rotated.map(({ path }) => path[1]));
  const missOf = (by: number, size: number, floor: number, key?: string | number): Miss => ({
    key,
    by,
    size,
    allowed: Math.max(FEASIBILITY * size, isRotated.has(key) ? FEASIBILITY : floor),
  });
  const { value, size } = point.cost;
  const misses = [
    missOf(value - userCost(instance, solution.worst.cost), size, FEASIBILITY * instance.costScale),
    ...point.standings.map(({ key, excess, size }) => missOf(excess, size, floors.get(String(key)) ?? 0, key)),
  ];
  return { point, misses: misses.filter(({ by, size }) => by > COARSE * size) };
}

/** Null if no change of units would help. */
function withBetterUnits(instance: Instance, { point, misses }: Round, isAll: boolean): Instance | null {
  const { problem, coneUnits } = instance;
  if (!point || !coneUnits) return null;
  const missed = new Set(misses.map(({ key }) => key));
  const units = Float64Array.from(problem.lowering?.rotated ?? [], (cone, k) => {
    const best = bestUnit(cone, point);
    const isOff = best > 0 && best < Infinity && Math.max(best / coneUnits[k], coneUnits[k] / best) > FAR_OFF;
    return isOff && (isAll ? best > coneUnits[k] : missed.has(cone.path[1])) ? best : coneUnits[k];
  });
  return units.some((unit, k) => unit !== coneUnits[k]) ? withUnits(instance, units) : null;
}

function faultOf({ misses }: Round): string | undefined {
  const miss = misses.find(({ by, allowed }) => by > allowed);
  if (!miss) return undefined;
  const subject = miss.key === undefined ? "the objective is off" : `constraint ${quote(String(miss.key))} is missed`;
  return `${subject} by ${miss.by.toPrecision(3)}`;
}

/** Units that suit one scenario may be too coarse for another. Every choice is a relaxation, so any can refute a plan. */
function refutes<T>(other: Attempt<T>, attempt: Attempt<T>, scenariosOf: (outcome: T) => Float64Array[]): boolean {
  const { solution } = attempt.certificate;
  if (!solution) return false;
  const { instance, recourse, oracle, workspace, tolerance } = other.context;
  const own = attempt.context.instance;
  const plan = instanceColumns(instance, completePlan(other.conditioned.given, userColumns(own, solution.plan)));
  const allowed = allowedGap(solution.worst.cost, tolerance);
  const limit = userCost(own, solution.worst.cost + allowed) + FEASIBILITY * instance.costScale;
  const worst = other.certificate.solution?.worst.scenario ?? oracle.set.nominal;
  const scenarios = [worst, oracle.set.nominal, ...scenariosOf(other.outcome).slice(-MOST_SCENARIOS)];
  try {
    const costIn = (scenario: Float64Array): number => userCost(instance, recourse.solve(plan, scenario).value);
    return workspace.budget.unlimited(() => scenarios.some((scenario) => costIn(scenario) > limit));
  } catch (error) {
    if (error instanceof NumericalError) return false;
    throw error;
  }
}

function agree(earlier: Attempt<unknown>, later: Attempt<unknown>): boolean {
  const [a, b] = [earlier, later].map(({ context, certificate }) =>
    userCost(context.instance, certificate.solution?.worst.cost ?? Number.NaN),
  );
  return Math.abs(a - b) <= FEASIBILITY * Math.abs(a);
}

function withUnprovenRay<T>(attempt: Attempt<T>): Attempt<T> {
  return {
    ...attempt,
    outcome: { ...attempt.outcome, stoppedBy: "unproven ray" },
    certificate: { ...attempt.certificate, status: "limit" },
  };
}

/** The polygons are a relaxation, so the lower bound stands. */
function withoutSolution<T>(attempt: Attempt<T>, message: string): Attempt<T> {
  const fault = { kind: "residual", message } as const;
  return {
    ...attempt,
    certificate: { ...attempt.certificate, status: "limit", solution: null, upper: Infinity, fault },
  };
}
