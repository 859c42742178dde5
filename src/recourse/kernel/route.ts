import type { Instance } from "../../problem/types";
import type { Workspace } from "../../runtime/engine";
import type { Elimination, Exposure } from "../elimination";
import { MOST_ROOM, type Outcome, type Route } from "../route";
import { shapeOf } from "../shape";
import type { RecourseSolution, Slopes } from "../types";
import { describe } from "./describe";

interface KernelExports {
  qpRecourseCreate(model: number, forCost: number, forMargin: number, quadratic: boolean, mostRoom: number): number;
  qpRecourseArray(kernel: number, index: number): number;
  qpRecourseCost(kernel: number, slack: number): number;
  qpRecourseMargin(kernel: number, slack: number): number;
}

/** By the statuses of assembly/qp/status.ts. */
const OUTCOMES: Outcome[] = ["optimal", "infeasible", "failed", "failed"];
const WORK_PER_OPERATION = 1e-6;

// The kernel is dense in the free columns. Past these sizes its memory and time lose to a sparse solver.
const MOST_QP_COLUMNS = 600;
const MOST_TABLEAU_ENTRIES = 400_000;

export function kernelApplies({ problem }: Instance, elimination: Elimination): boolean {
  const { integers, recourseCount, curvature } = shapeOf(problem);
  const free = recourseCount - elimination.row.length;
  // Rows and the eliminated columns' bounds, or all bounds once an equality is left over.
  const constraints = problem.rows.count - problem.rows.firstStageCount + (elimination.leftover.length > 0 ? free : 0);
  if (integers.length > 0) return false;
  return curvature.length > 0 ? free <= MOST_QP_COLUMNS : free * Math.min(free, constraints) <= MOST_TABLEAU_ENTRIES;
}

type Views = Record<
  "plan" | "y" | "planGradient" | "scenario" | "scenarioGradient" | "rowDual" | "result",
  Float64Array
>;

/** Continuous recourse inside core.wasm. It reports `optimal` only for an answer that meets the KKT conditions. */
export class KernelRoute implements Route {
  private readonly exports: KernelExports;
  private readonly address: number;
  private views: Views;

  constructor(
    private readonly instance: Instance,
    elimination: Elimination,
    exposure: Exposure,
    private readonly workspace: Workspace,
  ) {
    const quadratic = shapeOf(instance.problem).curvature.length > 0;
    this.exports = workspace.core.exports<KernelExports>();
    const records = describe(workspace.core, instance, elimination, exposure);
    this.address = this.exports.qpRecourseCreate(...records, quadratic, MOST_ROOM);
    this.views = this.createViews();
  }

  cost(plan: Float64Array, scenario: Float64Array, slack: number, out: RecourseSolution): Outcome {
    this.load(plan, scenario);
    const outcome = this.read(this.exports.qpRecourseCost(this.address, slack), out);
    if (outcome !== "optimal") return outcome;
    out.bound = out.value;
    out.y.set(this.views.y);
    out.rowDual.set(this.views.rowDual);
    return outcome;
  }

  margin(plan: Float64Array, scenario: Float64Array, slack: number, out: Slopes): Outcome {
    this.load(plan, scenario);
    return this.read(this.exports.qpRecourseMargin(this.address, slack), out);
  }

  private load(plan: Float64Array, scenario: Float64Array): void {
    this.workspace.budget.check();
    // Growing the memory detaches every view of it.
    if (this.views.result.length === 0) this.views = this.createViews();
    this.views.plan.set(plan);
    this.views.scenario.set(scenario);
  }

  private read(status: number, out: Slopes): Outcome {
    const { result, planGradient, scenarioGradient } = this.views;
    this.workspace.budget.spend(WORK_PER_OPERATION * (500 + result[1]));
    if (OUTCOMES[status] === "optimal") {
      out.value = result[0];
      out.planGradient.set(planGradient);
      out.scenarioGradient.set(scenarioGradient);
    }
    return OUTCOMES[status];
  }

  private createViews(): Views {
    const { firstStage, recourse, uncertain, rows } = this.instance.problem;
    const view = (index: number, length: number, skipped = 0): Float64Array => {
      const start = this.exports.qpRecourseArray(this.address, index) / 8 + skipped;
      return this.workspace.core.f64.subarray(start, start + length);
    };
    return {
      plan: view(0, firstStage.length),
      y: view(0, recourse.length, firstStage.length),
      planGradient: view(1, firstStage.length),
      scenario: view(2, uncertain.length),
      scenarioGradient: view(3, uncertain.length),
      rowDual: view(4, rows.count),
      result: view(5, 2),
    };
  }
}
