// Bayesian optimisation among near-tied maxima. Each round corrects the surrogate by the exact solves so far, searches it
// for local maxima beside the highest of those, and solves the ones that it expects to refute the plan.

import { Doubles, duplicate } from "../linalg/vectors";
import { insertRanked, List, newList } from "../list";
import { create } from "../memory";
import { Corrected } from "../search/corrected";
import { breathe } from "../task";
import { Iterate } from "./cache";
import { Context } from "./context";
import { Finding, findingOf, Table } from "./findings";
import { Multistart, Until } from "./multistart";
import { isAmong, neighbourStarts } from "./points";

const MOST_GUESSES: i32 = 48;
const MOST_JUMPS: i32 = 5;
/** Known scenarios that are solved again if need be, to fit the correction. */
const LEAST_OBSERVED: i32 = 4;
const MOST_ROUNDS: i32 = 8;
// For a round: the solved points whose neighbours are searched, and the new solves.
const EXPANDED: i32 = 2;
const EXPANDED_AT_LAST: i32 = 4;
const VERIFIED: i32 = 4;
// As shares of the set's width: two ends that are one, and two points that have the same neighbours.
const SAME_END: f64 = 0.03;
const SAME_NEIGHBOURS: f64 = 0.3;

@unmanaged
export class Rivals {
  model: Corrected;
  /** The last round's guesses, since maxima move little from one plan to the next. */
  private remembered: Table;
  private points: Table;
  private gradients: Doubles;

  // For one plan.
  private multistart: Multistart;
  private context: Context;
  /** The exact solves that the model has taken in, highest first. */
  private solved: List<Finding>;
  private expanded: List<Finding>;
  /** The corrected surrogate's maxima that have not been solved, highest first. */
  private guesses: List<Finding>;

  static create(model: Corrected, n: i32): Rivals {
    const rivals = create<Rivals>();
    rivals.model = model;
    rivals.remembered = Table.create(MOST_GUESSES, n);
    rivals.points = Table.create(max(2 * n + 1, MOST_GUESSES), n);
    rivals.gradients = Doubles.allocate(rivals.points.capacity * n);
    return rivals;
  }

  /** Turns to a new plan, and takes in what the master has solved for it. */
  begin(multistart: Multistart): void {
    const known = multistart.known;
    this.multistart = multistart;
    this.context = multistart.context;
    this.solved = newList<Finding>();
    this.expanded = newList<Finding>();
    this.model.begin();
    for (let k = 0; k < known.length; k++) {
      const scenario = known[k].scenario;
      if (k < LEAST_OBSERVED || this.context.evaluator.recall(multistart.plan, scenario))
        multistart.cost.evaluate(scenario);
    }
  }

  /**
   * Goes on until the plan is refuted, or no guess would refute it even if it were `optimism` standard deviations higher.
   * `starts` are further places to climb from.
   */
  search(starts: List<Finding>, optimism: f64): void {
    const multistart = this.multistart;
    for (let round = 0; round < MOST_ROUNDS && !multistart.isInfeasible; round++) {
      const fresh = this.refit();
      this.guesses = newList<Finding>();
      this.climbFrom(this.remembered.list());
      this.climbFrom(fresh);
      if (round == 0) this.climbFrom(starts);
      for (let k = 0; k < (optimism > 0 ? EXPANDED_AT_LAST : EXPANDED); k++) this.expand();
      this.remembered.assign(this.guesses);
      if (!this.verify(optimism) || multistart.isRefuted) return;
    }
  }

  /** Returns the solves that were new to the model. */
  private refit(): List<Finding> {
    const iterates = this.multistart.cost.iterates;
    const fresh = newList<Finding>();
    for (let k = this.solved.length; k < iterates.length; k++) {
      const iterate = iterates[k];
      this.model.observe(iterate.scenario, iterate.value, iterate.gradient);
      insertRanked<Finding>(fresh, iterate);
      insertRanked<Finding>(this.solved, iterate);
    }
    this.model.fit();
    return fresh;
  }

  /** Climbs from the highest solve that has not been left before, with one name at a time changed. */
  private expand(): void {
    const solved = this.solved;
    let k = 0;
    while (k < solved.length && isAmong(this.context, solved[k].scenario, this.expanded, SAME_NEIGHBOURS)) k++;
    if (k == solved.length) return;
    this.expanded.push(solved[k]);
    neighbourStarts(this.context, solved[k].scenario, changetype<Iterate>(solved[k]).gradient, this.points);
    this.climb();
  }

  private climbFrom(starts: List<Finding>): void {
    this.points.assign(starts);
    this.climb();
  }

  /** Jumps from each of `points` to its gradient's support point, until it stays there or meets a known point. */
  private climb(): void {
    const context = this.context;
    const points = this.points;
    const target = context.vector();
    for (let jump = 0; points.count > 0; jump++) {
      breathe();
      this.model.evaluate(points, this.gradients);
      const count = points.count;
      points.count = 0;
      for (let k = 0; k < count; k++) {
        context.support(this.gradients.from(k * context.n), target);
        if (jump == MOST_JUMPS || context.isWithin(points.scenario(k), target, SAME_END)) this.keep(k);
        else if (!this.isQueued(target) && this.isNew(target)) points.add(target, 0);
      }
    }
  }

  /** Whether another climb has just jumped there. */
  private isQueued(point: Doubles): bool {
    const points = this.points;
    for (let k = 0; k < points.count; k++) if (this.context.isWithin(point, points.scenario(k), SAME_END)) return true;
    return false;
  }

  private isNew(point: Doubles): bool {
    return (
      !isAmong(this.context, point, this.solved, SAME_END) && !isAmong(this.context, point, this.guesses, SAME_END)
    );
  }

  private keep(k: i32): void {
    const guesses = this.guesses;
    const point = this.points.scenario(k);
    const value = this.points.value(k);
    if (guesses.length == MOST_GUESSES && !(value > guesses[MOST_GUESSES - 1].value)) return;
    if (!this.isNew(point)) return;
    insertRanked<Finding>(guesses, findingOf(duplicate(point, this.context.n), value));
    guesses.length = min(guesses.length, MOST_GUESSES);
  }

  /** Solves the guesses that promise most, and climbs on where that could matter. False if none could refute the plan. */
  private verify(optimism: f64): bool {
    const multistart = this.multistart;
    const cost = multistart.cost;
    const doubtful = newList<Finding>();
    for (let k = 0; k < this.guesses.length; k++) {
      const guess = this.guesses[k];
      guess.value += optimism * this.model.deviation(guess.scenario);
      if (guess.value > multistart.threshold) insertRanked<Finding>(doubtful, guess);
    }
    const promising = newList<Finding>();
    for (let k = 0; k < min(doubtful.length, VERIFIED) && !multistart.isInfeasible; k++) {
      const iterate = cost.evaluate(doubtful[k].scenario);
      const hope = iterate.value + cost.promise(iterate);
      if (hope > multistart.threshold) insertRanked<Finding>(promising, findingOf(iterate.scenario, hope));
    }
    multistart.climbEach(cost, promising, VERIFIED, Until.Infeasible);
    return doubtful.length > 0;
  }
}
