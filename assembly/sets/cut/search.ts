// The best member of a cut set: depth-first branch and bound on the whole coordinates, over convex programs.
// A mixture is met by majorisation-minimisation from each of its components, which gives a local optimum and no bound.

import { copy, largest } from "../../linalg/matrix";
import { clamp, clear, Doubles, dot } from "../../linalg/vectors";
import { LoadedSet } from "../set";
import { Curve } from "./curves";
import { Program } from "./program";

/** Objectives this close count as equal. The steepest slope is 1. */
const GAP = 1e-9;
/** In units of 1, where a relaxation's value counts as whole. */
const WHOLE = 1e-7;
const MAX_ROUNDS = 40;
/** Arithmetic for the nodes of one search. */
const EFFORT = 2e7;
const MAX_NODES = 3000;
const MAX_DEPTH = 400;
/** A more uneven metric would drown the lighter coordinates in the rounding of the heavier ones. */
const LEAST_STEP = 1e-10;

/** The program's variables are x, then one for each absolute value. Its last rows are the two sides of each of those. */
@unmanaged
export class Search {
  set: LoadedSet;
  program: Program;
  curves: usize;
  /** Per coordinate: 1 if it takes whole values. The origin is then whole. */
  whole: Doubles;
  isDiscrete: bool;
  hasMixture: bool;
  /** The program's own bounds, which are wider than the set's box where they do not bind. */
  low: Doubles;
  high: Doubles;
  /** The objective: Σ (½ weight · x² + linear · x). */
  weight: Doubles;
  linear: Doubles;
  /** The best member so far, with room for the absolute values. */
  best: Doubles;
  trial: Doubles;
  local: Doubles;
  private least: f64;
  private nodes: i32;
  private isExact: bool;

  @inline curve(k: i32): Curve {
    return changetype<Curve>(this.curves + k * offsetof<Curve>());
  }

  /** Whether x is a member. It fills in the absolute values behind x. */
  holds(x: Doubles, tolerance: f64): bool {
    const program = this.program;
    const n = program.n;
    for (let j = 0; j < n; j++) {
      if (!(x[j] >= this.set.low[j] - tolerance && x[j] <= this.set.high[j] + tolerance)) return false;
      if (this.whole[j] != 0 && abs(x[j] - this.rounded(x, j)) > min(tolerance, WHOLE / this.set.unit[j])) return false;
    }
    const firstSide = program.rowCount - 2 * (program.m - n);
    for (let k = n, i = firstSide; k < program.m; k++, i += 2) x[k] = abs(dot(program.row(i), x, n) - program.limit[i]);
    for (let i = 0; i < firstSide; i++) {
      const excess = dot(program.row(i), x, program.m) - program.limit[i];
      if (!((i < program.equalities ? abs(excess) : excess) <= 4 * tolerance)) return false;
    }
    for (let k = 0; k < program.curveCount; k++) {
      const curve = this.curve(k);
      if (!(curve.height(x) + tolerance * (1 + sqrt(f64(n)) * largest(curve.slope, n)) >= 0)) return false;
    }
    return true;
  }

  /** Leaves in `best` the member nearest to the set's input. */
  project(jacobian: Doubles | null): void {
    const set = this.set;
    let steepest = 0.0;
    for (let j = 0; j < set.n; j++) {
      this.weight[j] = set.low[j] < set.high[j] ? 1 / max(set.step[j], LEAST_STEP) : 0;
      steepest = max(steepest, this.weight[j] * (abs(set.input[j]) + 1));
    }
    for (let j = 0; j < set.n; j++) {
      this.weight[j] /= max(steepest, 1);
      this.linear[j] = -this.weight[j] * set.input[j];
    }
    this.minimise();
    if (!jacobian) return;
    if (this.isDiscrete || this.hasMixture) this.solveAround(this.best);
    this.program.differentiate(jacobian);
  }

  /** Leaves in `best` the member furthest along the set's input. True if that is proven. */
  support(): bool {
    clear(this.weight, this.set.n);
    for (let j = 0; j < this.set.n; j++) this.linear[j] = -this.set.input[j];
    this.minimise();
    return this.isExact && !this.hasMixture;
  }

  private minimise(): void {
    const program = this.program;
    const m = f64(program.m);
    copy(program.low, this.low, program.m);
    copy(program.high, this.high, program.m);
    copy(this.best, this.set.member, program.n);
    this.least = Infinity;
    this.offer(this.best);
    if (this.isDiscrete && this.least < Infinity) this.moveGreedily();
    const perNode = 12 * m * (m * (m / 6 + f64(4 * program.curveCount + 2)) + f64(8 * program.rowCount) + 100);
    this.nodes = i32(clamp(EFFORT / perNode, this.isDiscrete ? 0 : 1, MAX_NODES));
    this.isExact = true;
    this.branch(0);
  }

  private objectiveAt(x: Doubles): f64 {
    let sum = 0.0;
    for (let j = 0; j < this.set.n; j++) sum += x[j] * (0.5 * this.weight[j] * x[j] + this.linear[j]);
    return sum;
  }

  @inline private rounded(x: Doubles, j: i32): f64 {
    return nearest(x[j] * this.set.unit[j]) / this.set.unit[j];
  }

  private offer(x: Doubles): bool {
    const value = this.objectiveAt(x);
    if (!(value < this.least && this.holds(x, 2e-10))) return false;
    this.least = value;
    copy(this.best, x, this.set.n);
    return true;
  }

  /** A first incumbent: each whole coordinate in turn, the most rewarding first, goes as far as it may. */
  private moveGreedily(): void {
    const set = this.set;
    const gain = this.local;
    const x = this.trial;
    copy(x, this.best, set.n);
    for (let j = 0; j < set.n; j++)
      gain[j] = (this.whole[j] * abs(this.weight[j] * x[j] + this.linear[j])) / set.unit[j];
    for (let top = largest(gain, set.n); top > 0; top = largest(gain, set.n)) {
      let j = 0;
      while (abs(gain[j]) != top) j++;
      gain[j] = 0;
      const sign = -copysign(1.0, this.weight[j] * x[j] + this.linear[j]);
      for (let stride = min(floor(set.unit[j]), 1e15); stride >= 1; stride = floor(stride / 2)) {
        x[j] += (sign * stride) / set.unit[j];
        if (!this.offer(x)) x[j] = this.best[j];
      }
    }
  }

  /** Gives the program its objective, and returns the constant. Between two whole values a secant is exact. */
  private writeObjective(): f64 {
    const program = this.program;
    let constant = 0.0;
    for (let j = 0; j < program.n; j++) {
      const low = program.low[j];
      const high = program.high[j];
      const secant = this.whole[j] != 0 && (high - low) * this.set.unit[j] < 1.5 ? this.weight[j] : 0;
      program.weight[j] = this.weight[j] - secant;
      program.linear[j] = this.linear[j] + (secant * (low + high)) / 2;
      constant -= (secant * low * high) / 2;
    }
    return constant;
  }

  private branch(depth: i32): void {
    const program = this.program;
    if (this.nodes-- <= 0 || depth > MAX_DEPTH) {
      this.isExact = false;
      return;
    }
    const constant = this.writeObjective();
    // No member's objective is as high as 4n, so that cutoff tells an empty node.
    const cutoff = min(this.isDiscrete ? this.least - GAP : Infinity, 4 * f64(program.n)) - constant;
    if (this.hasMixture) this.descendFromEachComponent(cutoff);
    else this.solveFrom(this.set.member, cutoff);
    const bound = program.bound;
    if (bound >= cutoff) return;
    const j = this.mostFractional();
    if (j < 0) {
      this.offerSolution();
      if (this.least - constant > bound + GAP) this.isExact = false;
      return;
    }
    const unit = this.set.unit[j];
    const at = program.v[j] * unit;
    const low = program.low[j];
    const high = program.high[j];
    for (let turn = 0; turn < 2; turn++) {
      if (at - floor(at) < 0.5 == (turn == 0)) program.high[j] = floor(at) / unit;
      else program.low[j] = ceil(at) / unit;
      if (program.low[j] <= program.high[j]) this.branch(depth + 1);
      program.low[j] = low;
      program.high[j] = high;
    }
  }

  private mostFractional(): i32 {
    const v = this.program.v;
    let chosen = -1;
    let most = WHOLE;
    for (let j = 0; j < this.set.n; j++) {
      const fraction = this.whole[j] * abs(v[j] - this.rounded(v, j)) * this.set.unit[j];
      if (!(fraction > most && v[j] > this.program.low[j] && v[j] < this.program.high[j])) continue;
      most = fraction;
      chosen = j;
    }
    return chosen;
  }

  /** An interior point only comes near its bounds, so it is first tried on them. */
  private offerSolution(): void {
    const set = this.set;
    const v = this.program.v;
    for (let reach = 1e-11; reach > 1e-20; reach *= 1e-5) {
      for (let j = 0; j < set.n; j++) {
        const x = v[j] < set.low[j] + reach ? set.low[j] : v[j] > set.high[j] - reach ? set.high[j] : v[j];
        this.trial[j] = this.whole[j] != 0 ? this.rounded(v, j) : x;
      }
      if (this.offer(this.trial)) return;
    }
  }

  private solveFrom(start: Doubles, cutoff: f64): void {
    const program = this.program;
    copy(program.v, start, program.n);
    for (let k = program.n; k < program.m; k++) program.v[k] = this.high[k] / 2;
    program.solve(cutoff);
  }

  /** Solves with every mixture replaced by its quadratic at `anchor`. */
  private solveNear(anchor: Doubles, cutoff: f64): void {
    const program = this.program;
    for (let k = 0; k < program.curveCount; k++) {
      if (this.curve(k).count > 1) this.curve(k).majorise(anchor, program.quadratic(k));
    }
    this.solveFrom(anchor, cutoff);
  }

  /** Makes the program's last solve the one with the whole coordinates fixed at x. */
  private solveAround(x: Doubles): void {
    const program = this.program;
    for (let j = 0; j < program.n; j++) if (this.whole[j] != 0) program.low[j] = program.high[j] = x[j];
    this.writeObjective();
    this.solveNear(x, Infinity);
  }

  /** Leaves the best local optimum in the program, with its value for a bound. */
  private descendFromEachComponent(cutoff: f64): void {
    const program = this.program;
    let least = this.descend(this.best, cutoff);
    for (let k = 0; k < program.curveCount; k++) {
      const curve = this.curve(k);
      for (let c = 0; c < curve.count && curve.count > 1; c++) least = this.descend(curve.mean(c), least);
    }
    // A part of the set may be reached only from the side that the objective favours.
    for (let j = 0; j < program.n; j++) {
      const free = this.weight[j] > 0 ? -this.linear[j] / this.weight[j] : -this.linear[j];
      this.trial[j] = clamp(free, this.set.low[j], this.set.high[j]);
    }
    least = this.descend(this.trial, least);
    copy(program.v, this.local, program.n);
    program.bound = least;
  }

  /** Returns the lesser of `least` and the value reached, whose point it keeps in `local`. */
  private descend(start: Doubles, least: f64): f64 {
    const program = this.program;
    let before = Infinity;
    copy(this.trial, start, program.n);
    for (let round = 0, misses = 0; round < MAX_ROUNDS && misses < 3; round++) {
      this.solveNear(this.trial, 4 * f64(program.n));
      const value = program.value;
      for (let j = 0; j < program.n; j++) this.trial[j] = clamp(program.v[j], program.low[j], program.high[j]);
      if (value == Infinity) {
        misses++;
        continue;
      }
      if (value < least) copy(this.local, program.v, program.n);
      least = min(least, value);
      // Gains shrink geometrically, so a descent that is far behind will not catch up.
      if (before - value < 0.01 * GAP || value - 20 * (before - value) > least) break;
      before = value;
    }
    return least;
  }
}
