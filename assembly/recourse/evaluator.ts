// Exact solves for a task: by the kernel where its answer is clear, and else by the host.
// `Recourse` in src/solver/recourse/types.ts says what they mean.

import { KERNEL_CALL_STEPS } from "../../src/portable/limits";
import { marginOf } from "../../src/portable/loosening";
import { copy } from "../linalg/matrix";
import { clear, Doubles } from "../linalg/vectors";
import { create } from "../memory";
import { INFEASIBLE, OPTIMAL } from "../qp/status";
import { breathe, Request, spend, suspend } from "../task";
import { DOUBTFUL_MARGIN } from "../tolerances";
import { addHessian } from "./hessian";
import { History, Solved } from "./history";
import { Kernel } from "./kernel";
import { Structure } from "./structure";

@unmanaged
export class Evaluator {
  /** For the host: the plan, y, the value, the slopes in x, those in ξ, and the scenario. It fills in the middle. */
  exchange: Doubles;
  structure: Structure;
  kernel: Kernel | null;
  // Of the last solve, until the next.
  z: Doubles;
  planGradient: Doubles;
  scenarioGradient: Doubles;

  static create(structure: Structure, kernel: Kernel | null): Evaluator {
    const evaluator = create<Evaluator>();
    const instance = structure.instance;
    evaluator.structure = structure;
    evaluator.kernel = kernel;
    evaluator.exchange = Doubles.allocate(instance.columnCount + 1 + instance.planCount + 2 * instance.scenarioCount);
    return evaluator;
  }

  /** The scenario of a request. */
  get asked(): Doubles {
    return this.scenarioGradient.from(this.structure.instance.scenarioCount);
  }

  /** `goal` is `Cost`, `Margin` or `RelaxedCost`. */
  solve(goal: Request, plan: Doubles, scenario: Doubles): f64 {
    breathe();
    const value = this.tryKernel(goal, plan, scenario);
    if (!isNaN(value)) return value;
    this.useExchange(plan, scenario);
    suspend(goal);
    return this.exchange[this.structure.instance.columnCount];
  }

  get history(): History | null {
    const kernel = this.kernel;
    return kernel ? kernel.history : null;
  }

  /** A recent solve of the cost at just this plan and scenario. */
  recall(plan: Doubles, scenario: Doubles): Solved | null {
    const history = this.history;
    return history ? history.find(plan, scenario) : null;
  }

  /** As `solve`, for a caller that has no use for z. It does not repeat a recent solve. */
  slopes(goal: Request, plan: Doubles, scenario: Doubles): f64 {
    const solved = goal == Request.Cost ? this.recall(plan, scenario) : null;
    if (!solved) return this.solve(goal, plan, scenario);
    this.planGradient = solved.planGradient;
    this.scenarioGradient = solved.scenarioGradient;
    return solved.cost;
  }

  /** After a finite cost: adds `weight` times its Hessian in the plan. False unless the kernel's QP has just given it. */
  addHessian(weight: f64, out: Doubles): bool {
    const kernel = this.kernel;
    const solver = kernel && this.planGradient == kernel.sweeps.gradient ? kernel.quadraticCost : null;
    if (solver) spend(addHessian(solver, (kernel as Kernel).rowDual, weight, out));
    return solver != null;
  }

  private tryKernel(goal: Request, plan: Doubles, scenario: Doubles): f64 {
    const kernel = this.kernel;
    if (!kernel || goal == Request.RelaxedCost) return NaN;
    this.z = kernel.sweeps.z;
    this.planGradient = kernel.sweeps.gradient;
    this.scenarioGradient = kernel.slots.scenarioGradient;
    if (goal == Request.Cost) {
      const status = runKernel(kernel, goal, plan, scenario, 0);
      if (status != INFEASIBLE) return status == OPTIMAL ? kernel.result[0] : NaN;
    }
    if (runKernel(kernel, Request.Margin, plan, scenario, 0) != OPTIMAL) return NaN;
    const margin = marginOf(kernel.result[0]);
    if (goal == Request.Margin && margin <= 0) return margin;
    if (margin <= DOUBTFUL_MARGIN) return NaN;
    if (goal == Request.Margin) return margin;
    this.useExchange(plan, scenario);
    return Infinity;
  }

  private useExchange(plan: Doubles, scenario: Doubles): void {
    const instance = this.structure.instance;
    this.z = this.exchange;
    this.planGradient = this.exchange.from(instance.columnCount + 1);
    this.scenarioGradient = this.planGradient.from(instance.planCount);
    clear(this.exchange, instance.columnCount + 1 + instance.planCount + instance.scenarioCount);
    copy(this.exchange, plan, instance.planCount);
    copy(this.asked, scenario, instance.scenarioCount);
  }
}

/** One counted solve. Returns its status. */
export function runKernel(kernel: Kernel, goal: Request, plan: Doubles, scenario: Doubles, slack: f64): i32 {
  const model = kernel.sweeps.model;
  copy(kernel.sweeps.z, plan, model.planCount);
  copy(kernel.slots.scenario, scenario, model.scenarioCount);
  const status = goal == Request.Cost ? kernel.cost(slack) : kernel.margin(slack);
  spend(KERNEL_CALL_STEPS + kernel.result[1]);
  return status;
}
