// Uniform points of a box with a budget. Coordinates are drawn independently with density ∝ exp(−tilt · weight · |x|),
// tilted so that a draw spends about the budget. Undoing the tilt by rejection then keeps one draw in about √(2πn).

import { clamp, Doubles } from "../../linalg/vectors";
import { ballRadius, uniform } from "../random";
import { Box, spent } from "./box";

const MAX_DRAWS = 200;
const MAX_COORDINATES = 100000;
const FLAT = 1e-5;

/** ∫ exp(−rate · x) from 0 to `length`. */
function mass(rate: f64, length: f64): f64 {
  return rate * length < FLAT ? length : (1 - Math.exp(-rate * length)) / rate;
}

/** ∫ x · exp(−rate · x) from 0 to `length`. */
function moment(rate: f64, length: f64): f64 {
  return rate * length < FLAT ? (length * length) / 2 : (mass(rate, length) - length * Math.exp(-rate * length)) / rate;
}

function meanSpent(box: Box, tilt: f64): f64 {
  let sum = 0.0;
  for (let j = 0; j < box.n; j++) {
    const down = box.weightBelow[j];
    const up = box.weightAbove[j];
    const total = mass(tilt * down, -box.low[j]) + mass(tilt * up, box.high[j]);
    if (total > 0) sum += (down * moment(tilt * down, -box.low[j]) + up * moment(tilt * up, box.high[j])) / total;
  }
  return sum;
}

function chooseTilt(box: Box): f64 {
  if (meanSpent(box, 0) <= box.budget) return 0;
  let low = 0.0;
  let high = f64(box.n) / box.budget;
  for (let i = 0; i < 16; i++) {
    const middle = (low + high) / 2;
    if (meanSpent(box, middle) > box.budget) low = middle;
    else high = middle;
  }
  return high;
}

export function sampleBox(box: Box, out: Doubles): void {
  const n = box.n;
  if (box.tilt < 0) box.tilt = chooseTilt(box);
  const massBelow = box.start;
  const massAbove = box.end;
  for (let j = 0; j < n; j++) {
    massBelow[j] = mass(box.tilt * box.weightBelow[j], -box.low[j]);
    massAbove[j] = mass(box.tilt * box.weightAbove[j], box.high[j]);
  }
  let total = 0.0;
  for (let draw = 0; draw < MAX_DRAWS && (draw == 0 || draw * n < MAX_COORDINATES); draw++) {
    for (let j = 0; j < n; j++) {
      const area = uniform() * (massBelow[j] + massAbove[j]) - massBelow[j];
      const rate = box.tilt * box.weight(j, area);
      const depth = rate * abs(area) < FLAT ? abs(area) : -Math.log(1 - rate * abs(area)) / rate;
      out[j] = clamp(copysign(depth, area), box.low[j], box.high[j]);
    }
    total = spent(box, out);
    if (total <= box.budget && (box.tilt == 0 || uniform() < Math.exp(box.tilt * (total - box.budget)))) return;
  }
  // In so many dimensions nearly all of the volume lies where the budget is nearly spent.
  const factor = (box.budget * ballRadius(n)) / total;
  for (let j = 0; j < n; j++) out[j] = clamp(out[j] * factor, box.low[j], box.high[j]);
}
