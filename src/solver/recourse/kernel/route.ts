import type { Instance } from "../../../model/problem/types";
import type { Workspace } from "../../../numerics/engine";
import { KERNEL_CALL_STEPS, STEP_WORK } from "../../../portable/limits";
import type { LoadedInstance } from "../loaded";
import type { Outcome, Route } from "../route";
import type { RecourseSolution, Slopes } from "../types";

interface KernelExports {
  recourseKernel(structure: number): number;
  qpRecourseArray(kernel: number, index: number): number;
  qpRecourseCost(kernel: number, slack: number): number;
  qpRecourseMargin(kernel: number, slack: number): number;
}

/** By the statuses of assembly/qp/status.ts. */
const OUTCOMES: Outcome[] = ["optimal", "infeasible", "failed", "failed"];

export type Goal = "cost" | "margin";

type PerColumn = "y" | "reducedCost" | "lower" | "upper";
type Views = Record<
  PerColumn | "plan" | "planGradient" | "scenario" | "scenarioGradient" | "rowDual" | "result",
  Float64Array
>;

/** The recourse inside core.wasm, with any integers relaxed. `optimal` means that the KKT conditions were checked. */
export class KernelRoute implements Route {
  private readonly exports: KernelExports;
  /** In the core, for other parts of assembly/. */
  readonly address: number;
  private readonly instance: Instance;
  private views: Views;

  constructor(
    loaded: LoadedInstance,
    private readonly workspace: Workspace,
  ) {
    this.instance = loaded.instance;
    this.exports = workspace.core.exports<KernelExports>();
    this.address = this.exports.recourseKernel(loaded.address);
    this.views = this.createViews();
  }

  /** Of the last run. */
  get value(): number {
    return this.views.result[0];
  }

  get y(): Float64Array {
    return this.views.y;
  }

  /** Meaningful for the variables that are not eliminated, which include the integers. */
  get reducedCost(): Float64Array {
    return this.views.reducedCost;
  }

  cost(plan: Float64Array, scenario: Float64Array, slack: number, out: RecourseSolution): Outcome {
    this.load(plan, scenario);
    const outcome = this.run("cost", slack);
    if (outcome !== "optimal") return outcome;
    this.readSlopes(out);
    out.bound = out.value;
    out.y.set(this.views.y);
    out.rowDual.set(this.views.rowDual);
    return outcome;
  }

  margin(plan: Float64Array, scenario: Float64Array, slack: number, out: Slopes): Outcome {
    this.load(plan, scenario);
    const outcome = this.run("margin", slack);
    if (outcome === "optimal") this.readSlopes(out);
    return outcome;
  }

  /** Comes before the other steps of a solve, with no allocation in the core between them. */
  load(plan: Float64Array, scenario: Float64Array): void {
    // Growing the memory detaches every view of it.
    if (this.views.result.length === 0) this.views = this.createViews();
    this.views.plan.set(plan);
    this.views.scenario.set(scenario);
  }

  /** For integer variables. The bounds stay until they are set again. */
  setBounds(variables: Int32Array, lower: Float64Array, upper: Float64Array): void {
    for (let k = 0; k < variables.length; k++) {
      this.views.lower[variables[k]] = lower[k];
      this.views.upper[variables[k]] = upper[k];
    }
  }

  run(goal: Goal, slack: number): Outcome {
    const { exports, address } = this;
    const { budget } = this.workspace;
    budget.check();
    const status = goal === "cost" ? exports.qpRecourseCost(address, slack) : exports.qpRecourseMargin(address, slack);
    budget.spend(STEP_WORK * (KERNEL_CALL_STEPS + this.views.result[1]));
    return OUTCOMES[status];
  }

  private readSlopes(out: Slopes): void {
    out.value = this.value;
    out.planGradient.set(this.views.planGradient);
    out.scenarioGradient.set(this.views.scenarioGradient);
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
      reducedCost: view(1, recourse.length, firstStage.length),
      lower: view(6, recourse.length, firstStage.length),
      upper: view(7, recourse.length, firstStage.length),
    };
  }
}
