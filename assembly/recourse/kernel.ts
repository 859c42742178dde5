import { copy } from "../linalg/matrix";
import { Doubles } from "../linalg/vectors";
import { create } from "../memory";
import { FAILED, INFEASIBLE, OPTIMAL } from "../qp/status";
import { Description, LimitsDescription } from "./description";
import { History } from "./history";
import { Limits } from "./limits";
import { ReducedLp } from "./reduced-lp";
import { ReducedQp } from "./reduced-qp";
import { Slots } from "./slots";
import { Sweeps } from "./sweeps";

/** Continuous recourse and its margin. The plan goes into `sweeps.z` and the scenario into `slots.scenario`. */
@unmanaged
export class Kernel {
  slots: Slots;
  sweeps: Sweeps;
  rowDual: Doubles;
  /** The value, then the work done. */
  result: Doubles;
  history: History | null;
  quadraticCost: ReducedQp | null;

  private costLimits: Limits;
  private marginLimits: Limits;
  private linearCost: ReducedLp | null;
  private marginLp: ReducedLp;
  private isPrepared: bool;

  static create(
    model: Description,
    forCost: LimitsDescription,
    forMargin: LimitsDescription,
    quadratic: bool,
    mostRoom: f64,
  ): Kernel {
    const kernel = create<Kernel>();
    kernel.slots = Slots.create(model);
    kernel.sweeps = Sweeps.create(model);
    kernel.rowDual = Doubles.allocate(model.rowCount);
    kernel.result = Doubles.allocate(2);
    kernel.costLimits = Limits.create(forCost, kernel.sweeps);
    kernel.marginLimits = Limits.create(forMargin, kernel.sweeps);
    if (quadratic) kernel.quadraticCost = ReducedQp.create(kernel.costLimits);
    else kernel.linearCost = ReducedLp.create(kernel.costLimits, 0);
    if (quadratic) kernel.history = History.create(model);
    kernel.marginLp = ReducedLp.create(kernel.marginLimits, -mostRoom);
    return kernel;
  }

  cost(slack: f64): i32 {
    let status = this.load(this.costLimits, slack);
    if (status != OPTIMAL) return status;
    const quadratic = this.quadraticCost;
    const linear = this.linearCost;
    const history = this.history;
    if (quadratic) {
      status = quadratic.solve(history ? history.nearest(this.slots.scenario) : null);
      this.result[1] += quadratic.work;
    } else if (linear) {
      status = linear.solve();
      this.result[1] += linear.work;
    }
    if (status == OPTIMAL) status = this.finish(this.costLimits, this.slots.objective(this.sweeps.z), true);
    if (status == OPTIMAL && history && slack == 0) this.record(history);
    return status;
  }

  margin(slack: f64): i32 {
    let status = this.load(this.marginLimits, slack);
    if (status != OPTIMAL) return status;
    status = this.marginLp.solve();
    this.result[1] += this.marginLp.work;
    return status == OPTIMAL ? this.finish(this.marginLimits, this.marginLimits.t, false) : status;
  }

  private record(history: History): void {
    const model = this.sweeps.model;
    const solved = history.enter(this.sweeps.z, this.slots.scenario);
    solved.cost = this.result[0];
    copy(solved.planGradient, this.sweeps.gradient, model.planCount);
    copy(solved.scenarioGradient, this.slots.scenarioGradient, model.scenarioCount);
    (this.quadraticCost as ReducedQp).save(solved);
  }

  private load(limits: Limits, slack: f64): i32 {
    this.result[1] = 3 * this.sweeps.size;
    if (this.slots.evaluate()) this.isPrepared = this.sweeps.prepare();
    if (!this.isPrepared) return FAILED;
    return limits.load(slack) ? OPTIMAL : INFEASIBLE;
  }

  private finish(limits: Limits, value: f64, withObjective: bool): i32 {
    limits.writeDuals(this.rowDual);
    this.slots.differentiate(this.sweeps.z, this.rowDual, withObjective);
    this.result[0] = value;
    return isFinite(value) ? OPTIMAL : FAILED;
  }
}
