import type { ScaleMemo } from "../model/problem/scale";
import type { Instance } from "../model/problem/types";
import type { UncertaintySet } from "../model/sets/types";
import { sameVector } from "../numerics/vector";
import { CARRIED_SCENARIOS, countServed } from "../portable/warm-start";
import type { SearchContext, SearchWarmStart } from "../solver/adversary/types";
import type { Candidate } from "../solver/bounds";
import { needsInterimSoon } from "../solver/interim";
import { rescaledStart } from "../solver/master/benders";
import type { Outcome, RunOptions } from "../solver/solve";
import type { Image } from "./core-solve/image";
import { haveSimilarSize } from "./shared-scales";

/** What one solve of a prepared problem hands to the next. */
export class WarmStart {
  /** Its own, since an image holds the warm start and so must not be dropped for room. */
  readonly images = new WeakMap<ScaleMemo, Image>();
  /** The last solve was one that the core would only hand over, and so lose what the library's loop has kept. */
  isBeyondCore = false;
  /** With an image, that holds the rest. */
  private last: { scenarios: Float64Array[]; instance: Instance; start?: Outcome["start"]; image?: Image } | null =
    null;
  /** The last full search of the library's loop, and the solves that it has served. */
  private searched: { parameters: Float64Array; set: UncertaintySet; solves: number } | null = null;
  private warmStart: SearchWarmStart = { maxima: [], isRecent: false };
  private fitted: { parameters: Float64Array; set: UncertaintySet; memo: ScaleMemo } | null = null;

  /** The scaling of an earlier solve, while the numbers keep their size. */
  scaleMemo({ problem, parameters }: Instance, set: UncertaintySet): ScaleMemo {
    const { fitted } = this;
    if (fitted?.set === set && haveSimilarSize(problem.parameters, fitted.parameters, parameters)) return fitted.memo;
    this.fitted = { parameters, set, memo: {} };
    return this.fitted.memo;
  }

  /** Returns what undoes a solve that is begun after this. */
  checkpoint(): () => void {
    const { isBeyondCore, last, searched, warmStart } = this;
    return () => void Object.assign(this, { isBeyondCore, last, searched, warmStart });
  }

  remember({ instance, workspace }: SearchContext, { best, scenarios, start, status, strategy }: Outcome): void {
    this.isBeyondCore = strategy.gaveUp || needsInterimSoon(workspace.budget);
    if (!best || status === "limit") this.searched = null;
    this.last = { instance, scenarios: carried(scenarios, best), start };
  }

  /** After a whole solve in the core. */
  rememberImage(image: Image, scenarios: Float64Array[], best: Candidate | null): void {
    this.searched = null;
    this.last = { instance: image.instance, scenarios: carried(scenarios, best), image };
  }

  /** What a whole solve on this image should start from, unless the image holds the last solve itself. */
  scenariosFor(image: Image): Float64Array[] | undefined {
    return this.last?.image === image ? undefined : this.last?.scenarios;
  }

  recall(context: SearchContext): Pick<RunOptions, "scenarios" | "start" | "warmStart"> {
    return { ...this.recallMaster(context), warmStart: this.recallSearch(context) };
  }

  private recallSearch({ instance, oracle }: SearchContext): SearchWarmStart {
    const { searched } = this;
    const { problem, parameters } = instance;
    const maxima = this.warmStart.maxima.filter((maximum) => oracle.contains(maximum));
    const isSame = maxima.length > 0 && searched?.set === oracle.set;
    const at = (isSame ? searched.parameters : parameters).slice();
    const ranges = problem.parameters.map(({ min, max }) => max - min);
    const solves = countServed(isSame ? searched.solves : 0, parameters.length, parameters, at, ranges);
    this.searched = { parameters: at, set: oracle.set, solves };
    this.warmStart = { maxima, isRecent: solves > 1 };
    return this.warmStart;
  }

  /** The set and the scaling may both have changed since. */
  private recallMaster({ instance, oracle }: SearchContext): Pick<RunOptions, "scenarios" | "start"> {
    if (!this.last) return {};
    const { start, instance: old } = this.last;
    const members = this.last.scenarios.filter((scenario) => oracle.contains(scenario));
    const scenarios = members.length > 0 ? members : undefined;
    return { scenarios, start: start && rescaledStart(start, old, instance) };
  }
}

/** The worst case, then the newest. */
function carried(scenarios: Float64Array[], best: Candidate | null): Float64Array[] {
  const others = scenarios.toReversed().filter((scenario) => !best || !sameVector(scenario, best.worst.scenario));
  return (best ? [best.worst.scenario, ...others] : others).slice(0, CARRIED_SCENARIOS);
}
