// Conditions a problem, runs a job on it and certifies the result. What fails is run again with more care.

import type { Instance } from "../model/problem/types";
import { userCost } from "../model/problem/units";
import type { UncertaintySet } from "../model/sets/types";
import type { Workspace } from "../numerics/engine";
import { InputError } from "../numerics/errors";
import { DEFAULT_TOLERANCE } from "../numerics/tolerances";
import type { SearchContext } from "./adversary/types";
import { certify } from "./certify";
import type { Certificate, Claim } from "./certify/types";
import { type Care, type Conditioned, condition } from "./conditioning";
import { moreCare } from "./conditioning/retry";
import { createContext } from "./context";
import type { SearchSettings } from "./settings";

export interface Setting {
  conditioned: Conditioned;
  context: SearchContext;
}

export interface Attempt<T> extends Setting {
  outcome: T;
  certificate: Certificate;
}

/** What of an attempt a result is made from. */
export interface Certified {
  conditioned: Pick<Conditioned, "given" | "instance">;
  context: Pick<SearchContext, "workspace" | "instance">;
  certificate: Certificate;
}

export interface Task<T> {
  given: Instance;
  set: UncertaintySet;
  settings: SearchSettings;
  /** What every attempt is conditioned with. */
  care: Care;
  run(setting: Setting): Promise<T>;
  claimOf(outcome: T, context: SearchContext): Claim;
}

const MOST_ATTEMPTS = 6;

function prepare(workspace: Workspace, { given, set, settings, care }: Task<unknown>): Setting {
  const conditioned = condition(workspace, given, set, care);
  return { conditioned, context: createContext(workspace, conditioned.instance, conditioned.set, settings) };
}

/** The first attempt that is certified in full; failing that, the one of which the most stands. */
export async function runCertified<T>(workspace: Workspace, task: Task<T>): Promise<Attempt<T>> {
  const { tolerance = DEFAULT_TOLERANCE } = task.settings;
  let best: Attempt<T> | undefined;
  let { care } = task;
  for (let count = 1, setting = prepare(workspace, task); ; count++) {
    const outcome = await task.run(setting);
    const claim = task.claimOf(outcome, setting.context);
    // The user's tolerance is the measure, whatever the solve aimed at.
    const certificate = await certify(setting.conditioned, { ...setting.context, tolerance }, claim);
    const attempt = { ...setting, outcome, certificate };
    const { fault } = certificate;
    if (certificate.status !== "limit") return attempt;
    if (!best || isBetter(attempt, best)) best = attempt;
    if ((!fault && !claim.isStuck) || count === MOST_ATTEMPTS || workspace.budget.stopReason()) return best;

    care = moreCare(care, setting.conditioned, certificate, count, tolerance);
    const settings = { ...task.settings, tolerance: fault?.kind === "gap" ? tolerance / 4 : tolerance };
    try {
      setting = prepare(workspace, { ...task, settings, care });
    } catch (error) {
      // Other units can put a coefficient past the limit.
      if (error instanceof InputError) return best;
      throw error;
    }
  }
}

/** By the proven gap, and then by the plan's cost. */
function isBetter(attempt: Attempt<unknown>, other: Attempt<unknown>): boolean {
  const [[gap, cost], [otherGap, otherCost]] = [attempt, other].map(({ certificate, context: { instance } }) => [
    (certificate.upper - certificate.lower) * instance.costScale,
    userCost(instance, certificate.solution?.worst.cost ?? Infinity),
  ]);
  return gap === otherGap ? cost < otherCost : gap < otherGap;
}
