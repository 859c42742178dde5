// Certification: the one source of `optimal`, of a reported bound and of a returned plan. What a solve claims in its
// scaled units is checked here in the user's: integrality, residuals, the cost, and the gap. See docs/numerics.md.

import { rowValue } from "../../src/portable/slots";
import { Context } from "../adversary/context";
import { Table } from "../adversary/findings";
import { copy } from "../linalg/matrix";
import { Doubles, duplicate, Ints } from "../linalg/vectors";
import { create, mark, release } from "../memory";
import { Instance } from "../problem/instance";
import { Request } from "../task";
import {
  allowedGap,
  FAR_OFFSET,
  FEASIBILITY,
  LEAST_FEASIBILITY,
  LP_FEASIBILITY,
  USER_GAP,
  USER_ROUNDING,
} from "../tolerances";
import { Residuals } from "./residuals";
import { hardScenarios } from "./scenarios";

/** What `l2o_solve` returns. */
export enum Status {
  Optimal,
  Converged,
  Infeasible,
  Limit,
}

/** Why a claim does not stand. Up to `CostNoise`, its plan does not either. */
export enum Flaw {
  None,
  NoRecourse,
  /** A bound or a row is missed. */
  Residual,
  Objective,
  /** Large terms of the objective nearly cancel: by so much that the cost is in doubt, or only the bounds. */
  CostNoise,
  BoundNoise,
  /** The plan costs less than the lower bound. */
  BeatenBound,
  Gap,
}

/** src/solver/certify/index.ts reads the first fields in this order. Costs are minimised, and scaled unless it says so. */
@unmanaged
export class Certificate {
  /** The plan's cost in the worst scenario checked, and a proven bound on that or Infinity. */
  cost: f64;
  bound: f64;
  /** How far apart the bounds may be, in the user's units. */
  allowed: f64;
  /** With `Flaw.Objective`: by how much it is off, in the user's units. */
  error: f64;
  flaw: Flaw;
  /** That scenario, the plan followed by its response there, and per row whether it is an inequality with no slack. */
  scenario: Doubles;
  z: Doubles;
  binds: Ints;
  /** The user's point and scenario at the last check. */
  point: Doubles;
  checked: Doubles;

  /** The user's cost is `costShift + costScale * cost`, to within `costNoise`; and ξ is measured from `origin`. */
  costShift: f64;
  costScale: f64;
  costNoise: f64;
  origin: Doubles;
  private context: Context;
  private residuals: Residuals;
  private isDelicate: bool;
  private hasPlan: bool;
  /** The bound is another plan's, so it holds only for the optimum. */
  private isBorrowed: bool;
  private offsetNoise: f64;

  static create(context: Context, residuals: Residuals, costScale: f64, isDelicate: bool): Certificate {
    const certificate = create<Certificate>();
    const given = residuals.given;
    certificate.context = context;
    certificate.residuals = residuals;
    certificate.costScale = costScale;
    certificate.isDelicate = isDelicate;
    certificate.cost = certificate.bound = Infinity;
    certificate.scenario = context.vector();
    certificate.z = Doubles.allocate(given.columnCount);
    certificate.binds = Ints.allocate(given.rowCount);
    certificate.point = residuals.z;
    certificate.checked = context.vector();
    certificate.origin = context.vector();
    return certificate;
  }

  get hasSoundPlan(): bool {
    return this.hasPlan && (this.flaw == Flaw.None || this.flaw > Flaw.CostNoise);
  }

  get upper(): f64 {
    return max(this.bound, this.cost);
  }

  /** A task. Solves the recourse afresh at a plan's worst case. */
  checkWorst(plan: Doubles, scenario: Doubles, bound: f64, isBorrowed: bool): void {
    this.bound = bound;
    this.isBorrowed = isBorrowed;
    this.checkResponse(plan, scenario);
  }

  /** A task. Does the same in any other scenario that may be worse. `known` are those behind the bound `lower`. */
  checkOthers(lower: f64, known: Table): void {
    if (!this.hasSoundPlan) return;
    const plan = duplicate(this.z, this.instance.planCount);
    // A plan from before an early stop has not met the scenarios since. Where they have raised the bound past it, it must.
    if (lower > this.cost + allowedGap(this.cost, this.context.tolerance) / 2) this.checkEach(plan, known);
    if (this.isDelicate) this.checkEach(plan, hardScenarios(this.context, this.z, known));
  }

  /** Follows the checks. Without a flaw, the lower bound can be believed up to the plan's cost. */
  weigh(lower: f64): Flaw {
    if (!this.hasSoundPlan) return this.flaw;
    // A bound must be true to far less than the gap.
    const unnoticed = this.allowed * min(1, FEASIBILITY / this.context.tolerance);
    if (this.costNoise > this.allowed) this.flaw = Flaw.CostNoise;
    else if (this.offsetNoise > unnoticed) this.flaw = Flaw.BoundNoise;
    // The plan's cost in the master's scenarios cannot be under the master's bound. If it is, that bound is wrong.
    else if (!this.meets(lower, this.cost)) this.flaw = Flaw.BeatenBound;
    return this.flaw;
  }

  /** What stands of a status that has no flaw so far, given the lower bound that does. */
  judge(claimed: Status, lower: f64): Status {
    if (this.hasPlan && !this.isBorrowed && this.meets(this.upper, lower)) return Status.Optimal;
    if (claimed == Status.Limit) return claimed;
    if (claimed != Status.Optimal && this.meets(claimed == Status.Converged ? this.cost : this.upper, lower))
      return claimed;
    this.flaw = Flaw.Gap;
    return Status.Limit;
  }

  private get instance(): Instance {
    return this.context.evaluator.structure.instance;
  }

  private meets(high: f64, low: f64): bool {
    return high == low || (high - low) * this.costScale <= this.allowed;
  }

  private checkEach(plan: Doubles, scenarios: Table): void {
    for (let k = scenarios.count - 1; k >= 0 && this.flaw == Flaw.None; k--)
      this.checkResponse(plan, scenarios.scenario(k));
  }

  private checkResponse(plan: Doubles, scenario: Doubles): void {
    const context = this.context;
    const cost = context.evaluator.solve(Request.Cost, plan, scenario);
    if (this.hasPlan && cost == -Infinity) return;
    this.flaw = this.flawAt(context.evaluator.z, scenario, cost);
    if (this.flaw != Flaw.None || (this.hasPlan && cost <= this.cost)) return;
    const isRefuted = this.hasPlan && !this.isBorrowed && cost > this.bound + allowedGap(this.bound, context.tolerance);
    if (isRefuted) this.bound = Infinity;
    this.hasPlan = true;
    this.cost = cost;
    copy(this.z, context.evaluator.z, this.instance.columnCount);
    copy(this.scenario, scenario, context.n);
    this.measure();
  }

  private flawAt(z: Doubles, scenario: Doubles, cost: f64): Flaw {
    const residuals = this.residuals;
    for (let j = 0; j < this.instance.columnCount; j++)
      this.point[j] = residuals.columnShift[j] + z[j] * residuals.columnScale[j];
    for (let j = 0; j < this.context.n; j++) this.checked[j] = this.origin[j] + scenario[j];
    if (!isFinite(cost)) return Flaw.NoRecourse;
    residuals.load(this.checked);
    if (!residuals.hold()) return Flaw.Residual;
    const sums = residuals.measureObjective();
    this.error = abs(sums[0] - (this.costShift + this.costScale * cost));
    return this.error <= FEASIBILITY * max(sums[1], this.costScale) + USER_ROUNDING * sums[2]
      ? Flaw.None
      : Flaw.Objective;
  }

  /** Of the response that was just checked. */
  private measure(): void {
    const instance = this.instance;
    const position = mark();
    const values = instance.perSlot();
    instance.evaluate(this.scenario, values, null);
    this.allowed = this.allowedUserGap();
    this.offsetNoise = LP_FEASIBILITY * this.costScale * this.costOfOffsets(values);
    for (let i = 0; i < instance.rowCount; i++) {
      const c = instance.columnCount + i;
      const value = rowValue(instance, values, this.z, i);
      this.binds[i] = i32(
        !instance.isEquality(i) && min(value - instance.lower[c], instance.upper[c] - value) <= FEASIBILITY,
      );
    }
    release(position);
  }

  /** Near a cost of 0, it follows the objective's own terms. */
  private allowedUserGap(): f64 {
    const instance = this.instance;
    let cheapest: f64 = 1;
    for (let t = instance.termStart[instance.costSlot]; t < instance.termStart[instance.constantSlot]; t++) {
      if (instance.coefficient[t] != 0) cheapest = min(cheapest, abs(instance.coefficient[t]));
    }
    cheapest *= this.costScale;
    const nearZero = max(USER_GAP * min(cheapest, 1), LEAST_FEASIBILITY * max(cheapest, this.residuals.sums[1]));
    return max(this.context.tolerance * abs(this.costShift + this.costScale * this.cost), nearZero) * (1 + FEASIBILITY);
  }

  /** The size of the costs of variables that are far from where they were centred, in which the LPs' tolerance shows. */
  private costOfOffsets(values: Doubles): f64 {
    const instance = this.instance;
    let sum: f64 = 0;
    for (let j = 0; j < instance.columnCount; j++) {
      const isFar = !instance.integer[j] && abs(this.z[j]) * this.residuals.columnScale[j] > FAR_OFFSET;
      if (isFar) sum += abs(values[instance.costSlot + j] * this.z[j]);
    }
    return sum;
  }
}
