// minimise Σ (½ weight · v² + linear · v)  such that  low ≤ v ≤ high,  rows · v ≤ or = limit,  and convex quadratics ≤ 0.
//
// Mehrotra's predictor-corrector interior-point method, from an infeasible start. Rows carry a small dual
// regularisation, so equalities need no treatment of their own. Constraint c is the lower bound of v[c] when c < m, the
// upper bound of v[c − m] when c < 2m, and else row c − 2m; the quadratics are the last rows, linearised at v.

import { factorise, largest, solve } from "../../linalg/matrix";
import { addScaled, clamp, clear, Doubles, dot } from "../../linalg/vectors";
import { allocate, create } from "../../memory";

const MAX_ITERATIONS = 80;
const REGULARISATION = 1e-10;
/** The violation that a solution may keep, and the one that the method aims at. */
const FEASIBLE = 1e-10;
const ACCURACY = 1e-12;
/** The curvature that holds a binding constraint, in the Jacobian. */
const STIFFNESS = 1e8;

/** value + slope · (x − anchor) + ½ (x − anchor)ᵀ hessian (x − anchor), in the first n variables. */
@unmanaged
export class Quadratic {
  value: f64;
  anchor: Doubles;
  slope: Doubles;
  hessian: Doubles;
}

@unmanaged
export class Program {
  n: i32;
  m: i32;
  rowCount: i32;
  equalities: i32;
  curveCount: i32;
  /** By rows of length m, the equalities first, with room for a row per quadratic. */
  matrix: Doubles;
  limit: Doubles;
  quadratics: usize;
  // The caller sets these before a solve, and a guess in v.
  low: Doubles;
  high: Doubles;
  weight: Doubles;
  linear: Doubles;
  v: Doubles;

  /** After a solve: the objective at v, or Infinity if v is not feasible; and a lower bound by weak duality. */
  value: f64;
  bound: f64;

  /** Per constraint. */
  private excess: Doubles;
  private slack: Doubles;
  private dual: Doubles;
  private stiffness: Doubles;
  private aim: Doubles;
  private slackMove: Doubles;
  private dualMove: Doubles;
  /** The Lagrangian's gradient, without the bounds. */
  private gradient: Doubles;
  private move: Doubles;
  private system: Doubles;
  private violation: f64;

  static create(n: i32, m: i32, rowCount: i32, equalities: i32, curveCount: i32): Program {
    const program = create<Program>();
    const constraints = 2 * m + rowCount + curveCount;
    program.n = n;
    program.m = m;
    program.rowCount = rowCount;
    program.equalities = equalities;
    program.curveCount = curveCount;
    program.matrix = Doubles.allocate((rowCount + curveCount) * m);
    program.quadratics = allocate(curveCount * offsetof<Quadratic>());
    program.low = Doubles.allocate(m);
    program.high = Doubles.allocate(m);
    program.weight = Doubles.allocate(m);
    program.linear = Doubles.allocate(m);
    program.v = Doubles.allocate(m);
    program.excess = Doubles.allocate(constraints);
    program.slack = Doubles.allocate(constraints);
    program.dual = Doubles.allocate(constraints);
    program.stiffness = Doubles.allocate(constraints);
    program.aim = Doubles.allocate(constraints);
    program.slackMove = Doubles.allocate(constraints);
    program.dualMove = Doubles.allocate(constraints);
    program.gradient = Doubles.allocate(m);
    program.move = Doubles.allocate(m);
    program.system = Doubles.allocate(m * m);
    return program;
  }

  @inline quadratic(k: i32): Quadratic {
    return changetype<Quadratic>(this.quadratics + k * offsetof<Quadratic>());
  }

  @inline row(i: i32): Doubles {
    return this.matrix.from(i * this.m);
  }

  @inline private get size(): i32 {
    return 2 * this.m + this.rowCount + this.curveCount;
  }

  /** Whether constraint c has a slack. An equality has none, nor have the bounds of a fixed variable. */
  @inline private hasSlack(c: i32): bool {
    return this.slack[c] > 0;
  }

  @inline private isFixed(j: i32): bool {
    return !(this.low[j] < this.high[j]);
  }

  objectiveAt(v: Doubles, count: i32): f64 {
    let sum = 0.0;
    for (let j = 0; j < count; j++) sum += v[j] * (0.5 * this.weight[j] * v[j] + this.linear[j]);
    return sum;
  }

  /** Ends early once `bound` reaches the cutoff, as it does for any finite one when nothing is feasible. */
  solve(cutoff: f64): void {
    let lightest = 1.0;
    for (let j = 0; j < this.m; j++) if (this.weight[j] > 0) lightest = min(lightest, this.weight[j]);
    const closed = max(0.01 * ACCURACY * lightest, 1e-20);
    this.start();
    this.bound = -Infinity;
    for (let i = 0, settled = 0; ; i++) {
      this.measure();
      const value = this.objectiveAt(this.v, this.m);
      this.bound = max(this.bound, this.dualBound(value));
      this.value = this.violation <= FEASIBLE ? value : Infinity;
      const gap = this.meanGap(0);
      if (gap <= closed) settled++;
      if (settled > 0 && this.violation <= ACCURACY && value - this.bound <= ACCURACY) return;
      if (!(this.bound < cutoff) || settled > 6 || i == MAX_ITERATIONS || !this.factoriseAt()) return;
      this.advance(gap, closed, i >= MAX_ITERATIONS / 3);
    }
  }

  /** ∂v/∂p for an objective ½ weight · (v − p)², with the constraints that bind at v held as equalities. */
  differentiate(jacobian: Doubles): void {
    const n = this.n;
    for (let c = 0; c < this.size; c++) this.stiffness[c] = this.slack[c] <= abs(this.dual[c]) * 1e-3 ? STIFFNESS : 0;
    clear(jacobian, n * n);
    if (!this.factoriseSystem()) return;
    for (let j = 0; j < n; j++) {
      if (this.isFixed(j)) continue;
      clear(this.move, this.m);
      this.move[j] = this.weight[j];
      solve(this.system, this.move, this.m);
      for (let i = 0; i < n; i++) jacobian[i * n + j] = this.move[i];
    }
  }

  private start(): void {
    const m = this.m;
    for (let j = 0; j < m; j++) this.v[j] = clamp(this.v[j], this.low[j], this.high[j]);
    this.measure();
    for (let c = 0; c < this.size; c++) {
      const isExact = c < 2 * m ? this.isFixed(c % m) : c < 2 * m + this.equalities;
      this.slack[c] = isExact ? 0 : max(abs(this.excess[c]), 0.3);
      this.dual[c] = isExact ? 0 : 0.3 / this.slack[c];
    }
  }

  /** Sets `excess`, `violation` and `gradient` at v, and linearises the quadratics there. */
  private measure(): void {
    const m = this.m;
    const v = this.v;
    let violation = 0.0;
    for (let j = 0; j < m; j++) {
      this.excess[j] = this.low[j] - v[j];
      this.excess[m + j] = v[j] - this.high[j];
      this.gradient[j] = this.weight[j] * v[j] + this.linear[j];
      violation = max(violation, max(this.excess[j], this.excess[m + j]));
    }
    for (let i = 0; i < this.rowCount + this.curveCount; i++) {
      const excess = i < this.rowCount ? dot(this.row(i), v, m) - this.limit[i] : this.linearise(i - this.rowCount);
      this.excess[2 * m + i] = excess;
      const size = i < this.rowCount ? 1 : 1 + largest(this.row(i), m);
      violation = max(violation, (i < this.equalities ? abs(excess) : excess) / size);
      addScaled(this.gradient, this.dual[2 * m + i], this.row(i), m);
    }
    this.violation = violation;
  }

  private linearise(k: i32): f64 {
    const n = this.n;
    const quadratic = this.quadratic(k);
    const row = this.row(this.rowCount + k);
    const offset = this.move;
    for (let j = 0; j < n; j++) offset[j] = this.v[j] - quadratic.anchor[j];
    for (let j = 0; j < n; j++) row[j] = quadratic.slope[j] + dot(quadratic.hessian.from(j * n), offset, n);
    return quadratic.value + (dot(quadratic.slope, offset, n) + dot(row, offset, n)) / 2;
  }

  /** The least that the Lagrangian's tangent plane takes within the bounds. */
  private dualBound(value: f64): f64 {
    const m = this.m;
    let bound = value;
    for (let c = 2 * m; c < this.size; c++) bound += this.dual[c] * this.excess[c];
    for (let j = 0; j < m; j++) bound += min(this.gradient[j] * this.excess[j], -this.gradient[j] * this.excess[m + j]);
    return isNaN(bound) ? -Infinity : bound;
  }

  /** The mean of slack · dual after a step of this length. */
  private meanGap(length: f64): f64 {
    let sum = 0.0;
    let count = 0.0;
    for (let c = 0; c < this.size; c++) {
      if (!this.hasSlack(c)) continue;
      sum += length == 0 ? this.slack[c] * this.dual[c] : this.gapAfter(c, length);
      count++;
    }
    return sum / max(count, 1);
  }

  @inline private gapAfter(c: i32, length: f64): f64 {
    return (this.slack[c] + length * this.slackMove[c]) * (this.dual[c] + length * this.dualMove[c]);
  }

  private factoriseAt(): bool {
    for (let c = 0; c < this.size; c++) {
      const softness = this.hasSlack(c) ? this.slack[c] / this.dual[c] : 0;
      this.stiffness[c] = c >= 2 * this.m ? 1 / (softness + REGULARISATION) : softness > 0 ? 1 / softness : 0;
    }
    return this.factoriseSystem();
  }

  /** Factorises the Lagrangian's Hessian plus Σ stiffness · normal normalᵀ, with as small a ridge as rounding allows. */
  private factoriseSystem(): bool {
    for (let ridge = 1e-15; ridge < 1e-6; ridge *= 100) {
      this.formSystem(ridge);
      if (factorise(this.system, this.m)) return true;
    }
    return false;
  }

  private formSystem(ridge: f64): void {
    const n = this.n;
    const m = this.m;
    for (let j = 0; j < m; j++) {
      const line = this.system.from(j * m);
      clear(line, j + 1);
      if (this.isFixed(j)) {
        // So stiff that the variable stays, whatever else its column holds.
        line[j] = 1e100;
        continue;
      }
      for (let i = 0; i < this.rowCount + this.curveCount; i++) {
        const row = this.row(i);
        if (row[j] != 0) addScaled(line, this.stiffness[2 * m + i] * row[j], row, j + 1);
      }
      for (let k = 0; k < this.curveCount && j < n; k++) {
        addScaled(line, this.dual[2 * m + this.rowCount + k], this.quadratic(k).hessian.from(j * n), j + 1);
      }
      line[j] += this.weight[j] + this.stiffness[j] + this.stiffness[m + j] + ridge * (line[j] + 1e-3);
    }
  }

  /** The Newton step that changes each slack · dual by its `aim`. */
  private findMove(): void {
    const m = this.m;
    const move = this.move;
    const residual = this.dualMove;
    for (let c = 0; c < this.size; c++) {
      residual[c] = this.excess[c] + (this.hasSlack(c) ? this.slack[c] + this.aim[c] / this.dual[c] : 0);
    }
    for (let j = 0; j < m; j++) {
      const up = this.dual[j] + this.stiffness[j] * residual[j];
      move[j] = up - this.dual[m + j] - this.stiffness[m + j] * residual[m + j] - this.gradient[j];
    }
    for (let c = 2 * m; c < this.size; c++) addScaled(move, -this.stiffness[c] * residual[c], this.row(c - 2 * m), m);
    solve(this.system, move, m);
    for (let j = 0; j < m; j++) if (this.isFixed(j)) move[j] = 0;
    for (let c = 0; c < this.size; c++) {
      const rate = c < m ? -move[c] : c < 2 * m ? move[c - m] : dot(this.row(c - 2 * m), move, m);
      this.dualMove[c] = this.stiffness[c] * (rate + residual[c]);
      this.slackMove[c] = this.hasSlack(c) ? (this.aim[c] - this.slack[c] * this.dualMove[c]) / this.dual[c] : 0;
    }
  }

  /** The longest step that keeps slacks and duals positive. */
  private longestStep(): f64 {
    let fall = 0.0;
    for (let c = 0; c < this.size; c++) {
      if (this.hasSlack(c)) fall = max(fall, -min(this.slackMove[c] / this.slack[c], this.dualMove[c] / this.dual[c]));
    }
    return 1 / fall;
  }

  /** A careful step, for when the bold ones have not converged, is a plain Newton step towards the central path. */
  private advance(gap: f64, closed: f64, isCareful: bool): void {
    let centre = 0.25 * gap;
    if (!isCareful) {
      for (let c = 0; c < this.size; c++) this.aim[c] = -this.slack[c] * this.dual[c];
      this.findMove();
      const share = this.meanGap(min(this.longestStep(), 1)) / max(gap, 1e-300);
      centre = gap * clamp(share * share * share, 1e-4, 1);
    }
    // A gap that closes while a quadratic is still missed leaves no room to move along it.
    for (let c = this.size - this.curveCount; c < this.size; c++) {
      centre = max(centre, min(0.5 * gap, 0.1 * this.dual[c] * abs(this.excess[c] + this.slack[c])));
    }
    for (let c = 0; c < this.size; c++) {
      const correction = isCareful ? 0 : this.slackMove[c] * this.dualMove[c];
      this.aim[c] = max(centre, 0.1 * closed) - this.slack[c] * this.dual[c] - correction;
    }
    this.findMove();
    const length = min(1, (isCareful ? 0.9 : max(0.99, 1 - 1e3 * max(gap, 1e-8))) * this.longestStep());
    addScaled(this.v, length, this.move, this.m);
    addScaled(this.slack, length, this.slackMove, this.size);
    addScaled(this.dual, length, this.dualMove, this.size);
  }
}
