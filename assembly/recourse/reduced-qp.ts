// Quadratic recourse in the free columns. Most of those end at a bound, so a round holds the ones that are there,
// solves a dense QP on the loose rest, and lets go of the held ones that pull away. The cost falls each round.

import { copy } from "../linalg/matrix";
import { Doubles, Ints } from "../linalg/vectors";
import { create } from "../memory";
import { DenseQp } from "../qp/dense-qp";
import { FAILED, INFEASIBLE, NOT_CONVEX, OPTIMAL } from "../qp/status";
import { BoundGuess } from "./bound-guess";
import { Solved } from "./history";
import { Limits, MOST_AT_ONCE } from "./limits";

const ROUNDS: i32 = 60;
/** After these rounds no column is held again, so that a degenerate problem cannot cycle. */
const HOLDING_ROUNDS: i32 = 8;
/** Beside the largest curvature, the weight of the proximal term that makes a semidefinite round strictly convex. */
const PROXIMAL: f64 = 1e-7;
const SINGULAR: f64 = 1e-11;
/** A round's own outcome: its rows filled the dense QP. */
const FULL: i32 = -1;

@unmanaged
export class ReducedQp {
  /** Multiply-adds in the last solve, roughly. */
  work: f64;
  limits: Limits;
  /** The last round's, and the free column of each of its variables. */
  qp: DenseQp;
  loose: Ints;
  private guess: BoundGuess;
  /** Per free column: its value, and 1 or −1 while it is held at its lower or upper bound. */
  private value: Doubles;
  private held: Ints;
  /** Per row of the dense QP: its outer constraint and, between rounds, its active side. */
  private outer: Ints;
  private outerSide: Ints;
  private outerCount: i32;
  /** Per row of the last round's dense QP, which `outer` forgets as it drops rows. */
  private lastOuter: Ints;
  private rowCapacity: i32;

  static create(limits: Limits): ReducedQp {
    const solver = create<ReducedQp>();
    const n = limits.sweeps.model.freeCount;
    solver.limits = limits;
    solver.rowCapacity = min(limits.list.outerCount, n + n / 2 + 2 * MOST_AT_ONCE);
    solver.qp = DenseQp.create(n, solver.rowCapacity);
    solver.value = Doubles.allocate(n);
    solver.held = Ints.allocate(n);
    solver.loose = Ints.allocate(n);
    solver.outer = Ints.allocate(solver.rowCapacity);
    solver.lastOuter = Ints.allocate(solver.rowCapacity);
    solver.outerSide = Ints.allocate(solver.rowCapacity);
    solver.guess = BoundGuess.create(limits, solver.value, solver.held);
    return solver;
  }

  /** Starts from `nearby`, or else from the last answer. At an optimum, z and the limits' duals and prices are the answer. */
  solve(nearby: Solved | null): i32 {
    const limits = this.limits;
    if (nearby) this.restore(nearby);
    this.work = this.guess.improve(nearby != null);
    let holding = true;
    for (let round = 0; round < ROUNDS; round++) {
      const status = this.solveRound(round == 0 && limits.activeCount == 0);
      if (status == NOT_CONVEX || status == FAILED) break;
      const feasible = status != INFEASIBLE;
      holding = holding && round < HOLDING_ROUNDS && (feasible || round < 2);
      const allHold = status == OPTIMAL && this.includedRowsHold();
      this.takeSolution(feasible, holding);
      limits.price(feasible);
      const released = this.release();
      if (!feasible) limits.activeCount = 0;
      if (!feasible && released == 0) return INFEASIBLE;
      if (allHold && released == 0 && limits.isOptimal()) return OPTIMAL;
    }
    this.forget();
    return FAILED;
  }

  /** The constraint behind a row of the last round's dense QP. */
  constraintOf(row: i32): i32 {
    return this.limits.list.outerConstraint[this.lastOuter[row]];
  }

  private restore(solved: Solved): void {
    const count = this.limits.sweeps.model.freeCount;
    copy(this.value, solved.value, count);
    for (let j = 0; j < count; j++) this.held[j] = solved.held[j];
  }

  save(solved: Solved): void {
    const count = this.limits.sweeps.model.freeCount;
    copy(solved.value, this.value, count);
    for (let j = 0; j < count; j++) solved.held[j] = this.held[j];
  }

  /** `priced`: the sweeps already hold the objective's gradient at `value`. */
  private solveRound(priced: bool): i32 {
    const qp = this.qp;
    const limits = this.limits;
    const sweeps = limits.sweeps;
    if (!priced) {
      this.guess.place();
      sweeps.resetSeed(true);
      sweeps.pull(true);
    }
    this.loadLooseColumns();
    sweeps.reduceHessian(this.loose, qp.n, qp.hessian);
    qp.rowCount = 0;
    for (let r = 0; r < this.outerCount; r++) this.appendRow(this.outer[r], this.outerSide[r]);

    let status = this.solveDense();
    while (status == OPTIMAL) {
      this.moveToSolution();
      const found = limits.findViolated(min(2 + qp.rowCount / 2, MOST_AT_ONCE));
      if (found == 0) break;
      if (qp.rowCount + found > this.rowCapacity) status = FULL;
      else {
        for (let k = 0; k < found; k++) this.appendRow(limits.violated[k], 0);
        status = qp.resume();
      }
    }
    const n = f64(qp.n);
    this.work += n * n * (n / 8 + f64(qp.iterations + qp.working.size)) + (n / 4 + f64(qp.rowCount + 3)) * sweeps.size;
    return status;
  }

  /** The dense QP's variables are the loose columns' changes from `value`. */
  private loadLooseColumns(): void {
    const qp = this.qp;
    const limits = this.limits;
    const model = limits.sweeps.model;
    let n = 0;
    for (let j = 0; j < model.freeCount; j++) {
      if (this.held[j] != 0) continue;
      this.loose[n] = j;
      qp.linear[n] = limits.sweeps.gradient[model.freeColumn[j]];
      qp.lower[n] = limits.lower[j] - this.value[j];
      qp.upper[n] = limits.upper[j] - this.value[j];
      qp.side[n++] = 0;
    }
    qp.n = n;
  }

  private appendRow(o: i32, side: i32): void {
    const qp = this.qp;
    const limits = this.limits;
    const sweeps = limits.sweeps;
    const r = qp.rowCount++;
    const row = qp.matrix.from(r * qp.n);
    limits.reduceNormal(o);
    let atValue = limits.outerActivity(o);
    for (let k = 0; k < qp.n; k++) {
      const column = sweeps.model.freeColumn[this.loose[k]];
      row[k] = sweeps.gradient[column];
      atValue -= row[k] * (sweeps.z[column] - this.value[this.loose[k]]);
    }
    qp.lower[qp.n + r] = limits.outerLower(o) - atValue;
    qp.upper[qp.n + r] = limits.outerUpper(o) - atValue;
    qp.side[qp.n + r] = side;
    this.outer[r] = this.lastOuter[r] = o;
    this.outerCount = max(this.outerCount, r + 1);
    limits.included[o] = 1;
  }

  /** A singular Hessian gets a proximal term. It is centred on `value`, so it vanishes as the rounds converge. */
  private solveDense(): i32 {
    const qp = this.qp;
    let size: f64 = 1e-6;
    for (let k = 0; k < qp.n; k++) size = max(size, max(qp.hessian[k * qp.n + k], abs(qp.linear[k])));
    qp.leastCurvature = SINGULAR * size;
    const status = qp.solve(true);
    if (status != NOT_CONVEX) return status;
    for (let k = 0; k < qp.n; k++) qp.hessian[k * qp.n + k] += PROXIMAL * size;
    return qp.solve(true);
  }

  private moveToSolution(): void {
    const qp = this.qp;
    const limits = this.limits;
    const sweeps = limits.sweeps;
    for (let k = 0; k < qp.n; k++) {
      const j = this.loose[k];
      const side = qp.side[k];
      const moved = side == 0 ? this.value[j] + qp.x[k] : side > 0 ? limits.lower[j] : limits.upper[j];
      sweeps.z[sweeps.model.freeColumn[j]] = moved;
    }
    sweeps.expand();
  }

  private includedRowsHold(): bool {
    for (let r = 0; r < this.outerCount; r++) if (!this.limits.holds(this.outer[r])) return false;
    return true;
  }

  /** Keeps the round's point, and of its rows those that have a dual: at an optimum, or in the proof that there is none. */
  private takeSolution(feasible: bool, holding: bool): void {
    const qp = this.qp;
    const limits = this.limits;
    for (let k = 0; k < qp.n; k++) {
      const j = this.loose[k];
      if (feasible) this.value[j] = limits.sweeps.z[limits.sweeps.model.freeColumn[j]];
      if (feasible && holding) this.held[j] = qp.side[k];
    }
    limits.activeCount = 0;
    this.outerCount = 0;
    const crowded = qp.rowCount + MOST_AT_ONCE > this.rowCapacity && this.rowCapacity < limits.list.outerCount;
    for (let r = 0; r < qp.rowCount; r++) {
      const o = this.outer[r];
      const dual = qp.dual[qp.n + r];
      if (dual != 0) limits.addActive(o, dual);
      limits.included[o] = i32(dual != 0 || (!holding && !crowded));
      if (!limits.included[o]) continue;
      this.outer[this.outerCount] = o;
      this.outerSide[this.outerCount++] = qp.side[qp.n + r];
    }
  }

  /** Lets go of the held columns whose price points away from their bound, and counts them. */
  private release(): i32 {
    const limits = this.limits;
    const sweeps = limits.sweeps;
    let count = 0;
    for (let j = 0; j < sweeps.model.freeCount; j++) {
      const inward = -f64(this.held[j]) * sweeps.gradient[sweeps.model.freeColumn[j]];
      if (inward <= limits.dualTolerance || limits.lower[j] == limits.upper[j]) continue;
      this.held[j] = 0;
      count++;
    }
    return count;
  }

  /** A failure must not spoil the next solve's start. */
  private forget(): void {
    for (let j = 0; j < this.limits.sweeps.model.freeCount; j++) {
      this.value[j] = 0;
      this.held[j] = 0;
    }
    for (let o = 0; o < this.limits.list.outerCount; o++) this.limits.included[o] = 0;
    this.limits.activeCount = 0;
    this.outerCount = 0;
  }
}
