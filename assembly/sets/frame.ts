// The way from the user's units to a set's own coordinates and back. Whatever comes in, the result is in the set's box.

import { copy, largest } from "../linalg/matrix";
import { clamp, Doubles } from "../linalg/vectors";
import { seedRandom } from "./random";
import { LoadedSet } from "./set";

// These keep every square and quotient finite.
const FURTHEST = 1e30;
const SMALLEST_STEP = 1e-30;
/** How far outside a member may be, as a share of the set's width, and of its own size. */
const TOLERANCE = 1e-9;
const ROUNDING = 1e-15;

/** Answers the four operations by the kernel's `…InFrame`. A member is by default what projection leaves in place. */
export function useFrame(set: LoadedSet): void {
  set.project = projectByFrame;
  set.support = supportByFrame;
  set.sample = sampleByFrame;
  set.contains = containsByFrame;
  set.containsInFrame = staysInPlace;
}

export function readPoint(set: LoadedSet, point: Doubles): void {
  for (let j = 0; j < set.n; j++) {
    const x = (point[j] - set.origin[j]) / set.unit[j];
    set.input[j] = isNaN(x) ? set.member[j] : clamp(x, -FURTHEST, FURTHEST);
  }
}

export function readSteps(set: LoadedSet, step: Doubles): void {
  let most = 0.0;
  for (let j = 0; j < set.n; j++) {
    set.step[j] = step[j] / set.unit[j] / set.unit[j];
    if (set.step[j] > most && set.low[j] < set.high[j]) most = set.step[j];
  }
  for (let j = 0; j < set.n; j++) {
    const share = set.step[j] / most;
    set.step[j] = isNaN(share) ? 1 : clamp(share, SMALLEST_STEP, 1);
  }
}

function useEvenSteps(set: LoadedSet): void {
  for (let j = 0; j < set.n; j++) set.step[j] = 1;
}

/** Coordinate j of the output in the user's units. Bounds come back exactly. */
function result(set: LoadedSet, j: i32): f64 {
  const x = set.output[j];
  if (x <= set.low[j]) return set.lower[j];
  if (x >= set.high[j]) return set.upper[j];
  return isNaN(x) ? set.nominal[j] : clamp(set.origin[j] + x * set.unit[j], set.lower[j], set.upper[j]);
}

/** Scales a direction to a largest entry of 1 in `input`. False if all members tie. */
export function readDirection(set: LoadedSet, direction: Doubles): bool {
  const input = set.input;
  for (let j = 0; j < set.n; j++) {
    const slope = direction[j] * set.unit[j];
    input[j] = isNaN(slope) || set.low[j] == set.high[j] ? 0 : clamp(slope, -f64.MAX_VALUE, f64.MAX_VALUE);
  }
  const size = largest(input, set.n);
  for (let j = 0; j < set.n; j++) input[j] /= size;
  return size > 0;
}

export function projectByFrame(
  set: LoadedSet,
  point: Doubles,
  step: Doubles,
  out: Doubles,
  jacobian: Doubles | null,
): void {
  const n = set.n;
  readPoint(set, point);
  readSteps(set, step);
  set.projectInFrame(set, jacobian);
  for (let j = 0; j < n; j++) {
    const stays = set.output[j] == set.input[j] && point[j] >= set.lower[j] && point[j] <= set.upper[j];
    out[j] = stays ? point[j] : result(set, j);
  }
  if (!jacobian) return;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const entry = (jacobian[i * n + j] * set.unit[i]) / set.unit[j];
      jacobian[i * n + j] = isFinite(entry) ? entry : 0;
    }
  }
}

export function supportByFrame(set: LoadedSet, direction: Doubles, out: Doubles): bool {
  if (!readDirection(set, direction)) {
    copy(out, set.nominal, set.n);
    return true;
  }
  const isExact = set.supportInFrame(set);
  for (let j = 0; j < set.n; j++) out[j] = result(set, j);
  return isExact;
}

function sampleByFrame(set: LoadedSet, seed: u32, out: Doubles): void {
  seedRandom(seed);
  useEvenSteps(set);
  set.sampleInFrame(set, seed);
  for (let j = 0; j < set.n; j++) out[j] = result(set, j);
}

function containsByFrame(set: LoadedSet, point: Doubles): bool {
  let tolerance = TOLERANCE;
  for (let j = 0; j < set.n; j++) {
    if (!isFinite(point[j])) return false;
    tolerance += (ROUNDING * abs(set.origin[j])) / set.unit[j];
  }
  readPoint(set, point);
  return set.containsInFrame(set, tolerance);
}

function staysInPlace(set: LoadedSet, tolerance: f64): bool {
  useEvenSteps(set);
  set.projectInFrame(set, null);
  for (let j = 0; j < set.n; j++) if (!(abs(set.output[j] - set.input[j]) <= tolerance)) return false;
  return true;
}

/** For a kernel that holds its members in the user's units: moves one to `output`. */
export function writeOutput(set: LoadedSet, member: Doubles): void {
  for (let j = 0; j < set.n; j++) set.output[j] = (member[j] - set.origin[j]) / set.unit[j];
}
