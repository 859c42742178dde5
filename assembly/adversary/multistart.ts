// One search for a plan's worst case: ascent on its cost, and on its margin for scenarios that leave no recourse.

import { Doubles, isZero, setScaled } from "../linalg/vectors";
import { insertRanked, List, newList } from "../list";
import { create, mark } from "../memory";
import { breathe, meter, Request, releaseOwn } from "../task";
import { climb } from "./ascent";
import { Cache, Iterate, LEAST_MARGIN_RISE } from "./cache";
import { Context } from "./context";
import { Finding, findingOf, listOf, Table } from "./findings";
import { Moves } from "./integer-steps";
import { findSecantVertex } from "./secant";
import { startOf } from "./starts";
import { Swaps } from "./swaps";
import { violatedRows } from "./violated-rows";

/** Stop once the maxima not yet seen are expected to attract less than this share of the starts. */
const UNSEEN: f64 = 0.004;
/** The same where maxima can lie anywhere in the set, since most starts are at its extremes. */
const UNSEEN_INSIDE: f64 = 0.0004;
/** Each climb from a fitted vertex corrects the next fit. */
const FITS: i32 = 8;
/** A margin is comfortable when its tangent plane could vary this many times as much across the set and stay negative. */
const COMFORT: f64 = 2;
const VIOLATED_ROWS: i32 = 16;
const RELAXED_STARTS: i32 = 14;
export const ALL: i32 = i32.MAX_VALUE;

/** What ends a series of climbs early. */
export enum Until {
  Infeasible,
  Refuted,
}

@unmanaged
export class Multistart {
  context: Context;
  plan: Doubles;
  /** The plan's cost in the scenarios already in the master, worst first. Never empty. */
  known: List<Finding>;
  /** A cost above this refutes the plan. */
  threshold: f64;
  cost: Cache;
  margin: Cache;

  static create(context: Context, plan: Doubles, known: List<Finding>, threshold: f64): Multistart {
    const multistart = create<Multistart>();
    multistart.context = context;
    multistart.plan = plan;
    multistart.known = known;
    multistart.threshold = threshold;
    multistart.cost = Cache.create(context, Request.Cost, plan, known[0].value);
    multistart.margin = Cache.create(context, Request.Margin, plan, 0);
    return multistart;
  }

  get isInfeasible(): bool {
    return this.cost.height == Infinity || this.margin.height > 0;
  }

  /** Whether a scenario with no recourse, or one that costs more than the threshold, is in hand. */
  get isRefuted(): bool {
    return this.isInfeasible || this.cost.height > this.threshold;
  }

  /** Solves at each scenario, unless one turns out to have no recourse, and climbs from the `most` that promise most. */
  climbBest(scenarios: List<Finding>, most: i32): void {
    const ranked = newList<Finding>();
    for (let k = 0; k < scenarios.length; k++) {
      const iterate = this.cost.evaluate(scenarios[k].scenario);
      insertRanked<Finding>(ranked, findingOf(iterate.scenario, iterate.value + this.cost.promise(iterate)));
      if (iterate.value == Infinity) break;
    }
    this.climbEach(this.cost, ranked, most, Until.Infeasible);
  }

  climbEach(cache: Cache, starts: List<Finding>, most: i32, until: Until): void {
    for (let k = 0; k < min(starts.length, most) && !this.isDone(until); k++) climb(cache, starts[k].scenario);
  }

  /** Climbs from at least and at most so many starts, while more are likely to find something and work is below `limit`. */
  explore(cache: Cache, least: i32, most: i32, until: Until, limit: f64): void {
    if (isZero(this.context.widths, this.context.n)) return;
    for (let count = 0; count < most && this.goesOn(cache, until, limit); count++) {
      // The estimate of Boender and Rinnooy Kan.
      const seen = f64(cache.maxima.length);
      const unseen = cache.bundles > 0 ? UNSEEN_INSIDE : UNSEEN;
      if (count >= least && seen * (seen + 1) < unseen * f64(count) * f64(count - 1)) break;
      const start = cache.evaluate(startOf(cache, count));
      // A small set runs out of vertices, and then only its interior can hold anything new.
      climb(cache, start.climb != 0 ? this.context.sample(cache.scratch) : start.scenario);
    }
    for (let fit = 0, seen = 0; fit < FITS && seen < cache.iterates.length && this.goesOn(cache, until, limit); fit++) {
      seen = cache.iterates.length;
      if (findSecantVertex(cache, cache.scratch)) climb(cache, cache.scratch);
    }
  }

  /** What integers need beyond gradients: swaps of whole names; for the recourse, the relaxation's maxima and moves. */
  crossIntegerSteps(): void {
    const context = this.context;
    if (context.traits.wholeCount > 0) this.searchSwaps(Swaps.create(this.cost, 2 * context.defaultStarts));
    const best = this.cost.best;
    if (!best || !context.evaluator.structure.hasIntegers || this.isRefuted) return;
    const relaxed = Cache.create(context, Request.RelaxedCost, this.plan, -Infinity);
    climb(relaxed, best.scenario);
    this.explore(relaxed, 0, RELAXED_STARTS, Until.Infeasible, Infinity);
    relaxed.addBestAsMaximum();
    this.climbEach(this.cost, changetype<List<Finding>>(relaxed.maxima), ALL, Until.Infeasible);
    this.searchSteps(3 * context.defaultStarts);
  }

  /**
   * Looks for a scenario with no recourse, from `starts` and then from `least` others. Only where some margin is not
   * comfortable does it make a full search, of at most `most` starts.
   */
  seekInfeasible(starts: List<Finding>, least: i32, most: i32): void {
    const context = this.context;
    const margin = this.margin;
    if (this.isRefuted || context.isComplete) return;
    this.climbMargins(starts);
    if (this.isInfeasible) return;
    this.climbMargins(violatedRows(context, this.plan, this.cost.bestOr(context.set.nominal), VIOLATED_ROWS));
    this.explore(margin, least, min(least, most), Until.Infeasible, Infinity);
    if (this.isComfortable()) return;
    this.climbMargins(this.known);
    this.climbMargins(changetype<List<Finding>>(this.cost.maxima));
    this.explore(margin, 0, most, Until.Infeasible, Infinity);
  }

  /** What was found, worst first. A scenario with no recourse is first pushed to where it is most violated. */
  findings(): List<Finding> {
    const cost = this.cost;
    const margin = this.margin;
    if (cost.height == Infinity) climb(margin, (cost.best as Iterate).scenario);
    cost.addBestAsMaximum();
    margin.addBestAsMaximum();
    const found = newList<Finding>();
    for (let k = 0; k < margin.maxima.length && margin.maxima[k].value > 0; k++) {
      // The verdict on a scenario always comes from a solve.
      const iterate = cost.evaluate(margin.maxima[k].scenario);
      if (iterate.value == Infinity) found.push(iterate);
    }
    const isConfirmed = found.length > 0;
    for (let k = 0; k < cost.maxima.length; k++) {
      if (cost.maxima[k].value < Infinity || !isConfirmed) found.push(cost.maxima[k]);
    }
    return found;
  }

  private isDone(until: Until): bool {
    return until == Until.Refuted ? this.isRefuted : this.isInfeasible;
  }

  private goesOn(cache: Cache, until: Until, limit: f64): bool {
    return !this.isDone(until) && cache.height != Infinity && !(meter.work > limit);
  }

  private climbMargins(starts: List<Finding>): void {
    this.climbEach(this.margin, starts, ALL, Until.Infeasible);
  }

  private isComfortable(): bool {
    const context = this.context;
    const margin = this.margin;
    for (let k = 0; k < margin.iterates.length; k++) {
      const iterate = margin.iterates[k];
      margin.promise(iterate);
      setScaled(margin.scratch, -1, iterate.gradient, context.n);
      const range = context.rise(iterate.gradient, context.support(margin.scratch, margin.scratch), iterate.target);
      if (!(iterate.value + COMFORT * range < -LEAST_MARGIN_RISE)) return false;
    }
    return true;
  }

  /** Improves the highest maxima, the best first. */
  private searchSwaps(swaps: Swaps): void {
    const cache = this.cost;
    let here: Iterate | null = cache.best;
    while (here && isFinite(here.value) && swaps.left > 0) {
      const higher: Iterate | null = swaps.findHigher(here);
      if (higher) climb(cache, higher.scenario);
      cache.addMaximum(higher ? higher : here);
      if (!higher && this.isRefuted) return;
      here = swaps.unexplored(higher);
    }
  }

  /** Tries moves from the best point until `effort` evaluations are spent. */
  private searchSteps(effort: i32): void {
    const cache = this.cost;
    const limit = cache.iterates.length + effort;
    let moves = changetype<Moves>(0);
    let height = -Infinity;
    for (let tries = 0; tries < 2 * effort && cache.iterates.length < limit && !this.isRefuted; tries++) {
      const best = cache.best as Iterate;
      if (!isFinite(best.value)) return;
      if (tries == 0 || best.value > height + cache.precisionAt(best.value)) {
        moves = Moves.create(cache, best.scenario);
        height = best.value;
      }
      breathe();
      const iterate = cache.evaluate(moves.next());
      if (iterate.value + cache.promise(iterate) > height) climb(cache, iterate.scenario);
    }
  }
}

/** Adds to `out` where one climb ends. Below `floor`, costs are of no interest. */
export function climbFrom(context: Context, plan: Doubles, member: Doubles, floor: f64, out: Table): void {
  const position = mark();
  const starts = listOf(member);
  starts[0].value = floor;
  const multistart = Multistart.create(context, plan, starts, Infinity);
  climb(multistart.cost, member);
  const end = multistart.findings()[0];
  out.add(end.scenario, end.value);
  releaseOwn(position);
}
