// A primal active-set method on a polyhedron, for the nearest member to a point or the furthest in a direction.
// It starts at a member and never leaves the set. A coordinate is free on one side of 0, or fixed at a bound or at 0,
// so a budget is a single linear row on every face instead of 2ⁿ of them.
//
// A constraint's number is j for coordinate j, n + i for row i, and n + rowCount for the budget.

import { copy, largest } from "../../linalg/matrix";
import { addScaled, clamp, clear, Doubles } from "../../linalg/vectors";
import { create } from "../../memory";
import { spent } from "./box";
import {
  addNormal,
  dropNormal,
  Face,
  fixCoordinate,
  freeCoordinate,
  newFace,
  removeNormals,
  solveMultipliers,
} from "./face";
import { Rows } from "./rows";

const NONE = -1;
const NOISE = 1e-12;

@unmanaged
export class Walk {
  polyhedron: Rows;
  face: Face;
  /** The square root of each coordinate's step. The face lives in the coordinates x / root. */
  root: Doubles;
  /** Per coordinate: 0 when fixed, else the side of 0 on which it moves. */
  side: Doubles;
  /** Per row, the budget last: 1 when it binds at its upper bound, -1 at its lower, else 0. */
  binding: Doubles;
  /** The row behind each normal of the face. */
  rowOf: Doubles;
  multiplier: Doubles;
  move: Doubles;
  /** The outcome of the last ratio test or pricing: a step length or a gain, and a side. */
  amount: f64;
  towards: f64;
}

export function newWalk(polyhedron: Rows): Walk {
  const n = polyhedron.box.n;
  const maxRank = min(n, polyhedron.rowCount + 1);
  const walk = create<Walk>();
  walk.polyhedron = polyhedron;
  walk.face = newFace(n, maxRank);
  walk.root = Doubles.allocate(n);
  walk.side = Doubles.allocate(n);
  walk.binding = Doubles.allocate(polyhedron.rowCount + 1);
  walk.rowOf = Doubles.allocate(maxRank);
  walk.multiplier = Doubles.allocate(maxRank);
  walk.move = Doubles.allocate(n);
  return walk;
}

/** Row i's coefficient on coordinate j, when that is on the given side of 0. */
function entry(polyhedron: Rows, i: i32, j: i32, side: f64): f64 {
  if (i == polyhedron.rowCount) return polyhedron.box.weight(j, side) * side;
  return (side < 0 ? polyhedron.rowsBelow : polyhedron.rows)[i * polyhedron.box.n + j];
}

/** Where coordinate j must stop when it moves up (1) or down (-1). */
function stopOf(walk: Walk, j: i32, towards: f64): f64 {
  const box = walk.polyhedron.box;
  if ((box.budget < Infinity || walk.polyhedron.hasKinks) && walk.side[j] != towards) return 0;
  return towards > 0 ? box.high[j] : box.low[j];
}

/** The constraint that the move meets first, if that is within `walk.amount`. `size` is the move's length. */
function ratioTest(walk: Walk, x: Doubles, size: f64): i32 {
  const polyhedron = walk.polyhedron;
  const n = polyhedron.box.n;
  const move = walk.move;
  let blocker = NONE;
  let spending = 0.0;
  let reach = 0.0;
  for (let j = 0; j < n; j++) {
    if (walk.side[j] == 0) continue;
    spending += polyhedron.box.weight(j, walk.side[j]) * walk.side[j] * move[j];
    reach = max(reach, walk.root[j]);
    if (abs(move[j]) <= NOISE * size * walk.root[j]) continue;
    if (blocks(walk, stopOf(walk, j, copysign(1.0, move[j])) - x[j], move[j])) blocker = j;
  }
  // A row that changes by rounding alone depends on the face's normals, and must not join them.
  const noise = NOISE * size * reach;
  for (let i = 0; i < polyhedron.rowCount; i++) {
    if (walk.binding[i] != 0) continue;
    const rate = polyhedron.times(i, move, walk.side);
    if (abs(rate) <= noise) continue;
    if (blocks(walk, (rate > 0 ? polyhedron.rowHigh[i] : polyhedron.rowLow[i]) - polyhedron.times(i, x, x), rate))
      blocker = n + i;
  }
  if (walk.binding[polyhedron.rowCount] != 0 || spending <= noise) return blocker;
  return blocks(walk, polyhedron.box.budget - spent(polyhedron.box, x), spending) ? n + polyhedron.rowCount : blocker;
}

function blocks(walk: Walk, gap: f64, rate: f64): bool {
  const length = max(gap / rate, 0);
  if (!(length < walk.amount)) return false;
  walk.amount = length;
  walk.towards = copysign(1.0, rate);
  return true;
}

function bind(walk: Walk, constraint: i32, x: Doubles): void {
  const face = walk.face;
  if (constraint < face.n) {
    x[constraint] = stopOf(walk, constraint, walk.towards);
    walk.side[constraint] = 0;
    fixCoordinate(face, constraint);
    return;
  }
  const i = constraint - face.n;
  for (let j = 0; j < face.n; j++) {
    face.spare[j] = walk.side[j] == 0 ? 0 : entry(walk.polyhedron, i, j, walk.side[j]) * walk.root[j];
  }
  walk.binding[i] = walk.towards;
  walk.rowOf[face.rank] = f64(i);
  addNormal(face);
}

/** The objective's steepest descent in the face's coordinates. */
function pull(walk: Walk, target: Doubles, isPoint: bool, x: Doubles, j: i32): f64 {
  return isPoint ? (target[j] - x[j]) / walk.root[j] : target[j];
}

/** The constraint whose release gains most, or with `firstWins` the lowest that gains (Bland's rule, against cycles). */
function price(walk: Walk, target: Doubles, isPoint: bool, x: Doubles, firstWins: bool): i32 {
  const polyhedron = walk.polyhedron;
  const box = polyhedron.box;
  const n = box.n;
  let chosen = NONE;
  let best = 0.0;
  for (let j = 0; j < n && !(firstWins && chosen != NONE); j++) {
    if (walk.side[j] != 0) continue;
    const force = pull(walk, target, isPoint, x, j);
    for (let towards = -1.0; towards <= 1; towards += 2) {
      if (x[j] == (towards > 0 ? box.high[j] : box.low[j])) continue;
      const side = x[j] == 0 ? towards : copysign(1.0, x[j]);
      let held = 0.0;
      for (let k = 0; k < walk.face.rank; k++)
        held += walk.multiplier[k] * entry(polyhedron, i32(walk.rowOf[k]), j, side);
      const gain = towards * (force - held * walk.root[j]);
      if (gain <= best || gain <= walk.amount + NOISE * abs(force)) continue;
      best = gain;
      chosen = j;
      walk.towards = side;
    }
  }
  for (let k = 0; k < walk.face.rank; k++) {
    const i = i32(walk.rowOf[k]);
    if (i < polyhedron.rowCount && polyhedron.rowLow[i] == polyhedron.rowHigh[i]) continue;
    const gain = -walk.binding[i] * walk.multiplier[k] * largest(walk.face.l.from(k * walk.face.stride), k + 1);
    if (gain <= walk.amount || (firstWins ? chosen != NONE && chosen < n + i : gain <= best)) continue;
    best = gain;
    chosen = n + i;
  }
  return chosen;
}

function unbind(walk: Walk, constraint: i32): void {
  const face = walk.face;
  if (constraint < face.n) {
    walk.side[constraint] = walk.towards;
    for (let k = 0; k < face.rank; k++) {
      walk.multiplier[k] = entry(walk.polyhedron, i32(walk.rowOf[k]), constraint, walk.towards) * walk.root[constraint];
    }
    freeCoordinate(face, constraint, walk.multiplier);
    return;
  }
  let k = 0;
  while (i32(walk.rowOf[k]) != constraint - face.n) k++;
  walk.binding[constraint - face.n] = 0;
  copy(walk.rowOf.from(k), walk.rowOf.from(k + 1), face.rank - k - 1);
  dropNormal(face, k);
}

/** Starts at the known member. A coordinate that the box's own optimum, in x, leaves there starts fixed. */
function begin(walk: Walk, x: Doubles): void {
  const polyhedron = walk.polyhedron;
  for (let j = 0; j < polyhedron.box.n; j++) {
    const start = polyhedron.member[j];
    walk.side[j] = x[j] == start ? 0 : copysign(1.0, start == 0 ? x[j] : start);
    x[j] = start;
  }
  clear(walk.binding, polyhedron.rowCount + 1);
  walk.face.rank = 0;
}

/** `target` is the point to approach or else the direction to follow. x holds a guess, and receives the optimum. */
export function walkToOptimum(walk: Walk, target: Doubles, isPoint: bool, x: Doubles): void {
  const box = walk.polyhedron.box;
  const face = walk.face;
  const n = box.n;
  const move = walk.move;
  begin(walk, x);
  let stalls = 0;
  let settled = false;
  for (let left = 100 + 30 * (n + walk.polyhedron.rowCount); left > 0; left--) {
    for (let j = 0; j < n; j++) move[j] = walk.side[j] == 0 ? 0 : pull(walk, target, isPoint, x, j);
    const noise = 0.01 * NOISE * largest(move, n);
    const size = removeNormals(face, move, walk.multiplier);
    if (settled || size <= noise) {
      solveMultipliers(face, walk.multiplier);
      walk.amount = 10 * noise;
      const released = price(walk, target, isPoint, x, stalls > n + 10);
      if (released == NONE) return;
      unbind(walk, released);
      settled = false;
      continue;
    }
    for (let j = 0; j < n; j++) move[j] *= walk.root[j];
    walk.amount = isPoint ? 1 : Infinity;
    const blocker = ratioTest(walk, x, size);
    if (walk.amount == Infinity || (blocker >= n && face.rank == face.stride - 1)) return;
    addScaled(x, walk.amount, move, n);
    for (let j = 0; j < n; j++) x[j] = clamp(x[j], box.low[j], box.high[j]);
    stalls = walk.amount * size > NOISE ? 0 : stalls + 1;
    settled = blocker == NONE;
    if (!settled) bind(walk, blocker, x);
  }
}

/** The projector on the last face. */
export function walkJacobian(walk: Walk, jacobian: Doubles): void {
  const face = walk.face;
  const n = face.n;
  clear(jacobian, n * n);
  for (let i = 0; i < n; i++) {
    if (walk.side[i] == 0) continue;
    const row = jacobian.from(i * n);
    row[i] = 1;
    for (let k = 0; k < face.rank; k++) addScaled(row, -face.q[k * n + i], face.q.from(k * n), n);
    for (let j = 0; j < n; j++) row[j] *= walk.root[i] / walk.root[j];
  }
}
