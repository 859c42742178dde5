import type { SearchContext } from "../adversary/types";
import type { Outcome, RunOptions } from "../ccg/solve";
import type { Instance } from "../problem/types";

/** Carrying every old scenario would make each step of a long control loop slower than the last. */
const CARRIED_SCENARIOS = 8;

/** What one solve of a prepared problem hands to the next. */
export class WarmStart {
  private last: { instance: Instance; scenarios: Float64Array[]; start: Outcome["start"] } | null = null;

  remember({ instance }: SearchContext, { best, scenarios, start }: Outcome): void {
    const newestFirst = [...(best ? [best.worst.scenario] : []), ...scenarios.toReversed()];
    this.last = { instance, scenarios: [...new Set(newestFirst)].slice(0, CARRIED_SCENARIOS), start };
  }

  /** The set and the scaling may both have changed since. */
  recall({ instance, oracle }: SearchContext): Pick<RunOptions, "scenarios" | "start"> {
    if (!this.last) return {};
    const { start, instance: old } = this.last;
    const members = this.last.scenarios.filter((scenario) => oracle.contains(scenario));
    const scenarios = members.length > 0 ? members : undefined;
    if (!start) return { scenarios };
    const n = start.plan.length;
    const ratio = start.plan.map((_, j) => instance.columnScale[j] / old.columnScale[j]);
    const costRatio = old.costScale / instance.costScale;
    const curvature = start.curvature?.map((value, k) => value * costRatio * ratio[k % n] * ratio[Math.floor(k / n)]);
    return { scenarios, start: { plan: start.plan.map((value, j) => value / ratio[j]), curvature: curvature ?? null } };
  }
}
