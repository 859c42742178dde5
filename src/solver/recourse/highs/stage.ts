import { constantParts, evaluateMonomials, formOf, objectiveValue } from "../../../model/problem/evaluate";
import type { CompiledProblem, Instance } from "../../../model/problem/types";
import { addMonomialSlopes, updateSlots } from "../../../portable/slots";
import type { Exposure } from "../loaded";
import { type Shape, shapeOf } from "../shape";
import type { Slopes } from "../types";

/** The second stage at one plan and scenario, as a program in y alone, and the latest answer to it. */
export class Stage {
  readonly problem: CompiledProblem;
  readonly shape: Shape;
  /** Every slot. */
  readonly values: Float64Array;
  /** The linear cost of y, products with x included. */
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Per row of the problem: the bounds on its part in y. */
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;

  /** [x; y] */
  readonly z: Float64Array;
  readonly y: Float64Array;
  readonly rowDual: Float64Array;
  /** How far the cost at `y` may be above the optimum. */
  gap = 0;

  private readonly base: Float64Array;
  private readonly varyingCoefficient: Float64Array;
  private readonly slotSlope: Float64Array;
  private scenario: Float64Array = new Float64Array(0);

  constructor(
    readonly instance: Instance,
    readonly exposure: Exposure,
  ) {
    const { problem } = instance;
    this.problem = problem;
    this.shape = shapeOf(problem);
    const { planCount, recourseCount } = this.shape;
    this.base = constantParts(instance);
    this.varyingCoefficient = Float64Array.from(this.shape.varying.term, (t) => instance.coefficient[t]);
    this.values = this.base.slice();
    this.slotSlope = new Float64Array(problem.slots.count);
    this.cost = new Float64Array(recourseCount);
    this.lower = new Float64Array(recourseCount);
    this.upper = new Float64Array(recourseCount);
    this.rowLower = new Float64Array(problem.rows.count);
    this.rowUpper = new Float64Array(problem.rows.count);
    this.rowDual = new Float64Array(problem.rows.count);
    this.z = new Float64Array(planCount + recourseCount);
    this.y = this.z.subarray(planCount);
  }

  /** `slack` loosens every row, and `boundSlack` the exposed bounds. */
  load(plan: Float64Array, scenario: Float64Array, slack: number, boundSlack: number): void {
    const { instance, problem, values, z } = this;
    const { rows, slots, quadratic } = problem;
    const { planCount, recourseCount, firstRecourseEntry, varying } = this.shape;
    this.scenario = scenario;
    this.gap = 0;
    z.set(plan);
    const monomials = evaluateMonomials(problem, scenario);
    updateSlots(
      varying.slot.length,
      varying.slot,
      varying.monomial,
      this.varyingCoefficient,
      this.base,
      monomials,
      values,
    );
    for (let j = 0; j < recourseCount; j++) {
      const column = planCount + j;
      const extra = this.exposure.columns[j] * boundSlack;
      const whole = problem.integer[column];
      this.cost[j] = values[slots.cost + column];
      this.lower[j] = whole ? Math.ceil(instance.lower[column] - 1e-9) : instance.lower[column] - extra;
      this.upper[j] = whole ? Math.floor(instance.upper[column] + 1e-9) : instance.upper[column] + extra;
    }
    for (let k = 0; k < quadratic.first.length; k++) {
      if (quadratic.first[k] >= planCount || quadratic.second[k] < planCount) continue;
      this.cost[quadratic.second[k] - planCount] += values[slots.quadratic + k] * z[quadratic.first[k]];
    }
    for (let i = rows.firstStageCount; i < rows.count; i++) {
      let known = values[slots.rowConstant + i];
      for (let e = rows.start[i]; e < firstRecourseEntry[i]; e++) known += values[e] * z[rows.column[e]];
      this.rowLower[i] = instance.rowLower[i] - known - slack;
      this.rowUpper[i] = instance.rowUpper[i] - known + slack;
    }
  }

  /** The whole objective at `z`. */
  objective(): number {
    return objectiveValue(this.problem, this.values, this.z);
  }

  /** The part of the objective that depends on y. */
  recourseCost(): number {
    const { quadratic, slots } = this.problem;
    const { z, y, values, cost } = this;
    let sum = 0;
    for (let j = 0; j < y.length; j++) sum += cost[j] * y[j];
    for (const k of this.shape.curvature)
      sum += values[slots.quadratic + k] * z[quadratic.first[k]] * z[quadratic.second[k]];
    return sum;
  }

  /** Row i's part in y. */
  activity(i: number): number {
    const { rows } = this.problem;
    let sum = 0;
    for (let e = this.shape.firstRecourseEntry[i]; e < rows.start[i + 1]; e++)
      sum += this.values[e] * this.z[rows.column[e]];
    return sum;
  }

  /** The gradients of the Lagrangian: `objectiveWeight` times the objective, less the rows times their duals. */
  writeSlopes(objectiveWeight: number, { planGradient, scenarioGradient }: Slopes): void {
    const { values, z, slotSlope, rowDual } = this;
    const { rows, slots, quadratic } = this.problem;
    const { planCount } = this.shape;
    slotSlope[slots.constant] = objectiveWeight;
    for (let j = 0; j < z.length; j++) slotSlope[slots.cost + j] = objectiveWeight * z[j];
    for (let j = 0; j < planCount; j++) planGradient[j] = objectiveWeight * values[slots.cost + j];
    for (let k = 0; k < quadratic.first.length; k++) {
      const first = quadratic.first[k];
      const second = quadratic.second[k];
      const weighted = objectiveWeight * values[slots.quadratic + k];
      slotSlope[slots.quadratic + k] = objectiveWeight * z[first] * z[second];
      if (first < planCount) planGradient[first] += weighted * z[second];
      if (second < planCount) planGradient[second] += weighted * z[first];
    }
    for (let i = rows.firstStageCount; i < rows.count; i++) {
      slotSlope[slots.rowConstant + i] = -rowDual[i];
      for (let e = rows.start[i]; e < rows.start[i + 1]; e++) {
        const column = rows.column[e];
        slotSlope[e] = -rowDual[i] * z[column];
        if (column < planCount) planGradient[column] -= rowDual[i] * values[e];
      }
    }
    this.chainToScenario(scenarioGradient);
  }

  private chainToScenario(gradient: Float64Array): void {
    const { slot, monomial } = this.shape.varying;
    const weight = new Float64Array(this.problem.monomials.count);
    for (let t = 0; t < slot.length; t++) weight[monomial[t]] += this.varyingCoefficient[t] * this.slotSlope[slot[t]];
    addMonomialSlopes(formOf(this.problem), this.scenario, weight, gradient.fill(0));
  }
}
