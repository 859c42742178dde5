// minimise ½ xᵀ H x + gᵀ x  such that  lower ≤ [x; A x] ≤ upper,  for a positive definite H.
//
// The dual active-set method of Goldfarb and Idnani. With H = L Lᵀ, normals are kept as L⁻¹ a, where the metric is
// Euclidean. Constraint c is the bounds of x[c] when c < n, and else row c − n.

import { Cholesky } from "../linalg/cholesky";
import { addScaled, clear, Doubles, dot, Ints, setScaled } from "../linalg/vectors";
import { create } from "../memory";
import { FAILED, INFEASIBLE, NOT_CONVEX, OPTIMAL } from "./status";
import { WorkingSet } from "./working-set";

@unmanaged
export class DenseQp {
  // The caller fills these in. A solve changes none of them. Both counts may be lowered from their capacities.
  n: i32;
  rowCount: i32;
  /** By rows of length n; the lower triangle is read. With `diagonal`, just the n diagonal entries. */
  hessian: Doubles;
  diagonal: bool;
  linear: Doubles;
  /** By rows of length n. */
  matrix: Doubles;
  /** Per constraint. Infinite for none; equal for an equality. */
  lower: Doubles;
  upper: Doubles;
  /** The violation allowed, relative to the row's norm and bound. */
  tolerance: f64;
  /** A dense H with a Cholesky pivot below this counts as singular. */
  leastCurvature: f64;

  x: Doubles;
  /** Per constraint, with H x + g = [I; A]ᵀ dual. After INFEASIBLE, a combination of them that nothing meets. */
  dual: Doubles;
  /** Per constraint: 1 active at its lower bound, −1 at its upper, else 0. A warm solve starts from it. */
  side: Ints;
  /** The active constraints, independent of each other, are `working.constraint[0 .. working.size − 1]`. */
  working: WorkingSet;
  iterations: i32;
  cholesky: Cholesky;

  private normal: Doubles;
  private step: Doubles;
  /** Per constraint: the value of `epoch` when the active ones were found to imply it. */
  private impliedAt: Ints;
  private epoch: i32;
  /** The squared norm of the unconstrained minimum, which sets the size of rounding errors. */
  private excursion: f64;

  static create(variables: i32, rows: i32): DenseQp {
    const qp = create<DenseQp>();
    const constraints = variables + rows;
    qp.n = variables;
    qp.rowCount = rows;
    qp.tolerance = 1e-11;
    qp.hessian = Doubles.allocate(variables * variables);
    qp.linear = Doubles.allocate(variables);
    qp.matrix = Doubles.allocate(rows * variables);
    qp.lower = Doubles.allocate(constraints);
    qp.upper = Doubles.allocate(constraints);
    qp.x = Doubles.allocate(variables);
    qp.dual = Doubles.allocate(constraints);
    qp.side = Ints.allocate(constraints);
    qp.working = WorkingSet.create(variables);
    qp.cholesky = Cholesky.create(variables);
    qp.normal = Doubles.allocate(variables);
    qp.step = Doubles.allocate(variables);
    qp.impliedAt = Ints.allocate(constraints);
    for (let c = 0; c < constraints; c++) {
      qp.lower[c] = -Infinity;
      qp.upper[c] = Infinity;
    }
    return qp;
  }

  solve(warm: bool): i32 {
    const n = this.n;
    const factor = this.cholesky;
    const convex = this.diagonal
      ? factor.factorDiagonal(this.hessian, n)
      : factor.factor(this.hessian, n, this.leastCurvature);
    return convex ? this.solveFactored(warm) : NOT_CONVEX;
  }

  /** As `solve`, when H has not changed since the last one. */
  solveFactored(warm: bool): i32 {
    const working = this.working;
    working.n = this.n;
    working.size = 0;
    this.iterations = 0;
    for (let c = 0; c < this.n + this.rowCount; c++) {
      const side = warm ? this.side[c] : 0;
      this.side[c] = 0;
      if (side == 0 || !isFinite(this.bound(c, side))) continue;
      this.loadNormal(c, side);
      working.split(this.normal);
      // A guess is not worth a badly conditioned start.
      if (sqrt(working.remainderSquared) <= 1e5 * working.noise) continue;
      working.add(c, 0);
      this.side[c] = side;
    }
    this.startDualFeasible();
    return this.resume();
  }

  /** Goes on from an optimum after rows were appended, each with `side` 0. */
  resume(): i32 {
    const count = this.n + this.rowCount;
    clear(this.dual, count);
    this.epoch++;
    for (let c = 0; c < count; c++) {
      const lower = this.lower[c];
      const upper = this.upper[c];
      if (lower == Infinity || upper == -Infinity || lower - upper > this.tolerance * (1 + abs(lower)))
        return INFEASIBLE;
    }
    let refined = !this.wentFar();
    for (let left = 100 + 10 * count; left > 0; left--) {
      const c = this.mostViolated();
      if (c < 0 && refined) return this.finish();
      refined = c < 0;
      if (refined) this.refine();
      else if (!this.activate(c)) return INFEASIBLE;
    }
    return FAILED;
  }

  /** What constraint c holds between its bounds. */
  activity(c: i32): f64 {
    return c < this.n ? this.x[c] : dot(this.matrix.from((c - this.n) * this.n), this.x, this.n);
  }

  private bound(c: i32, side: i32): f64 {
    return side > 0 ? this.lower[c] : this.upper[c];
  }

  private rowNorm(c: i32): f64 {
    const row = this.matrix.from((c - this.n) * this.n);
    return c < this.n ? 1 : sqrt(dot(row, row, this.n));
  }

  private allowance(c: i32, side: i32): f64 {
    return this.tolerance * (this.rowNorm(c) + abs(this.bound(c, side)) + 1e-4);
  }

  private loadNormal(c: i32, side: i32): void {
    const n = this.n;
    if (c < n) {
      clear(this.normal, n);
      this.normal[c] = f64(side);
    } else setScaled(this.normal, f64(side), this.matrix.from((c - n) * n), n);
    this.cholesky.forward(this.normal, c < n ? c : 0);
  }

  /** Minimises on the guessed constraints, and lets go of those that pull the wrong way. */
  private startDualFeasible(): void {
    const working = this.working;
    for (let dropped = true; dropped; ) {
      setScaled(this.x, -1, this.linear, this.n);
      this.cholesky.solve(this.x);
      this.excursion = dot(this.x, this.x, this.n);
      if (working.size == 0) return;
      clear(working.multiplier, working.size);
      this.meetActive();
      dropped = false;
      for (let k = working.size - 1; k >= 0; k--) {
        if (working.multiplier[k] >= 0 || this.isEquality(working.constraint[k])) continue;
        this.deactivate(k);
        dropped = true;
      }
    }
    this.meetActive();
  }

  /** The shortest move that makes the active constraints hold exactly. It also removes accumulated rounding. */
  private meetActive(): void {
    const working = this.working;
    const shift = working.weight;
    for (let k = 0; k < working.size; k++) {
      const c = working.constraint[k];
      shift[k] = f64(this.side[c]) * (this.bound(c, this.side[c]) - this.activity(c));
    }
    working.solveTransposedR(shift);
    clear(this.step, this.n);
    for (let k = 0; k < working.size; k++) addScaled(this.step, shift[k], working.q.from(k * this.n), this.n);
    this.cholesky.backward(this.step);
    addScaled(this.x, 1, this.step, this.n);
    working.solveR(shift);
    addScaled(working.multiplier, 1, shift, working.size);
  }

  private wentFar(): bool {
    return this.excursion > 1e6 * (1 + dot(this.x, this.x, this.n));
  }

  /** One step of iterative refinement. Stationarity needs it only when the path led far from the optimum. */
  private refine(): void {
    const n = this.n;
    if (this.wentFar()) {
      const residual = this.step;
      setScaled(residual, 1, this.linear, n);
      for (let i = 0; i < n; i++) {
        const row = this.hessian.from(this.diagonal ? 0 : i * n);
        const first = this.diagonal ? i : 0;
        residual[i] += dot(row.from(first), this.x.from(first), i + 1 - first);
        addScaled(residual, this.x[i], row, i - first);
      }
      for (let k = 0; k < this.working.size; k++) {
        const c = this.working.constraint[k];
        const dual = f64(this.side[c]) * this.working.multiplier[k];
        if (c < n) residual[c] -= dual;
        else addScaled(residual, -dual, this.matrix.from((c - n) * n), n);
      }
      this.cholesky.solve(residual);
      addScaled(this.x, -1, residual, n);
    }
    this.meetActive();
  }

  private mostViolated(): i32 {
    let worst = -1;
    let farthest: f64 = 0;
    for (let c = 0; c < this.n + this.rowCount; c++) {
      if (this.side[c] != 0) continue;
      const activity = this.activity(c);
      if (activity >= this.lower[c] && activity <= this.upper[c]) continue;
      const side = activity < this.lower[c] ? 1 : -1;
      const violation = abs(this.bound(c, side) - activity);
      const distance = violation / this.rowNorm(c);
      if (distance > farthest && this.impliedAt[c] != this.epoch && violation > this.allowance(c, side)) {
        worst = c;
        farthest = distance;
      }
    }
    return worst;
  }

  /** Raises c's multiplier until c holds, dropping the constraints whose own reach zero. False if it never does. */
  private activate(c: i32): bool {
    const working = this.working;
    const side = this.activity(c) < this.lower[c] ? 1 : -1;
    this.loadNormal(c, side);
    let multiplier: f64 = 0;
    while (true) {
      this.iterations++;
      working.split(this.normal);
      const independent = working.remainderSquared > 0;
      if (!independent && multiplier == 0 && this.isImplied(c, side)) {
        this.impliedAt[c] = this.epoch;
        return true;
      }
      const blocking = this.firstToVanish();
      if (!independent && blocking < 0) {
        this.dual[c] = f64(side);
        this.spread(working.weight, -1);
        return false;
      }
      const violation = max(f64(side) * (this.bound(c, side) - this.activity(c)), 0);
      const full = independent ? violation / working.remainderSquared : Infinity;
      const partial = blocking < 0 ? Infinity : max(working.multiplier[blocking], 0) / working.weight[blocking];
      const length = min(full, partial);
      if (independent) {
        setScaled(this.step, length, working.remainder, this.n);
        this.cholesky.backward(this.step);
        addScaled(this.x, 1, this.step, this.n);
      }
      addScaled(working.multiplier, -length, working.weight, working.size);
      multiplier += length;
      if (blocking < 0 || (independent && full <= partial)) {
        working.add(c, multiplier);
        this.side[c] = side;
        return true;
      }
      this.deactivate(blocking);
    }
  }

  /** Whether c, a combination of the active constraints, holds where they hold exactly: its violation is rounding. */
  private isImplied(c: i32, side: i32): bool {
    const working = this.working;
    let gap = f64(side) * this.bound(c, side);
    let terms: f64 = 0;
    for (let k = 0; k < working.size; k++) {
      const other = working.constraint[k];
      const term = working.weight[k] * f64(this.side[other]) * this.bound(other, this.side[other]);
      gap -= term;
      terms += abs(term);
    }
    return gap <= this.allowance(c, side) + 1e-12 * terms;
  }

  private firstToVanish(): i32 {
    const working = this.working;
    let first = -1;
    let soonest: f64 = Infinity;
    for (let k = 0; k < working.size; k++) {
      if (working.weight[k] * working.norm[k] <= working.noise || this.isEquality(working.constraint[k])) continue;
      const ratio = working.multiplier[k] / working.weight[k];
      if (ratio < soonest) {
        first = k;
        soonest = ratio;
      }
    }
    return first;
  }

  private isEquality(c: i32): bool {
    return this.lower[c] >= this.upper[c];
  }

  private deactivate(position: i32): void {
    this.side[this.working.constraint[position]] = 0;
    this.working.remove(position);
    this.epoch++;
  }

  /** Writes a value per active constraint into `dual`. */
  private spread(values: Doubles, sign: f64): void {
    for (let k = 0; k < this.working.size; k++) {
      const c = this.working.constraint[k];
      const value = sign * values[k];
      this.dual[c] = f64(this.side[c]) * (this.isEquality(c) ? value : max(value, 0));
    }
  }

  private finish(): i32 {
    this.spread(this.working.multiplier, 1);
    for (let j = 0; j < this.n; j++) {
      if (!isFinite(this.x[j])) return FAILED;
      if (this.side[j] != 0) this.x[j] = this.bound(j, this.side[j]);
    }
    return OPTIMAL;
  }
}
