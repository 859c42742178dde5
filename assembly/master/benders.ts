// The master in x alone, for a small continuous first stage with continuous recourse (Benders).
// Each recourse solve gives a cut from its duals. Newton steps find the plan, and an LP proves the bound on the cuts.

import { largest } from "../linalg/matrix";
import { addScaled, clear, Doubles, duplicate } from "../linalg/vectors";
import { List, newList } from "../list";
import { create } from "../memory";
import { Instance } from "../problem/instance";
import { FAILED, OPTIMAL } from "../qp/status";
import { Evaluator } from "../recourse/evaluator";
import { breathe } from "../task";
import { allowedGap, LP_FEASIBILITY, ROUNDING } from "../tolerances";
import { keepWithinBounds } from "./cut";
import { NewtonModel } from "./newton";
import { Point } from "./point";
import { Pricer } from "./pricer";
import { Relaxation } from "./relaxation";

/** Further out than this, rounding would spoil a cut's offset. */
const FURTHEST: f64 = 1e4;
/** Solves count as costly once they have taken this much work in all. */
const COSTLY_WORK: f64 = 5;
/** A draft's last step promises less than this share of the allowed gap. */
const DRAFT_SHARE: f64 = 0.1;
/** The accuracy of a draft for one scenario, which is all but sure to be refuted. */
const FIRST_ACCURACY: f64 = 0.2;
/** With linear recourse the optimum is a vertex of the cuts, which a few more rounds mostly reach exactly. */
const VERTEX_ROUNDS: i32 = 8;

@unmanaged
export class Benders {
  /** A proven lower bound on the robust optimum. */
  bound: f64;
  /** The best plan so far, or while none serves all working scenarios, the last one tried. */
  centre: Point;
  /** Whether the centre meets the first stage's own rows. */
  isAdmissible: bool;
  /** Set by a caller that searches plans before it needs their bound, and so can take drafts. */
  mayDraft: bool;
  /** Whether the last solve made one. */
  isDraft: bool;
  scenarios: List<Doubles>;
  newton: NewtonModel;
  private pricer: Pricer;
  private instance: Instance;
  private n: i32;
  private relaxation: Relaxation;
  private working: List<i32>;
  /** How far from the centre to look while the cuts leave a direction open; 0 until it has been surrounded. */
  private radius: f64;
  /** How many scenarios the last solve had. */
  private priced: i32;
  /** A draft ends at a step that promises less than this, relatively. It is 0 where none is wanted. */
  private enough: f64;
  private trial: Doubles;
  private change: Doubles;

  static create(evaluator: Evaluator, start: Doubles): Benders {
    const master = create<Benders>();
    const instance = evaluator.structure.instance;
    master.instance = instance;
    master.n = instance.planCount;
    master.bound = -Infinity;
    master.working = newList<i32>();
    master.newton = NewtonModel.create(instance);
    master.relaxation = Relaxation.create(instance);
    master.pricer = Pricer.create(evaluator, master.newton, master.relaxation);
    master.scenarios = master.pricer.scenarios;
    master.trial = Doubles.allocate(master.n);
    master.change = Doubles.allocate(master.n);
    master.centre = Point.create(start, master.n);
    keepWithinBounds(instance, master.centre.plan);
    master.isAdmissible = instance.firstStageRows == 0;
    return master;
  }

  /** An idle scenario is left out of the steps, unless it turns out to be the worst at their end. */
  add(scenario: Doubles, isIdle: bool = false): void {
    if (!isIdle) this.working.push(this.scenarios.length);
    this.scenarios.push(duplicate(scenario, this.instance.scenarioCount));
  }

  /**
   * At OPTIMAL, the centre is priced in every scenario and is within the relative `accuracy` of the bound.
   *
   * Most steps serve only that bound, and most plans are refuted. So where solves are costly, new scenarios may get just
   * a draft: a plan that Newton's model cannot improve, priced where it might be worst, with a true but loose bound. The
   * next call without new scenarios raises the bound, and keeps the draft as the centre if it is good enough.
   */
  solve(accuracy: f64, rounds: i32): i32 {
    let draft = this.isDraft && this.priced == this.scenarios.length ? this.centre : null;
    const aim = draft ? accuracy / 2 : accuracy;
    let vertexRounds = this.instance.quadraticCount > 0 ? 0 : VERTEX_ROUNDS;
    this.begin(accuracy);
    for (let round = 0; round < rounds; round++) {
      // Only the first descent sets scenarios aside, so that none can come and go forever.
      this.descend(aim, round == 0);
      if (draft && this.proves(draft.value, accuracy)) this.centre = draft;
      draft = null;
      while (this.recallIdleScenarios()) this.descend(aim, false);

      const status = this.relaxation.solve();
      if (status != OPTIMAL) return status;
      const bound = this.relaxation.bound;
      if (bound > this.bound) this.bound = bound;
      const isLoose = this.centre.guesses.length > 0 || !this.meets(accuracy);
      this.isDraft = this.isDrafting && this.hasPlan && this.bound > -Infinity && isLoose;
      if (this.isDraft) return OPTIMAL;
      if (this.meets(accuracy) && (this.meets(LP_FEASIBILITY) || vertexRounds-- == 0)) return OPTIMAL;
      if (bound == -Infinity && this.hasPlan && this.radius == 0) this.surround();
      else if (!this.tryRelaxedPlan()) break;
    }
    return FAILED;
  }

  private begin(accuracy: f64): void {
    const count = this.scenarios.length;
    const wantsDraft = this.mayDraft && this.priced < count && this.instance.quadraticCount > 0;
    this.enough = wantsDraft ? DRAFT_SHARE * (count == 1 ? FIRST_ACCURACY : accuracy) : 0;
    this.priced = count;
    this.radius = min(this.radius, 1);
    this.isDraft = false;
    // The search has paid for these.
    for (let s = 0; s < count; s++) {
      if (this.pricer.evaluator.recall(this.centre.plan, this.scenarios[s])) this.pricer.price(this.centre, s);
    }
  }

  private get isDrafting(): bool {
    return this.enough > 0 && this.pricer.work > COSTLY_WORK;
  }

  /** Whether a similar problem should begin with this scenario idle. Costly steps are better spent with its tangent. */
  isIdle(scenario: i32): bool {
    return this.pricer.work <= COSTLY_WORK && !this.working.includes(scenario);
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
      if (this.hasPlan && !newton.hasCurvature) this.pricer.measureCurvature(this.centre);
      const level = isFinite(this.centre.value) ? this.centre.value : 0;
      if (!newton.step(this.centre.plan, this.centre.guesses, level, plan)) {
        newton.hasCurvature = false;
        return;
      }
      if (this.hasPlan && (newton.uncertainty <= allowedGap(level, accuracy) / 2 || this.distanceTo(plan) < 1e-10))
        return;
      if (this.isFar(plan)) return;
      const gain = level - newton.level - newton.curvatureTerm;
      if (this.hasPlan && this.canStop(gain, accuracy)) return;
      this.chooseWorking(mayRetire && this.hasPlan);
      // A guess that was too low makes the centre look better than any step can be.
      if (gain < 0) this.priceWorking(this.centre);
      const trial = Point.create(plan, this.n);
      const hasHessian = this.pricer.priceBinding(trial);
      const excess = this.compareWith(this.priceWorking(trial));
      if (!isNaN(excess)) {
        if (hasHessian) newton.approach(this.pricer.hessian, (level - trial.value) / gain, trial.cuts[0].slope);
        addScaled(plan, -1, this.centre.plan, this.n);
        newton.learn(plan, this.change, hasHessian);
      }
      this.guessIdle(trial, excess);
      this.consider(trial);
    }
  }

  /** Where solves are costly: whether the next step, which promises `gain`, is needless. */
  private canStop(gain: f64, accuracy: f64): bool {
    const value = this.centre.value;
    if (this.isDrafting) return gain <= allowedGap(value, this.enough);
    return this.pricer.work > COSTLY_WORK && gain <= allowedGap(value, accuracy) && this.proves(value, accuracy);
  }

  private proves(value: f64, accuracy: f64): bool {
    return this.relaxation.solve() == OPTIMAL && value - this.relaxation.bound <= allowedGap(value, accuracy);
  }

  /** The scenarios that the last step rests on. Unless `mayRetire`, the earlier ones stay. */
  private chooseWorking(mayRetire: bool): void {
    const binding = this.newton.binding;
    if (mayRetire) this.working.length = 0;
    for (let k = 0; k < binding.length; k++) {
      if (!this.working.includes(binding[k].scenario)) this.working.push(binding[k].scenario);
    }
  }

  /** The idle scenarios are taken to bend like the working ones. Those that might then be the worst are priced. */
  private guessIdle(trial: Point, excess: f64): void {
    const centre = this.centre;
    for (let s = 0; s < this.scenarios.length && trial.value < centre.value; s++) {
      const from = centre.tangentIn(s);
      if (from && !trial.cutIn(s) && !trial.guess(from, excess, this.change, this.n)) this.pricer.price(trial, s);
    }
  }

  /** Where the LP's plan is far out, this goes only part of the way, and further each time that pays. */
  private tryRelaxedPlan(): bool {
    const point = Point.create(this.relaxation.plan, this.n);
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

  /** Prices the centre in the idle scenarios, or for a draft in those in doubt, and tells whether any is now the worst. */
  private recallIdleScenarios(): bool {
    const centre = this.centre;
    const before = centre.value;
    for (let s = 0; s < this.scenarios.length; s++) {
      const guess = centre.guessIn(s);
      if (guess && this.isDrafting && this.hasPlan && guess.cost + guess.doubt < before) continue;
      const cut = this.pricer.price(centre, s);
      if (cut.cost >= before && !this.working.includes(s)) this.working.push(s);
    }
    return centre.value > before;
  }

  private priceWorking(point: Point): Point {
    for (let k = 0; k < this.working.length; k++) this.pricer.price(point, this.working[k]);
    return point;
  }

  /** Leaves the binding scenarios' mean change of slope in `change`, and returns their rise over their tangents, or NaN. */
  private compareWith(trial: Point): f64 {
    const binding = this.newton.binding;
    const change = this.change;
    const n = this.n;
    let excess: f64 = 0;
    clear(change, n);
    for (let k = 0; k < binding.length; k++) {
      if (!binding[k].isCost) continue;
      const from = this.centre.tangentIn(binding[k].scenario);
      const to = trial.cutIn(binding[k].scenario);
      if (!from || !to || !isFinite(from.cost + to.cost)) return NaN;
      for (let j = 0; j < n; j++) change[j] += binding[k].weight * (to.slope[j] - from.slope[j]);
      excess += binding[k].weight * (to.cost - from.at(trial.plan, n));
    }
    return excess;
  }

  /** Cuts on every side of the centre bound the LP where x has no bounds of its own. */
  private surround(): void {
    for (let k = 0; k < 2 * this.n; k++) this.priceWorking(this.centre.beside(k >> 1, k & 1 ? 1 : -1, this.n));
    this.radius = 1;
  }

  /**
   * Follows an OPTIMAL solve. Where all is linear, the steps end near a vertex, or among tied plans anywhere between
   * vertices. This moves the centre to a vertex of the cuts that costs no more, if a few rounds find one.
   */
  moveToVertex(): void {
    for (let round = 0; round < VERTEX_ROUNDS && this.instance.quadraticCount == 0; round++) {
      const vertex = Point.create(this.relaxation.plan, this.n);
      for (let j = 0; j < this.n; j++) vertex.plan[j] = withoutNoise(vertex.plan[j]);
      if (this.isFar(keepWithinBounds(this.instance, vertex.plan))) return;
      for (let s = 0; s < this.scenarios.length; s++) this.pricer.price(vertex, s);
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
