// Steps for the master in x: minimise the highest cut plus a curvature term, a small dense QP.
// They only choose where to cut next. No bound rests on them.

import { Cholesky } from "../linalg/cholesky";
import { copy, setIdentity } from "../linalg/matrix";
import { addScaled, Doubles, dot, duplicate, setScaled } from "../linalg/vectors";
import { List, newList } from "../list";
import { create, mark, release } from "../memory";
import { Instance } from "../problem/instance";
import { DenseQp } from "../qp/dense-qp";
import { OPTIMAL } from "../qp/status";
import { spend } from "../task";
import { Cut, keepWithinBounds, writeRow } from "./cut";

const SPARE_CUTS: i32 = 24;
const MOST_GUESSES: i32 = 48;
/** In place of a missing bound, when judging how far the optimum could be. */
const FAR: f64 = 100;
/** A step whose gain is within this share of its promise has stayed on about one quadratic piece of the cost. */
const AS_PROMISED: f64 = 0.15;

@unmanaged
export class NewtonModel {
  /** Positive definite, by rows, once the first has been estimated. */
  curvature: Doubles;
  hasCurvature: bool;
  /** The cuts that bound the last step. */
  binding: List<Cut>;
  /** After a step: how far below the centre's cost the cuts could still put the optimum, anywhere within the bounds. */
  uncertainty: f64;
  /** At its end: the highest cut, and what the curvature adds to that. */
  level: f64;
  curvatureTerm: f64;
  private instance: Instance;
  private n: i32;
  private qp: DenseQp;
  private rowConstant: Doubles;
  private cuts: List<Cut>;
  private expected: Doubles;
  private blend: Doubles;

  static create(instance: Instance): NewtonModel {
    const model = create<NewtonModel>();
    const n = instance.planCount;
    const rows = instance.firstStageRows;
    model.instance = instance;
    model.n = n;
    model.curvature = Doubles.allocate(n * n);
    model.expected = Doubles.allocate(n);
    model.blend = Doubles.allocate(n);
    model.cuts = newList<Cut>();
    model.binding = newList<Cut>();
    model.qp = DenseQp.create(n + 1, rows + 4 * n + SPARE_CUTS + MOST_GUESSES);
    model.rowConstant = Doubles.allocate(rows);
    for (let i = 0; i < rows; i++) model.rowConstant[i] = writeRow(instance, i, model.qp.matrix.from(i * (n + 1)));
    return model;
  }

  add(cut: Cut): void {
    const cuts = this.cuts;
    if (cuts.length == 4 * this.n + SPARE_CUTS) {
      let oldestIdle = 0;
      while (oldestIdle < cuts.length - 1 && this.binding.includes(cuts[oldestIdle])) oldestIdle++;
      cuts.remove(oldestIdle);
    }
    cuts.push(cut);
  }

  /** Writes the end of the step from `centre`, whose cost is about `level`. False when the QP has no answer. */
  step(centre: Doubles, guesses: List<Cut>, level: f64, plan: Doubles): bool {
    const kept = this.cuts.length;
    for (let k = guesses.length - 1; k >= max(guesses.length - MOST_GUESSES, 0); k--) this.cuts.push(guesses[k]);
    const hasStep = this.solve(centre, level, plan);
    this.cuts.length = kept;
    return hasStep;
  }

  private solve(centre: Doubles, level: f64, plan: Doubles): bool {
    const qp = this.qp;
    const n = this.n;
    const instance = this.instance;
    this.load(centre, level);
    const status = qp.solve(false);
    const size = f64(n + 1);
    spend((size / 2) * ((size * size) / 3 + f64(1 + qp.iterations) * (6 * size + 2 * f64(qp.rowCount))));
    if (status != OPTIMAL) return false;

    for (let j = 0; j < n; j++) plan[j] = centre[j] + qp.x[j];
    keepWithinBounds(instance, plan);
    this.uncertainty = -qp.x[n];
    this.level = level + qp.x[n];
    this.curvatureTerm = 0;
    for (let j = 0; j < n; j++) {
      const pull = dot(qp.x, qp.hessian.from(j * (n + 1)), n);
      this.curvatureTerm += (pull * qp.x[j]) / 2;
      const room = pull > 0 ? instance.upper[j] - plan[j] : plan[j] - instance.lower[j];
      this.uncertainty += abs(pull) * (room == Infinity ? FAR : room);
    }
    this.binding.length = 0;
    for (let k = 0; k < this.cuts.length; k++) {
      const cut = this.cuts[k];
      cut.weight = -qp.dual[n + 1 + instance.firstStageRows + k];
      if (cut.weight > 0) this.binding.push(cut);
    }
    return true;
  }

  /**
   * Takes in the Hessian at the end of a step that gained `ratio` times its promise. That Hessian holds on one piece of
   * the cost and may be flat along a direction that the next piece is not, so only a step that stayed on it trusts it fully.
   */
  approach(hessian: Doubles, ratio: f64, slope: Doubles): void {
    const share: f64 = abs(ratio - 1) < AS_PROMISED ? 1 : 0.5;
    setScaled(this.curvature, 1 - share, this.curvature, this.n * this.n);
    addScaled(this.curvature, share, hessian, this.n * this.n);
    this.makeDefinite(slope);
  }

  /**
   * BFGS, damped as by Powell so that the curvature stays positive where the cost is nearly flat. After `approach`, it
   * adds only the kinks that no Hessian shows.
   */
  learn(move: Doubles, change: Doubles, hasApproached: bool): void {
    const n = this.n;
    const curvature = this.curvature;
    const expected = this.expected;
    if (!this.hasCurvature) return;
    for (let i = 0; i < n; i++) expected[i] = dot(move, curvature.from(i * n), n);
    const modelled = dot(move, expected, n);
    const seen = dot(move, change, n);
    if (!(modelled > 1e-16) || (hasApproached && seen < 2 * modelled)) return;
    const trust = seen >= 0.2 * modelled ? 1 : (0.8 * modelled) / (modelled - seen);
    const blend = this.blend;
    for (let i = 0; i < n; i++) blend[i] = trust * change[i] + (1 - trust) * expected[i];
    const damped = dot(move, blend, n);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        curvature[i * n + j] += (blend[i] * blend[j]) / damped - (expected[i] * expected[j]) / modelled;
      }
    }
  }

  /** Adds to the diagonal of an estimate in `curvature`, from a trifle of `slope` up, until it can be factorised. */
  makeDefinite(slope: Doubles): void {
    const n = this.n;
    const curvature = this.curvature;
    const position = mark();
    const cholesky = Cholesky.create(n);
    const estimate = duplicate(curvature, n * n);
    let ridge = max(1e-3 * sqrt(dot(slope, slope, n)), 1e-6);
    for (; isFinite(ridge); ridge *= 4) {
      for (let j = 0; j < n; j++) curvature[j * n + j] = estimate[j * n + j] + ridge;
      if (cholesky.factor(curvature, n, ridge / 2)) break;
    }
    if (!isFinite(ridge)) setIdentity(curvature, n);
    this.hasCurvature = true;
    release(position);
  }

  /** The unknowns are the move, and the highest cut's height above `level`. */
  private load(centre: Doubles, level: f64): void {
    const qp = this.qp;
    const n = this.n;
    const instance = this.instance;
    const rows = instance.firstStageRows;
    if (!this.hasCurvature) setIdentity(this.curvature, n);
    for (let j = 0; j < n; j++) {
      copy(qp.hessian.from(j * (n + 1)), this.curvature.from(j * n), n);
      qp.lower[j] = instance.lower[j] - centre[j];
      qp.upper[j] = instance.upper[j] - centre[j];
    }
    qp.hessian[n * (n + 2)] = 1e-3 / (1 + abs(level));
    qp.linear[n] = 1;
    for (let i = 0; i < rows; i++) {
      const value = this.rowConstant[i] + dot(centre, qp.matrix.from(i * (n + 1)), n);
      qp.lower[n + 1 + i] = instance.lower[instance.columnCount + i] - value;
      qp.upper[n + 1 + i] = instance.upper[instance.columnCount + i] - value;
    }
    qp.rowCount = rows + this.cuts.length;
    for (let i = rows; i < qp.rowCount; i++) {
      const cut = this.cuts[i - rows];
      const row = qp.matrix.from(i * (n + 1));
      copy(row, cut.slope, n);
      row[n] = cut.isCost ? -1 : 0;
      qp.upper[n + 1 + i] = (cut.isCost ? level : 0) - cut.offset - dot(cut.slope, centre, n);
    }
  }
}
