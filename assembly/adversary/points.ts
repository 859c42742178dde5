// Where climbs on the surrogate begin, and which of their ends deserve an exact solve.

import { Doubles, duplicate, setScaled } from "../linalg/vectors";
import { List, newList } from "../list";
import { Context } from "./context";
import { Finding, Table } from "./findings";
import { normal } from "./random";

/** As shares of the best point's distance from the nominal scenario. */
const SEPARATION_COUNT: i32 = 3;
const SEPARATIONS = changetype<Doubles>(memory.data<f64>([0.9, 0.4, 0.1]));

/** The slope of a name that is singled out, in multiples of the steepest. */
const PRIORITY: f64 = 3;

/** Opposite pairs of extreme points, where worst cases mostly lie, and now and then a random member. */
export function spreadStarts(context: Context, count: i32, out: Table): void {
  const direction = context.vector();
  out.count = count;
  for (let i = 0; i < count; i++) {
    if (i % 3 == 2) context.sample(out.scenario(i));
    else {
      for (let j = 0; j < context.n; j++) direction[j] = i % 3 == 0 ? normal() / context.unit(j) : -direction[j];
      context.support(direction, out.scenario(i));
    }
  }
}

/**
 * Extreme points that follow a maximum's slopes except in one name: with that name the other way, and with it first in
 * line where the set has held it back. The last one goes against all the slopes.
 */
export function neighbourStarts(context: Context, point: Doubles, slopes: Doubles, out: Table): void {
  const n = context.n;
  const direction = duplicate(slopes, n);
  let steepest: f64 = 0;
  for (let j = 0; j < n; j++) steepest = max(steepest, abs(direction[j]) * context.widths[j]);
  out.count = 0;
  for (let j = 0; j < n; j++) {
    direction[j] = copysign((PRIORITY * steepest) / context.unit(j), -slopes[j]);
    context.support(direction, out.scenario(out.count++));
    direction[j] = -direction[j];
    if (context.traits.isPolytope && point[j] != (slopes[j] > 0 ? context.set.upper[j] : context.set.lower[j]))
      context.support(direction, out.scenario(out.count++));
    direction[j] = slopes[j];
  }
  setScaled(direction, -1, slopes, n);
  context.support(direction, out.scenario(out.count++));
}

export function isAmong(context: Context, point: Doubles, others: List<Finding>, distance: f64): bool {
  for (let k = 0; k < others.length; k++) if (context.isWithin(point, others[k].scenario, distance)) return true;
  return false;
}

/**
 * Up to `count` of the points, which come best first. A surrogate's ridge holds many ends that are all one maximum of the
 * true cost, so points that lie far apart come before the runners-up beside the best.
 */
export function farApart(context: Context, points: List<Finding>, count: i32): List<Finding> {
  const chosen = newList<Finding>();
  if (points.length == 0) return chosen;
  chosen.push(points[0]);
  const reach = distance(context, points[0].scenario, context.set.nominal);
  for (let round = 0; round < SEPARATION_COUNT; round++) {
    const quota = round == 0 ? count / 2 + 1 : count;
    for (let i = 0; i < points.length && chosen.length < quota; i++) {
      let k = 0;
      while (
        k < chosen.length &&
        distance(context, points[i].scenario, chosen[k].scenario) > SEPARATIONS[round] * reach
      )
        k++;
      if (k == chosen.length) chosen.push(points[i]);
    }
  }
  return chosen;
}

function distance(context: Context, a: Doubles, b: Doubles): f64 {
  let sum: f64 = 0;
  for (let j = 0; j < context.n; j++) {
    const share = (a[j] - b[j]) / context.unit(j);
    sum += share * share;
  }
  return sqrt(sum);
}
