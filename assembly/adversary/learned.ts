// The paper's adversary: climb on the surrogate from many starts, then let exact solves judge the end points and climb
// on from them. It is quick while the plan is easily refuted, and thorough when it is not.

import { Doubles, setScaled } from "../linalg/vectors";
import { List, newList } from "../list";
import { create } from "../memory";
import { Kernel } from "../recourse/kernel";
import { Corrected } from "../search/corrected";
import { Search } from "../search/search";
import { meter, Request, suspend } from "../task";
import { Context } from "./context";
import { Finding, findingOf, listOf, Table } from "./findings";
import { ALL, Multistart, Until } from "./multistart";
import { farApart, spreadStarts } from "./points";
import { Rivals } from "./rivals";

export enum Head {
  Cost,
  Margin,
}

// How many climbs are made on the surrogate, how many of their ends are solved exactly, and how many climbed on.
const QUICK_STARTS: i32 = 4;
const QUICK_VERIFIED: i32 = 3;
const QUICK_CLIMBS: i32 = 3;
const THOROUGH_VERIFIED: i32 = 8;
const THOROUGH_CLIMBS: i32 = 4;
const KNOWN_CLIMBS: i32 = 4;
const REMEMBERED: i32 = 6;
const SECOND_OPINION_WORK: f64 = 0.2;
const GATHER_STARTS: i32 = 8;
const GATHER_WORK: f64 = 0.3;
const EXACT_MARGIN_STARTS: i32 = 7;
/** The kernel's multiply-adds for each uncertain name: about two steps of the LSTM. */
const CHEAP_SOLVE: f64 = 8000;
/** In multiply-adds. From here on, further climbs against a refuted plan cost more than the iteration that they save. */
const COSTLY_SOLVE: f64 = 1e5;

/** In fewer dimensions, spread starts reach every maximum. */
const RIVALS_FROM_DIMENSION: i32 = 9;
/** A surrogate whose gradients are off by less than this, on average, needs hardly any second opinion. */
const ACCURATE: f64 = 0.25;
const FEWEST_OPINIONS: i32 = 7;
/** In standard deviations, for the search that may be the last. */
const OPTIMISM: f64 = 1;
// A thorough search also speaks for a plan within this scaled distance, whose cost is within this share.
const NEAR_PLAN: f64 = 0.1;
const NEAR_COST: f64 = 0.002;

/** A rough surrogate misses more maxima in more dimensions. Fewer starts than these cost plans over 0.1%. */
function secondOpinionStarts(n: f64): i32 {
  return i32(ceil(4 + 0.3 * n + (max(n - 5, 0) * max(n - 5, 0)) / 25));
}

@unmanaged
export class LearnedSearch {
  /** For a `Climb` request: the starts, which the host replaces by the distinct ends on `head`, the highest first. */
  points: Table;
  head: Head;
  /** Local maxima move little from one plan to the next. */
  maxima: Table;
  /** The model was trained on problems like this one. */
  isTrusted: bool;
  /** The problem has barely moved since a full search, so `maxima` are still the ones that matter. */
  isRecent: bool;
  /** An exact climb costs no more than one on the surrogate, which so is kept for plans that nothing else refutes. */
  private hasCheapSolves: bool;
  private hasCostlySolves: bool;
  private rivals: Rivals | null;
  /** The last plan that had a thorough search, and the cost that would have refuted it. */
  private searchedPlan: Doubles;
  private searchedCost: f64;

  /** `starts` is for a thorough search. */
  static create(n: i32, starts: i32, isTrusted: bool, isRecent: bool): LearnedSearch {
    const search = create<LearnedSearch>();
    search.points = Table.create(starts, n);
    search.maxima = Table.create(REMEMBERED, n);
    search.isTrusted = isTrusted;
    search.isRecent = isRecent;
    return search;
  }

  /** The networks in the core, whose context the host sets before each `run`. */
  use(networks: Search): void {
    const n = this.points.n;
    if (n < RIVALS_FROM_DIMENSION) return;
    this.rivals = Rivals.create(Corrected.create(networks.surrogate, networks.climbs), n);
    this.searchedPlan = Doubles.allocate(networks.surrogate.contextSize);
  }

  propose(context: Context, head: Head, isThorough: bool): List<Finding> {
    const points = this.points;
    const thorough = this.hasCheapSolves ? (points.capacity + 2) / 3 : points.capacity;
    spreadStarts(context, isThorough ? thorough : min(points.capacity, QUICK_STARTS), points);
    this.head = head;
    suspend(Request.Climb);
    const ends = points.list();
    // A prox on a set that is not convex can fail.
    for (let k = ends.length - 1; k >= 0; k--) if (!context.set.contains(context.set, ends[k].scenario)) ends.remove(k);
    return farApart(context, ends, isThorough ? THOROUGH_VERIFIED : QUICK_VERIFIED);
  }

  run(multistart: Multistart): List<Finding> {
    const context = multistart.context;
    const cost = multistart.cost;
    const kernel = context.evaluator.kernel;
    cost.evaluate(multistart.known[0].scenario);
    const isOnKernel = kernel != null && !context.evaluator.structure.hasIntegers;
    const operations = isOnKernel ? (kernel as Kernel).result[1] : Infinity;
    this.hasCheapSolves = operations < CHEAP_SOLVE * f64(context.n);
    this.hasCostlySolves = operations > COSTLY_SOLVE;
    const rivals = this.rivals;
    if (rivals && !(this.isRecent && this.isTrusted)) this.searchRivals(multistart, rivals);
    else this.searchPlainly(multistart);
    multistart.crossIntegerSteps();
    if (!multistart.isRefuted && !context.isComplete) {
      const suspects = this.hasCheapSolves ? newList<Finding>() : this.propose(context, Head.Margin, false);
      suspects.push(findingOf(cost.bestOr(context.set.nominal), 0));
      const least = this.isTrusted && !this.hasCheapSolves ? 0 : EXACT_MARGIN_STARTS;
      multistart.seekInfeasible(suspects, least, context.defaultStarts);
    }
    this.remember(multistart);
    return multistart.findings();
  }

  private searchPlainly(multistart: Multistart): void {
    const context = multistart.context;
    const cost = multistart.cost;
    const proposed = this.hasCheapSolves
      ? listOf(multistart.known[0].scenario)
      : this.propose(context, Head.Cost, false);
    // This goes on past a refutation, since each further maximum can save a solve of the master.
    multistart.climbBest(this.maxima.appendTo(proposed), QUICK_CLIMBS);
    multistart.climbEach(cost, multistart.known, KNOWN_CLIMBS, Until.Refuted);
    if (this.isRecent && this.isTrusted) {
      multistart.climbEach(cost, this.maxima.list(), ALL, Until.Infeasible);
      return;
    }
    if (!multistart.isRefuted) multistart.climbBest(this.propose(context, Head.Cost, true), THOROUGH_CLIMBS);
    this.askSecondOpinion(multistart, false);
  }

  /** In many dimensions the LSTM's ends are mostly just starts, for climbs on the corrected surrogate. */
  private searchRivals(multistart: Multistart, rivals: Rivals): void {
    const context = multistart.context;
    const starts = this.maxima.count > 0 ? this.maxima.list() : this.propose(context, Head.Cost, false);
    rivals.begin(multistart);
    rivals.search(starts, 0);
    // The surrogate says little about a maximum inside the set, where its jumps do not lead.
    multistart.climbEach(multistart.cost, multistart.known, 1, Until.Infeasible);
    const isAccurate = this.isTrusted && rivals.model.slopes.mismatch < ACCURATE;
    if (multistart.isRefuted) {
      if (!(isAccurate && this.hasCostlySolves)) this.askSecondOpinion(multistart, isAccurate);
      return;
    }
    if (!(isAccurate && this.isNearSearched(multistart))) {
      multistart.climbBest(this.propose(context, Head.Cost, true), THOROUGH_CLIMBS);
      this.askSecondOpinion(multistart, isAccurate);
      this.searchedCost = multistart.threshold;
      setScaled(this.searchedPlan, 1, multistart.plan, context.evaluator.structure.instance.planCount);
    }
    rivals.search(this.points.list(), OPTIMISM);
  }

  private isNearSearched(multistart: Multistart): bool {
    for (let j = 0; j < multistart.context.evaluator.structure.instance.planCount; j++)
      if (abs(multistart.plan[j] - this.searchedPlan[j]) > NEAR_PLAN) return false;
    return abs(multistart.threshold - this.searchedCost) < NEAR_COST * abs(this.searchedCost);
  }

  private askSecondOpinion(multistart: Multistart, isAccurate: bool): void {
    const context = multistart.context;
    const cost = multistart.cost;
    if (multistart.isRefuted) {
      // Where solves are cheap, a few more climbs against a refuted plan cost less than the iteration that they save.
      multistart.explore(cost, 0, GATHER_STARTS, Until.Infeasible, meter.work + GATHER_WORK);
      return;
    }
    // A second opinion, from starts that the surrogate did not choose: a few, and more where solves are cheap.
    const limit = this.isTrusted ? meter.work + SECOND_OPINION_WORK : Infinity;
    const most = context.defaultStarts;
    const least = isAccurate ? FEWEST_OPINIONS : min(secondOpinionStarts(f64(context.n)), most);
    multistart.explore(cost, 0, least, Until.Infeasible, Infinity);
    multistart.explore(cost, 0, most, Until.Refuted, limit);
  }

  private remember(multistart: Multistart): void {
    const cost = multistart.cost;
    // Other points that refute the plan are paid for already.
    for (let k = 0; k < cost.iterates.length; k++) {
      const iterate = cost.iterates[k];
      if (iterate.climb == 0 && iterate.value > multistart.threshold) cost.addMaximum(iterate);
    }
    this.maxima.assign(changetype<List<Finding>>(cost.maxima));
  }
}
