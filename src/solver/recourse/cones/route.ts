// A quadratic recourse with second-order cones, by sequential quadratic programming on the kernel. A cone's polygon
// would add a dozen columns with no curvature for each of its dimensions, which a dense QP method pays for dearly.
import { constantParts } from "../../../model/problem/evaluate";
import type { Cone } from "../../../model/problem/lowering/types";
import type { Instance } from "../../../model/problem/types";
import type { Workspace } from "../../../numerics/engine";
import { LP_FEASIBILITY, PLAN_FEASIBILITY } from "../../../numerics/tolerances";
import { indices } from "../../../numerics/vector";
import { KernelRoute } from "../kernel/route";
import { LoadedInstance } from "../loaded";
import type { Outcome, Route } from "../route";
import { shapeOf } from "../shape";
import type { RecourseSolution, Slopes } from "../types";
import { type Subproblem, subproblemOf } from "./subproblem";

/** Newton's method takes two to five steps. It takes many at a cone's apex, where the polygon is the better way. */
const MOST_STEPS = 40;
/** The route steps aside once it has failed this many more times than it has worked. */
const PATIENCE = 20;

/** `polygons` solves the instance as it is, if the kernel can. It takes over for margins and wherever SQP fails. */
export function withCones(instance: Instance, workspace: Workspace, polygons?: Route): Route | undefined {
  const { problem } = instance;
  const { curvature, integers, planCount } = shapeOf(problem);
  const cones =
    problem.lowering?.cones.filter((cone) => cone.firstColumn >= planCount && isRound(instance, cone)) ?? [];
  if (cones.length === 0 || curvature.length === 0 || integers.length > 0) return polygons;
  const subproblem = subproblemOf(instance, cones);
  const loaded = new LoadedInstance(subproblem.instance, workspace.core);
  if (!loaded.suitsKernel) return polygons;
  return new ConeRoute(instance, cones, subproblem, new KernelRoute(loaded, workspace), polygons);
}

/** Whether the cone is still ‖v‖ ≤ r in the instance's units. */
function isRound({ columnScale, columnShift }: Instance, { dimension, firstColumn, columnCount }: Cone): boolean {
  const radius = firstColumn + columnCount - 1;
  const columns = [...indices(dimension, firstColumn), radius];
  return columns.every((j) => columnShift[j] === 0 && columnScale[j] === columnScale[radius]);
}

class ConeRoute implements Route {
  /** The scenario, then each cone's direction and weight. The last solve's start the next. */
  private readonly inputs: Float64Array;
  private readonly step: RecourseSolution;
  private readonly entries: Float64Array;
  private credit = PATIENCE;

  constructor(
    private readonly instance: Instance,
    private readonly cones: Cone[],
    private readonly subproblem: Subproblem,
    private readonly kernel: KernelRoute,
    private readonly polygons?: Route,
  ) {
    const { firstStage, recourse, uncertain, rows } = subproblem.instance.problem;
    const [y, rowDual, planGradient, scenarioGradient] = [
      recourse.length,
      rows.count,
      firstStage.length,
      uncertain.length,
    ].map((length) => new Float64Array(length));
    this.step = { value: 0, bound: 0, y, rowDual, planGradient, scenarioGradient };
    this.inputs = new Float64Array(uncertain.length);
    this.entries = constantParts(instance);
  }

  cost(plan: Float64Array, scenario: Float64Array, slack: number, out: RecourseSolution): Outcome {
    const outcome = this.credit > 0 ? this.iterate(plan, scenario, slack) : "failed";
    if (outcome === "optimal") this.write(out);
    if (outcome !== "optimal") this.inputs.fill(0);
    if (outcome !== "failed") {
      this.credit++;
      return outcome;
    }
    const answer = this.polygons?.cost(plan, scenario, slack, out) ?? "failed";
    if (answer !== "infeasible") this.credit--;
    return answer;
  }

  margin(plan: Float64Array, scenario: Float64Array, slack: number, out: Slopes): Outcome {
    return this.polygons?.margin(plan, scenario, slack, out) ?? "failed";
  }

  /** Every tangent is a relaxation, so a subproblem with no solution shows that the recourse has none. */
  private iterate(plan: Float64Array, scenario: Float64Array, slack: number): Outcome {
    this.inputs.set(scenario);
    for (let count = 0; count < MOST_STEPS; count++) {
      const outcome = this.kernel.cost(plan, this.inputs, slack, this.step);
      if (outcome !== "optimal") return outcome === "infeasible" ? outcome : "failed";
      if (this.moveTangents(slack)) return outcome;
    }
    return "failed";
  }

  /** True if the step met the KKT conditions: it is within each cone, and the added curvature does not pull on it. */
  private moveTangents(slack: number): boolean {
    const { inputs } = this;
    const { y, rowDual } = this.step;
    let isOptimal = true;
    for (const { dimension, vector, direction, row } of this.subproblem.tangents) {
      const [radius, weight, multiplier] = [
        y[vector + dimension],
        inputs[direction + dimension],
        Math.abs(rowDual[row]),
      ];
      let [squared, miss] = [0, 0];
      for (let k = 0; k < dimension; k++) {
        squared += y[vector + k] ** 2;
        miss += (y[vector + k] - inputs[direction + k] * radius) ** 2;
      }
      const length = Math.sqrt(squared);
      isOptimal &&= length - radius <= slack + LP_FEASIBILITY * (1 + length);
      isOptimal &&= 2 * weight * Math.sqrt(miss) <= PLAN_FEASIBILITY * (1 + multiplier) + 2 * weight * slack;
      if (length <= LP_FEASIBILITY) continue;
      for (let k = 0; k < dimension; k++) inputs[direction + k] = y[vector + k] / length;
      inputs[direction + dimension] = multiplier / (2 * length);
    }
    return isOptimal;
  }

  /** The polygons' own rows get no duals. */
  private write(out: RecourseSolution): void {
    const { step, subproblem } = this;
    const nx = step.planGradient.length;
    out.value = step.value;
    out.bound = step.bound;
    out.planGradient.set(step.planGradient);
    out.scenarioGradient.set(step.scenarioGradient.subarray(0, out.scenarioGradient.length));
    out.rowDual.fill(0);
    for (let k = 0; k < subproblem.rows.length; k++) out.rowDual[subproblem.rows[k]] = step.rowDual[k];
    for (let k = 0; k < step.y.length; k++) out.y[subproblem.columns[nx + k] - nx] = step.y[k];
    for (const cone of this.cones) this.fold(cone, out.y, nx);
  }

  /** Gives the columns between v and r their least values. */
  private fold({ dimension, firstColumn, columnCount, firstRow, rowCount }: Cone, y: Float64Array, nx: number): void {
    const { start, column } = this.instance.problem.rows;
    const radius = firstColumn + columnCount - 1;
    y.fill(0, firstColumn + dimension - nx, radius - nx);
    for (let i = firstRow; i < firstRow + rowCount; i++) {
      const last = start[i + 1] - 1;
      if (column[last] === radius) return;
      let rest = -this.instance.rowUpper[i];
      for (let e = start[i]; e < last; e++) rest += this.entries[e] * y[column[e] - nx];
      y[column[last] - nx] = Math.max(y[column[last] - nx], -rest / this.entries[last]);
    }
  }
}
