// A box with a budget: low ≤ x ≤ high and Σ weight · |x| ≤ budget, where low ≤ 0 ≤ high.
// A coordinate has a weight for each side of 0.
//
// With a price λ on the budget, each coordinate stays at its full depth until λ = start, then shrinks
// linearly, and reaches 0 at λ = end. Projection and support both look for the price that spends the budget.

import { clamp, clear, Doubles } from "../../linalg/vectors";
import { create } from "../../memory";

@unmanaged
export class Box {
  n: i32;
  low: Doubles;
  high: Doubles;
  weightAbove: Doubles;
  weightBelow: Doubles;
  /** Infinity when there is none. */
  budget: f64;
  /** The sampler's tilt, negative until it is first needed. */
  tilt: f64;
  /** Per coordinate: what it takes of the budget, at the last point measured. */
  spending: Doubles;
  start: Doubles;
  end: Doubles;
  /** Two neighbouring breakpoints: the budget is overspent at `cheap` and kept at `dear`. */
  cheap: f64;
  dear: f64;
  spentCheap: f64;
  spentDear: f64;

  /** Of coordinate j, on the side of 0 that `at` is on. */
  @inline weight(j: i32, at: f64): f64 {
    return select<Doubles>(this.weightBelow, this.weightAbove, at < 0)[j];
  }
}

export function newBox(n: i32, low: Doubles, high: Doubles, above: Doubles, below: Doubles, budget: f64): Box {
  const box = create<Box>();
  box.n = n;
  box.low = low;
  box.high = high;
  box.weightAbove = above;
  box.weightBelow = below;
  box.budget = budget;
  box.tilt = -1;
  box.spending = Doubles.allocate(n);
  box.start = Doubles.allocate(n);
  box.end = Doubles.allocate(n);
  return box;
}

export function spent(box: Box, x: Doubles): f64 {
  let sum = 0.0;
  for (let j = 0; j < box.n; j++) {
    const amount = box.weight(j, x[j]) * abs(x[j]);
    box.spending[j] = amount;
    sum += amount;
  }
  return sum;
}

/** The share of its full depth that coordinate j keeps at a price. */
function share(box: Box, j: i32, price: f64): f64 {
  const start = box.start[j];
  const end = box.end[j];
  if (price >= end) return 0;
  return price <= start ? 1 : (end - price) / (end - start);
}

/** Σ spending · share, without branches: these would be mispredicted half of the time. */
function spentAt(box: Box, price: f64): f64 {
  const prices = f64x2.splat(price);
  let sums = f64x2.splat(0);
  let j = 0;
  for (const last = box.n - 1; j < last; j += 2) {
    const end = box.end.pair(j);
    const shares = f64x2.pmin(f64x2.splat(1), f64x2.div(f64x2.sub(end, prices), f64x2.sub(end, box.start.pair(j))));
    sums = f64x2.add(sums, v128.and(f64x2.gt(end, prices), f64x2.mul(shares, box.spending.pair(j))));
  }
  return Doubles.sumPair(sums) + (j < box.n ? box.spending[j] * share(box, j, price) : 0);
}

/** A breakpoint strictly between `cheap` and `dear`, searched from coordinate `first` on; 0 if there is none. */
function breakpointBetween(box: Box, first: i32): f64 {
  for (let i = 0, j = first; i < box.n; i++, j = j + 1 == box.n ? 0 : j + 1) {
    if (i32(box.end[j] > box.cheap) & i32(box.end[j] < box.dear)) return box.end[j];
    if (i32(box.start[j] > box.cheap) & i32(box.start[j] < box.dear)) return box.start[j];
  }
  return 0;
}

/** Narrows the price as quickselect would. The last point measured is that at price 0, which spends `total`. */
function bracketPrice(box: Box, total: f64): void {
  box.cheap = 0;
  box.spentCheap = total;
  box.dear = Infinity;
  box.spentDear = 0;
  for (let hash: u32 = 0; ; hash = hash * 1664525 + 1013904223) {
    const price = breakpointBetween(box, i32((u64(hash) * u64(box.n)) >> 32));
    if (price == 0) return;
    const sum = spentAt(box, price);
    if (sum > box.budget) {
      box.cheap = price;
      box.spentCheap = sum;
    } else {
      box.dear = price;
      box.spentDear = sum;
    }
  }
}

export function projectOnBox(box: Box, point: Doubles, step: Doubles, out: Doubles, jacobian: Doubles | null): void {
  const n = box.n;
  for (let j = 0; j < n; j++) out[j] = clamp(point[j], box.low[j], box.high[j]);
  if (jacobian) clear(jacobian, n * n);
  const total = spent(box, out);
  if (total <= box.budget) {
    if (!jacobian) return;
    for (let j = 0; j < n; j++) if (out[j] == point[j] && box.low[j] < box.high[j]) jacobian[j * n + j] = 1;
    return;
  }
  for (let j = 0; j < n; j++) {
    const pricePerDepth = out[j] == 0 ? 0 : 1 / (step[j] * box.weight(j, out[j]));
    box.start[j] = (abs(point[j]) - abs(out[j])) * pricePerDepth;
    box.end[j] = abs(point[j]) * pricePerDepth;
  }
  bracketPrice(box, total);
  if (jacobian) budgetJacobian(box, point, step, jacobian);
  // Blending the two ends, rather than solving for the price, spends the budget exactly however far the point is.
  const blend = (box.budget - box.spentDear) / (box.spentCheap - box.spentDear);
  for (let j = 0; j < n; j++) {
    const least = share(box, j, box.dear);
    out[j] *= least + blend * (share(box, j, box.cheap) - least);
  }
}

/** The budget's normal in coordinate j if that coordinate shrinks within the bracket, else 0. */
function slidingNormal(box: Box, point: Doubles, j: i32): f64 {
  return box.start[j] <= box.cheap && box.end[j] >= box.dear ? copysign(box.weight(j, point[j]), point[j]) : 0;
}

function budgetJacobian(box: Box, point: Doubles, step: Doubles, jacobian: Doubles): void {
  const n = box.n;
  let length = 0.0;
  for (let j = 0; j < n; j++) length += step[j] * box.weight(j, point[j]) * abs(slidingNormal(box, point, j));
  for (let i = 0; i < n; i++) {
    const normal = slidingNormal(box, point, i);
    if (normal == 0) continue;
    const factor = (-step[i] * normal) / length;
    for (let j = 0; j < n; j++) jacobian[i * n + j] = factor * slidingNormal(box, point, j);
    jacobian[i * n + i] += 1;
  }
}

/** A continuous knapsack. Coordinates that the direction ignores stay at 0. */
export function supportOfBox(box: Box, direction: Doubles, out: Doubles): void {
  const n = box.n;
  for (let j = 0; j < n; j++)
    out[j] = abs(direction[j]) > 0 ? select<Doubles>(box.high, box.low, direction[j] > 0)[j] : 0;
  const total = spent(box, out);
  if (total <= box.budget) return;
  for (let j = 0; j < n; j++) {
    box.end[j] = out[j] == 0 ? 0 : abs(direction[j]) / box.weight(j, out[j]);
    box.start[j] = box.end[j];
  }
  bracketPrice(box, total);
  let left = box.budget - box.spentDear;
  for (let j = 0; j < n; j++) {
    if (box.end[j] < box.dear) out[j] = 0;
    if (box.end[j] != box.dear) continue;
    const depth = min(abs(out[j]), max(left, 0) / box.weight(j, out[j]));
    left -= depth * box.weight(j, out[j]);
    out[j] = copysign(depth, out[j]);
  }
}
