import { checkConvexAt, hasUncertainQuadratic } from "../../model/problem/convexity";
import type { Instance } from "../../model/problem/types";
import type { Workspace } from "../../numerics/engine";
import { NumericalError } from "../../numerics/errors";
import { RECOURSE_FEASIBILITY } from "../../numerics/tolerances";
import { loosenedCost, marginOf, neededLoosening } from "../../portable/loosening";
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

/** Tries the routes in turn. */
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
    const recourse = this.loosenable(plan, scenario);
    const cost = loosenedCost(recourse, neededLoosening(recourse));
    if (!Number.isNaN(cost)) return Number.isFinite(cost) ? this.answer() : this.noAnswer(cost);
    throw new NumericalError("the recourse problem could not be solved accurately; check the scale of its numbers");
  }

  margin(plan: Float64Array, scenario: Float64Array): Slopes {
    const value = marginOf(neededLoosening(this.loosenable(plan, scenario)));
    const { planGradient, scenarioGradient } = this.room;
    return { value, planGradient, scenarioGradient };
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

  /** Its margins leave their slopes in `room`, and its costs their answers in `solution`. */
  private loosenable(plan: Float64Array, scenario: Float64Array): Loosenable {
    const { room, solution } = this;
    return {
      marginWith: (slack) =>
        this.tryRoutes((route) => route.margin(plan, scenario, slack, room)) === "optimal" ? room.value : Number.NaN,
      measureAgain: (needed) => this.measureViolation(plan, scenario, needed),
      costWith: (slack) => {
        let outcome = this.cost(plan, scenario, slack);
        // The kernel keeps the equalities exact, which may be just what cannot be done.
        if (outcome === "infeasible" && this.first) outcome = this.highs.cost(plan, scenario, slack, solution);
        return outcome === "optimal" ? solution.value : outcome === "unbounded" ? -Infinity : Number.NaN;
      },
    };
  }

  /** With all rows loosened, equalities too. */
  private measureViolation(plan: Float64Array, scenario: Float64Array, needed: number): number {
    const { room, violation } = this;
    const outcome = this.highs.violation(plan, scenario, violation);
    if (outcome === "failed") throw new NumericalError("could not tell whether the scenario has a recourse");
    if (!Number.isNaN(needed)) return violation.value <= RECOURSE_FEASIBILITY ? violation.value : needed;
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
