// Settles a recourse solve that the kernel has left in doubt, with nothing but the kernel.

import { loosenedCost, marginOf, neededLoosening } from "../../src/portable/loosening";
import { copy } from "../linalg/matrix";
import { clear, Ints } from "../linalg/vectors";
import { create } from "../memory";
import { OPTIMAL } from "../qp/status";
import { kernelOf } from "../recourse/describe";
import { Evaluator, runKernel } from "../recourse/evaluator";
import { Kernel } from "../recourse/kernel";
import { Request } from "../task";

/** Leaves the answer to the evaluator's request in its exchange. False if there is none. */
export function settle(evaluator: Evaluator, goal: Request): bool {
  const recourse = create<AskedRecourse>();
  recourse.evaluator = evaluator;
  const needed = neededLoosening<AskedRecourse>(recourse);
  if (isNaN(needed)) return false;
  const value = goal == Request.Margin ? marginOf(needed) : loosenedCost<AskedRecourse>(recourse, needed);
  const instance = evaluator.structure.instance;
  if (value == Infinity) clear(evaluator.planGradient, instance.planCount + instance.scenarioCount);
  evaluator.exchange[instance.columnCount] = value;
  return !isNaN(value);
}

/** The `Loosenable` of src/portable/types.d.ts. */
@unmanaged
class AskedRecourse {
  evaluator: Evaluator;

  marginWith(slack: f64): f64 {
    return this.solve(this.evaluator.kernel as Kernel, Request.Margin, slack);
  }

  /** Only for where the constraints that ξ cannot reach have no solution by themselves: no kernel loosens an equality. */
  measureAgain(needed: f64): f64 {
    if (!isNaN(needed)) return needed;
    const structure = this.evaluator.structure;
    const isExposed = Ints.allocate(structure.instance.constraintCount);
    for (let c = 0; c < structure.instance.constraintCount; c++) isExposed[c] = 1;
    return this.solve(kernelOf(structure, isExposed), Request.Margin, 0);
  }

  costWith(slack: f64): f64 {
    return this.solve(this.evaluator.kernel as Kernel, Request.Cost, slack);
  }

  private solve(kernel: Kernel, goal: Request, slack: f64): f64 {
    const evaluator = this.evaluator;
    const instance = evaluator.structure.instance;
    if (runKernel(kernel, goal, evaluator.exchange, evaluator.asked, slack) != OPTIMAL) return NaN;
    if (goal == Request.Cost) copy(evaluator.exchange, kernel.sweeps.z, instance.columnCount);
    copy(evaluator.planGradient, kernel.sweeps.gradient, instance.planCount);
    copy(evaluator.scenarioGradient, kernel.slots.scenarioGradient, instance.scenarioCount);
    return kernel.result[0];
  }
}
