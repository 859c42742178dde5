// The master in x alone, for a small continuous first stage with continuous recourse (Benders).
// Each recourse solve gives a cut from its duals. Newton steps find the plan, and an LP proves the bound on the cuts.

import { largest } from "../linalg/matrix";
import { addScaled, clear, Doubles, dot, duplicate } from "../linalg/vectors";
import { List, newList } from "../list";
import { create } from "../memory";
import { Instance } from "../problem/instance";
import { FAILED, OPTIMAL } from "../qp/status";
import { Evaluator } from "../recourse/evaluator";
import { breathe, Request } from "../task";
import { allowedGap, LP_FEASIBILITY, ROUNDING } from "../tolerances";
import { Cut, keepWithinBounds } from "./cut";
import { NewtonModel } from "./newton";
import { Relaxation } from "./relaxation";

const PROBE: f64 = 0.02;
/** Further out than this, rounding would spoil a cut's offset. */
const FURTHEST: f64 = 1e4;
/** A scenario this far below the worst, relatively, is left out of the steps and only checked at their end. */
const IDLE_BELOW: f64 = 0.002;
/** With linear recourse the optimum is a vertex of the cuts, which a few more rounds mostly reach exactly. */
const VERTEX_ROUNDS: i32 = 8;

/** A plan with its cuts in the scenarios where it has been priced. */
@unmanaged
export class Point {
  /** The highest of their costs. */
  value: f64;
  plan: Doubles;
  cuts: List<Cut>;

  cutIn(scenario: i32): Cut | null {
    for (let k = 0; k < this.cuts.length; k++) if (this.cuts[k].scenario == scenario) return this.cuts[k];
    return null;
  }
}

@unmanaged
export class Benders {
  /** A proven lower bound on the robust optimum. */
  bound: f64;
  /** The best plan so far, or while none serves all working scenarios, the last one tried. */
  centre: Point;
  /** Whether the centre meets the first stage's own rows. */
  isAdmissible: bool;
  scenarios: List<Doubles>;
  newton: NewtonModel;
  private evaluator: Evaluator;
  private instance: Instance;
  private n: i32;
  private relaxation: Relaxation;
  private working: List<i32>;
  /** How far from the centre to look while the cuts leave a direction open; 0 until it has been surrounded. */
  private radius: f64;
  private trial: Doubles;
  private change: Doubles;

  static create(evaluator: Evaluator, start: Doubles): Benders {
    const master = create<Benders>();
    const instance = evaluator.structure.instance;
    master.evaluator = evaluator;
    master.instance = instance;
    master.n = instance.planCount;
    master.bound = -Infinity;
    master.scenarios = newList<Doubles>();
    master.working = newList<i32>();
    master.newton = NewtonModel.create(instance);
    master.relaxation = Relaxation.create(instance);
    master.trial = Doubles.allocate(master.n);
    master.change = Doubles.allocate(master.n);
    master.centre = master.pointAt(start);
    keepWithinBounds(instance, master.centre.plan);
    master.isAdmissible = instance.firstStageRows == 0;
    return master;
  }

  add(scenario: Doubles): void {
    this.working.push(this.scenarios.length);
    this.scenarios.push(duplicate(scenario, this.instance.scenarioCount));
  }

  /** At OPTIMAL, the centre is priced in every scenario and is within the relative `accuracy` of the bound. */
  solve(accuracy: f64, rounds: i32): i32 {
    let vertexRounds = this.instance.quadraticCount > 0 ? 0 : VERTEX_ROUNDS;
    this.radius = min(this.radius, 1);
    for (let round = 0; round < rounds; round++) {
      // Only the first descent sets scenarios aside, so that none can come and go forever.
      this.descend(accuracy, round == 0);
      while (this.recallIdleScenarios()) this.descend(accuracy, false);

      const status = this.relaxation.solve();
      if (status != OPTIMAL) return status;
      const bound = this.relaxation.bound;
      if (bound > this.bound) this.bound = bound;
      if (this.meets(accuracy) && (this.meets(LP_FEASIBILITY) || vertexRounds-- == 0)) {
        this.retireIdleScenarios(this.centre.plan, this.centre.value, 0);
        return OPTIMAL;
      }
      if (bound == -Infinity && this.hasPlan && this.radius == 0) this.surround();
      else if (!this.tryRelaxedPlan()) break;
    }
    return FAILED;
  }

  get hasPlan(): bool {
    return this.isAdmissible && this.centre.value < Infinity;
  }

  private meets(accuracy: f64): bool {
    return this.hasPlan && this.centre.value - this.bound <= allowedGap(this.centre.value, accuracy);
  }

  private isFar(plan: Doubles): bool {
    return largest(plan, this.n) > FURTHEST;
  }

  private descend(accuracy: f64, mayRetire: bool): void {
    const newton = this.newton;
    const plan = this.trial;
    this.priceWorking(this.centre);
    for (let steps = 0; steps < 20 + 2 * this.n; steps++) {
      breathe();
      if (this.hasPlan && !newton.hasCurvature) this.measureCurvature();
      const level = isFinite(this.centre.value) ? this.centre.value : 0;
      if (!newton.step(this.centre.plan, level, plan)) {
        newton.hasCurvature = false;
        return;
      }
      if (this.hasPlan && (newton.uncertainty <= allowedGap(level, accuracy) / 2 || this.distanceTo(plan) < 1e-10))
        return;
      if (this.isFar(plan)) return;
      if (mayRetire && this.hasPlan) this.retireIdleScenarios(plan, newton.level, newton.curvatureTerm);
      const trial = this.priceWorking(this.pointAt(plan));
      this.learnCurvature(trial);
      this.consider(trial);
    }
  }

  /** Where the LP's plan is far out, this goes only part of the way, and further each time that pays. */
  private tryRelaxedPlan(): bool {
    const point = this.pointAt(this.relaxation.plan);
    const plan = keepWithinBounds(this.instance, point.plan);
    const isFar = this.isFar(plan);
    if (isFar) {
      this.radius = max(this.radius, 1);
      const share = min(this.radius / this.distanceTo(plan), 1);
      const from = this.centre.plan;
      for (let j = 0; j < this.n; j++) plan[j] = from[j] + share * (plan[j] - from[j]);
      if (!this.hasPlan || this.isFar(plan)) return false;
    }
    this.consider(this.priceWorking(point));
    if (isFar && this.centre == point) this.radius *= 4;
    return true;
  }

  private distanceTo(plan: Doubles): f64 {
    let distance: f64 = 0;
    for (let j = 0; j < this.n; j++) distance = max(distance, abs(plan[j] - this.centre.plan[j]));
    return distance;
  }

  private consider(trial: Point): void {
    if (this.hasPlan && !(trial.value < this.centre.value)) return;
    this.centre = trial;
    this.isAdmissible = true;
  }

  /** Prices the centre in the idle scenarios, and tells whether any is now the worst. */
  private recallIdleScenarios(): bool {
    const centre = this.centre;
    const before = centre.value;
    for (let s = 0; s < this.scenarios.length; s++) {
      const cut = this.price(centre, s);
      if (cut.cost >= before && !this.working.includes(s)) this.working.push(s);
    }
    return centre.value > before;
  }

  /** Those whose tangents at the centre put them well below `level` at a plan, with `doubt` added. */
  private retireIdleScenarios(plan: Doubles, level: f64, doubt: f64): void {
    const idle = level - doubt - IDLE_BELOW * abs(level);
    for (let k = 0; k < this.working.length && this.working.length > 1; k++) {
      const cut = this.centre.cutIn(this.working[k]);
      if (!cut || this.newton.restsOn(cut.scenario)) continue;
      if (cut.offset + dot(cut.slope, plan, this.n) < idle) this.working.remove(k--);
    }
  }

  private pointAt(plan: Doubles): Point {
    const point = create<Point>();
    point.plan = duplicate(plan, this.n);
    point.cuts = newList<Cut>();
    point.value = -Infinity;
    return point;
  }

  /** The centre with one variable moved. */
  private pointBeside(j: i32, move: f64): Point {
    const point = this.pointAt(this.centre.plan);
    point.plan[j] += move;
    return point;
  }

  private priceWorking(point: Point): Point {
    for (let k = 0; k < this.working.length; k++) this.price(point, this.working[k]);
    return point;
  }

  private price(point: Point, s: i32): Cut {
    const known = point.cutIn(s);
    if (known) return known;
    const cost = this.evaluator.solve(Request.Cost, point.plan, this.scenarios[s]);
    const value = cost == Infinity ? this.evaluator.solve(Request.Margin, point.plan, this.scenarios[s]) : cost;
    return this.addCut(point, s, cost, value);
  }

  private addCut(point: Point, s: i32, cost: f64, value: f64): Cut {
    const cut = create<Cut>();
    cut.slope = duplicate(this.evaluator.planGradient, this.n);
    cut.offset = value - dot(cut.slope, point.plan, this.n);
    cut.cost = cost;
    cut.scenario = s;
    point.cuts.push(cut);
    point.value = max(point.value, cost);
    if (cost == -Infinity) return cut;
    this.newton.add(cut);
    this.relaxation.add(cut);
    return cut;
  }

  private learnCurvature(trial: Point): void {
    const binding = this.newton.binding;
    const change = this.change;
    const n = this.n;
    clear(change, n);
    for (let k = 0; k < binding.length; k++) {
      if (!binding[k].isCost) continue;
      const from = this.centre.cutIn(binding[k].scenario);
      const to = trial.cutIn(binding[k].scenario);
      if (!from || !to || !isFinite(from.cost + to.cost)) return;
      for (let j = 0; j < n; j++) change[j] += binding[k].weight * (to.slope[j] - from.slope[j]);
    }
    addScaled(this.trial, -1, this.centre.plan, n);
    this.newton.learn(this.trial, change);
  }

  /** Finite differences of the worst scenario's slope, made positive definite by a dominant enough diagonal. */
  private measureCurvature(): void {
    const n = this.n;
    const cuts = this.centre.cuts;
    const curvature = this.newton.curvature;
    let worst = cuts[0];
    for (let k = 1; k < cuts.length; k++) if (cuts[k].cost > worst.cost) worst = cuts[k];
    const slope = worst.slope;
    clear(curvature, n * n);
    for (let j = 0; j < n; j++) {
      const move = slope[j] > 0 ? -PROBE : PROBE;
      const probe = this.price(this.pointBeside(j, move), worst.scenario);
      for (let i = 0; i < n && isFinite(probe.cost); i++) {
        const half = (probe.slope[i] - slope[i]) / move / 2;
        curvature[i * n + j] += half;
        curvature[j * n + i] += half;
      }
    }
    this.newton.makeDefinite(max(1e-3 * sqrt(dot(slope, slope, n)), 1e-6));
  }

  /** Cuts on every side of the centre bound the LP where x has no bounds of its own. */
  private surround(): void {
    for (let k = 0; k < 2 * this.n; k++) this.priceWorking(this.pointBeside(k >> 1, k & 1 ? 1 : -1));
    this.radius = 1;
  }

  /**
   * Follows an OPTIMAL solve. Where all is linear, the steps end near a vertex, or among tied plans anywhere between
   * vertices. This moves the centre to a vertex of the cuts that costs no more, if a few rounds find one.
   */
  moveToVertex(): void {
    for (let round = 0; round < VERTEX_ROUNDS && this.instance.quadraticCount == 0; round++) {
      const vertex = this.pointAt(this.relaxation.plan);
      for (let j = 0; j < this.n; j++) vertex.plan[j] = withoutNoise(vertex.plan[j]);
      if (this.isFar(keepWithinBounds(this.instance, vertex.plan))) return;
      for (let s = 0; s < this.scenarios.length; s++) this.price(vertex, s);
      if (vertex.value <= this.centre.value + NOISE * max(abs(this.centre.value), 1)) {
        this.centre = vertex;
        if (vertex.value - this.bound <= ROUNDING * abs(vertex.value)) this.bound = vertex.value;
        return;
      }
      if (this.relaxation.solve() != OPTIMAL) return;
      this.bound = max(this.bound, this.relaxation.bound);
    }
  }
}

/** Rounding in a vertex of the cuts, relatively. */
const NOISE: f64 = 1e-12;

/** A number with few binary digits, such as a whole one, in place of one that only rounding keeps from it. */
function withoutNoise(value: f64): f64 {
  const short = abs(value) < NOISE ? 0 : f64(f32(value));
  return abs(short - value) <= NOISE * max(abs(value), 1) ? short : value;
}
