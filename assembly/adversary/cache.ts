// A function on the set that is costly to evaluate, and everything that one search has learned about it.

import { copy } from "../linalg/matrix";
import { Doubles } from "../linalg/vectors";
import { insertRanked, List, newList } from "../list";
import { allocate, create } from "../memory";
import { Request } from "../task";
import { ASCENT_SHARE, allowedGap } from "../tolerances";
import { Context } from "./context";
import { Finding } from "./findings";

const SAME_POINT: f64 = 1e-12;
const SAME_MAXIMUM: f64 = 0.03;
/** A climb far below the best may stop once it expects to close less than this share of the difference. */
const HOPELESS: f64 = 0.05;
const MARGIN_ACCURACY: f64 = 1e-4;
export const LEAST_MARGIN_RISE: f64 = 1e-7;
const ITERATE_BYTES: usize = 32;

@unmanaged
export class Iterate extends Finding {
  gradient: Doubles;
  /** Once `Cache.promise` has been asked: the Frank-Wolfe vertex, which is the gradient's support point. */
  target: Doubles;
  hasTarget: bool;
  /** The number of the climb that passed through here, or 0. One that arrives later has nothing new to find. */
  climb: i32;
}

@unmanaged
export class Cache {
  context: Context;
  plan: Doubles;
  iterates: List<Iterate>;
  /** The ends of climbs, distinct, highest first. */
  maxima: List<Iterate>;
  best: Iterate | null;
  climbs: i32;
  /** The climbs in which a jump fell short. Any shows that the function is not convex. */
  bundles: i32;
  looksConcave: bool;
  /** For a point on its way to `evaluate`. */
  scratch: Doubles;
  private goal: Request;
  private floor: f64;

  /** Below `floor`, heights are of no interest. */
  static create(context: Context, goal: Request, plan: Doubles, floor: f64): Cache {
    const cache = create<Cache>();
    cache.context = context;
    cache.goal = goal;
    cache.plan = plan;
    cache.floor = floor;
    cache.iterates = newList<Iterate>();
    cache.maxima = newList<Iterate>();
    cache.looksConcave = true;
    cache.scratch = context.vector();
    return cache;
  }

  get height(): f64 {
    const best = this.best;
    return best ? best.value : -Infinity;
  }

  bestOr(scenario: Doubles): Doubles {
    const best = this.best;
    return best ? best.scenario : scenario;
  }

  /** Evaluates a copy of a member, unless that was done before. */
  evaluate(scenario: Doubles): Iterate {
    const seen = this.find(scenario);
    return seen ? seen : this.record(scenario, this.context.evaluator.slopes(this.goal, this.plan, scenario));
  }

  /** The least rise that is worth another evaluation at this height. */
  precisionAt(height: f64): f64 {
    const accuracy =
      this.goal == Request.Margin
        ? max(MARGIN_ACCURACY * height, LEAST_MARGIN_RISE)
        : ASCENT_SHARE * allowedGap(height, this.context.tolerance);
    return max(accuracy, HOPELESS * (max(this.height, this.floor) - height));
  }

  /** The rise that a straight line promises at the iterate's target. */
  promise(iterate: Iterate): f64 {
    if (!iterate.hasTarget) this.context.support(iterate.gradient, iterate.target);
    iterate.hasTarget = true;
    return this.context.rise(iterate.gradient, iterate.scenario, iterate.target);
  }

  addMaximum(maximum: Iterate): void {
    const maxima = this.maxima;
    // The higher ones come first, so nothing is removed before one of them is met.
    for (let k = 0; k < maxima.length; k++) {
      if (!this.context.isWithin(maxima[k].scenario, maximum.scenario, SAME_MAXIMUM)) continue;
      if (maxima[k].value >= maximum.value) return;
      maxima.remove(k--);
    }
    insertRanked<Iterate>(maxima, maximum);
  }

  addBestAsMaximum(): void {
    const best = this.best;
    if (best) this.addMaximum(best);
  }

  private find(scenario: Doubles): Iterate | null {
    const iterates = this.iterates;
    for (let k = 0; k < iterates.length; k++) {
      if (this.context.isWithin(iterates[k].scenario, scenario, SAME_POINT)) return iterates[k];
    }
    return null;
  }

  private record(scenario: Doubles, value: f64): Iterate {
    const n = this.context.n;
    const address = allocate(ITERATE_BYTES + 24 * usize(n));
    const iterate = changetype<Iterate>(address);
    iterate.value = value;
    iterate.scenario = changetype<Doubles>(address + ITERATE_BYTES);
    iterate.gradient = iterate.scenario.from(n);
    iterate.target = iterate.gradient.from(n);
    copy(iterate.scenario, scenario, n);
    copy(iterate.gradient, this.context.evaluator.scenarioGradient, n);
    this.iterates.push(iterate);
    if (!this.best || value > this.height) this.best = iterate;
    return iterate;
  }
}
