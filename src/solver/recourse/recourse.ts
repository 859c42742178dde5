import { checkConvexAt, hasUncertainQuadratic } from "../../model/problem/convexity";
import type { Instance } from "../../model/problem/types";
import type { Workspace } from "../../numerics/engine";
import { NumericalError } from "../../numerics/errors";
import {
  DOUBTFUL_MARGIN,
  FEASIBILITY,
  marginOf,
  PLAN_FEASIBILITY,
  RECOURSE_FEASIBILITY,
  slackFor,
} from "../../numerics/tolerances";
import { withCones } from "./cones/route";
import { HighsRoute } from "./highs/route";
import { blockRoute } from "./kernel/block-route";
import { BranchingRoute } from "./kernel/branching";
import { KernelRoute } from "./kernel/route";
import { LoadedInstance } from "./loaded";
import { emptySolution, type Outcome, type Route } from "./route";
import { shapeOf } from "./shape";
import type { Recourse, RecourseSolution, Slopes } from "./types";

export interface RecourseOptions {
  /** `highs` keeps the kernel out. By default, and with `kernel`, the kernel goes first wherever it applies. */
  route?: Recourse["route"];
}

/** The work that branch and bound may take before HiGHS, with its cuts, is the better bet; and after HiGHS has failed. */
const FIRST_EFFORT = 15;
const LAST_EFFORT = 5000;

/** Exact solves of an instance's second stage. It lives as long as the workspace scope that it was created in. */
export function createRecourse(instance: Instance, workspace: Workspace, options: RecourseOptions = {}): Recourse {
  return new RoutedRecourse(instance, workspace, options);
}

/** Tries the routes in turn, and is the one judge of whether a recourse exists. */
class RoutedRecourse implements Recourse {
  readonly route: Recourse["route"];
  readonly loaded: LoadedInstance;
  readonly kernel?: number;
  /** The routes to try before HiGHS and after it. */
  private readonly first?: Route;
  private readonly last?: Route;
  private readonly createHighs: () => HighsRoute;
  private highsRoute?: HighsRoute;
  private knownComplete?: boolean;
  private readonly solution: RecourseSolution;
  private readonly room: Slopes;
  private readonly violation: Slopes;

  constructor(
    private readonly instance: Instance,
    workspace: Workspace,
    options: RecourseOptions,
  ) {
    this.loaded = new LoadedInstance(instance, workspace.core);
    const kernel = options.route !== "highs" && this.loaded.suitsKernel && new KernelRoute(this.loaded, workspace);
    if (kernel) {
      const branching = (effort: number): Route => new BranchingRoute(kernel, instance, workspace.budget, effort);
      const hasIntegers = shapeOf(instance.problem).integers.length > 0;
      this.first = hasIntegers ? branching(FIRST_EFFORT) : kernel;
      if (hasIntegers) this.last = branching(LAST_EFFORT);
    }
    if (options.route !== "highs")
      this.first = withCones(instance, workspace, this.first ?? blockRoute(instance, workspace));
    if (kernel && this.first === kernel && !hasUncertainQuadratic(instance.problem)) this.kernel = kernel.address;
    this.route = this.first ? "kernel" : "highs";
    this.createHighs = () => new HighsRoute(instance, this.loaded.exposure, workspace);
    this.solution = emptySolution(instance.problem);
    this.room = emptySolution(instance.problem);
    this.violation = emptySolution(instance.problem);
  }

  get complete(): boolean {
    this.knownComplete ??= this.loaded.isComplete;
    return this.knownComplete;
  }

  solve(plan: Float64Array, scenario: Float64Array): RecourseSolution {
    checkConvexAt(this.instance, scenario);
    if (this.cost(plan, scenario, 0) === "optimal") return this.answer();
    const needed = this.loosening(plan, scenario);
    if (needed > RECOURSE_FEASIBILITY) return this.noAnswer(Infinity);
    for (const slack of [slackFor(needed), FEASIBILITY]) {
      let outcome = this.cost(plan, scenario, slack);
      // The kernel keeps the equalities exact, which may be just what cannot be done.
      if (outcome === "infeasible" && this.first) outcome = this.highs.cost(plan, scenario, slack, this.solution);
      if (outcome === "optimal") return this.answer();
      if (outcome === "unbounded") return this.noAnswer(-Infinity);
    }
    throw new NumericalError("the recourse problem could not be solved accurately; check the scale of its numbers");
  }

  margin(plan: Float64Array, scenario: Float64Array): Slopes {
    const needed = this.loosening(plan, scenario);
    const { planGradient, scenarioGradient } = this.room;
    return { value: marginOf(needed), planGradient, scenarioGradient };
  }

  private get highs(): HighsRoute {
    this.highsRoute ??= this.createHighs();
    return this.highsRoute;
  }

  private cost(plan: Float64Array, scenario: Float64Array, slack: number): Outcome {
    return this.tryRoutes((route) => route.cost(plan, scenario, slack, this.solution));
  }

  private tryRoutes(attempt: (route: Route) => Outcome): Outcome {
    let outcome = this.first ? attempt(this.first) : "failed";
    if (outcome === "failed") outcome = attempt(this.highs);
    return outcome === "failed" && this.last ? attempt(this.last) : outcome;
  }

  /** The margin before the tolerance is applied. Its slopes are left in `room`. */
  private loosening(plan: Float64Array, scenario: Float64Array): number {
    const { room, violation } = this;
    const measure = (slack: number): boolean =>
      this.tryRoutes((route) => route.margin(plan, scenario, slack, room)) === "optimal";
    const measured = measure(0) || measure(PLAN_FEASIBILITY);
    if (measured && (room.value <= RECOURSE_FEASIBILITY || room.value > DOUBTFUL_MARGIN)) return room.value;

    const outcome = this.highs.violation(plan, scenario, violation);
    if (outcome === "failed") throw new NumericalError("could not tell whether the scenario has a recourse");
    if (measured) return violation.value <= RECOURSE_FEASIBILITY ? violation.value : room.value;
    room.planGradient.set(violation.planGradient);
    room.scenarioGradient.set(violation.scenarioGradient);
    return outcome === "optimal" ? violation.value : 1;
  }

  /** A fresh object, so that a caller may keep the numbers; the arrays are shared. */
  private answer(): RecourseSolution {
    const { value, bound, y, rowDual, planGradient, scenarioGradient } = this.solution;
    return { value, bound, y, rowDual, planGradient, scenarioGradient };
  }

  private noAnswer(value: number): RecourseSolution {
    const { y, rowDual, planGradient, scenarioGradient } = this.solution;
    for (const array of [y, rowDual, planGradient, scenarioGradient]) array.fill(0);
    return { ...this.answer(), value, bound: value };
  }
}
