// The whole points of a box that are at most `budget` unit steps from its origin, such as "any two lines fail".
// The origin is whole and every unit is 1.
//
// Each further step along a coordinate gains less than the one before, so the best steps are those whose gain is
// above a price, which bisection finds.

import { clamp, clear, Doubles } from "../linalg/vectors";
import { useFrame } from "./frame";
import { Box, newBox, supportOfBox } from "./polytope/box";
import { below, uniform } from "./random";
import { hasRoom, LoadedSet, SetError } from "./set";

export function openGrid(set: LoadedSet): i32 {
  if (set.count != 0 || set.extra != 0) return SetError.Contents;
  if (set.length != 1) return SetError.Size;
  if (!hasRoom(3 * f64(set.n))) return SetError.Memory;
  if (set.data[0] < 0) return SetError.Contents;
  for (let j = 0; j < set.n; j++) if (set.unit[j] != 1 || set.low[j] > 0 || set.high[j] < 0) return SetError.Contents;
  useFrame(set);
  set.state = changetype<usize>(newBox(set.n, set.low, set.high, set.unit, set.unit, set.data[0]));
  set.projectInFrame = project;
  set.supportInFrame = (set: LoadedSet): bool => {
    supportOfBox(changetype<Box>(set.state), set.input, set.output);
    return true;
  };
  set.sampleInFrame = sample;
  return 0;
}

/** How many steps along coordinate j gain more than the price. Step k gains (|p| − k + ½) / step. */
function stepsAt(set: LoadedSet, j: i32, price: f64): f64 {
  const room = set.input[j] < 0 ? -set.low[j] : set.high[j];
  return clamp(ceil(abs(set.input[j]) - price * set.step[j] - 0.5), 0, room);
}

function spentAt(set: LoadedSet, price: f64): f64 {
  let sum = 0.0;
  for (let j = 0; j < set.n; j++) sum += stepsAt(set, j, price);
  return sum;
}

function project(set: LoadedSet, jacobian: Doubles | null): void {
  const budget = set.data[0];
  // Positive doubles are in the order of their bits, so 63 halvings end at neighbours.
  let cheap: u64 = 0;
  let dear = spentAt(set, 0) <= budget ? cheap : reinterpret<u64>(f64.MAX_VALUE);
  while (dear - cheap > 1) {
    const middle = cheap + (dear - cheap) / 2;
    if (spentAt(set, reinterpret<f64>(middle)) > budget) cheap = middle;
    else dear = middle;
  }
  let left = budget - spentAt(set, reinterpret<f64>(dear));
  for (let j = 0; j < set.n; j++) {
    const sure = stepsAt(set, j, reinterpret<f64>(dear));
    const tied = min(stepsAt(set, j, reinterpret<f64>(cheap)) - sure, left);
    left -= tied;
    set.output[j] = copysign(sure + tied, set.input[j]) + 0;
  }
  if (jacobian) clear(jacobian, set.n * set.n);
}

/** A uniform point of the box, from which random coordinates go back to the origin until it is within the budget. */
function sample(set: LoadedSet, _seed: u32): void {
  const n = set.n;
  const order = set.input;
  let left = set.data[0];
  // Most members spend the whole budget, but not all.
  while (left > 0 && uniform() * f64(n + 1) < min(left, f64(n) / 2)) left--;
  for (let j = 0; j < n; j++) order[j] = f64(j);
  for (let k = n; k > 0; k--) {
    const pick = below(k);
    const j = i32(order[pick]);
    order[pick] = order[k - 1];
    const low = max(set.low[j], -left);
    set.output[j] = low + floor(uniform() * (min(set.high[j], left) - low + 1));
    left -= abs(set.output[j]);
  }
}
