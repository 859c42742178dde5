// The host of a solve that has nothing but the core: it keeps the limits, runs the networks, and settles the recourse
// solves that the kernel leaves in doubt.

import { Model } from "../abi/model";
import { searchAt, setContext } from "../abi/search";
import { Head, LearnedSearch } from "../adversary/learned";
import { copy } from "../linalg/matrix";
import { clear, Doubles, Ints } from "../linalg/vectors";
import { create, hasRoom, mark, release } from "../memory";
import { OPTIMAL } from "../qp/status";
import { kernelOf } from "../recourse/describe";
import { Evaluator, runKernel } from "../recourse/evaluator";
import { Kernel } from "../recourse/kernel";
import { Climbs, Field, Method } from "../search/climbs";
import { rank, rankedStart } from "../search/pool";
import { Search } from "../search/search";
import { meter, Request, resumeTask, spend, startTask } from "../task";
import { padded } from "../tensor/matrix";
import { FEASIBILITY, marginOf, PLAN_FEASIBILITY, RECOURSE_FEASIBILITY, slackFor } from "../tolerances";
import { Learning, Problem } from "./problem";

/** Why a solve says less than it might have. docs/wasm-abi.md lists these numbers. */
export enum Stop {
  None,
  Work,
  Iterations,
  Undecided,
  Uncertified,
  Memory,
}

@unmanaged
export class Host {
  /** For the networks: the plan in the user's units, followed by the parameters. */
  private inputs: Doubles;
  private search: LearnedSearch;
  private climbs: Climbs;
  private networks: Search;
  private problem: Problem;
  private evaluator: Evaluator;
  private bottom: usize;

  static create(problem: Problem, evaluator: Evaluator, parameters: Doubles): Host {
    const host = create<Host>();
    const planCount = problem.form.planCount;
    host.problem = problem;
    host.evaluator = evaluator;
    host.inputs = Doubles.allocate(planCount + problem.formulas.parameterCount);
    copy(host.inputs.from(planCount), parameters, problem.formulas.parameterCount);
    host.bottom = mark();
    return host;
  }

  /** Sets the networks up for the search that will ask for them. */
  serve(search: LearnedSearch, model: Model): void {
    const points = search.points;
    const centres = model.scenarioScaling;
    const set = changetype<usize>(this.problem.set);
    const scales = changetype<usize>(centres.from(points.n));
    this.search = search;
    this.climbs = Climbs.create(set, changetype<usize>(centres), scales, padded(points.capacity));
    this.networks = searchAt(model, this.climbs, this.inputs);
    search.use(this.networks);
  }

  /** Puts a plan into the networks' context. */
  show(plan: Doubles): void {
    const learning = this.problem.learning as Learning;
    const model = learning.model;
    const context = Doubles.allocate(model.contextSize);
    for (let j = 0; j < this.problem.form.planCount; j++) this.inputs[j] = plan[j] * this.problem.scales.column[j];
    for (let k = 0; k < model.contextSize; k++) context[k] = this.inputs[learning.order[k]];
    setContext(this.networks, model, context);
  }

  /** Runs a task until it ends, or else says why it was abandoned. */
  run(task: () => void, workLimit: f64): Stop {
    meter.pauseAt = workLimit;
    for (let request = startTask(task); request != Request.None; request = resumeTask()) {
      if (!(meter.work < workLimit)) return Stop.Work;
      // A list that doubles takes at most as much again as is in use.
      if (!hasRoom(this.problem.room + u64(mark() - this.bottom))) return Stop.Memory;
      if (request != Request.Pause && request != Request.Iteration && !this.answer(request)) return Stop.Undecided;
    }
    return Stop.None;
  }

  /** Serves a request for climbs or for a solve. False if it cannot. */
  answer(request: Request): bool {
    const position = mark();
    const isServed = request == Request.Climb ? this.climb() : this.settle(request);
    release(position);
    return isServed;
  }

  private climb(): bool {
    const learning = this.problem.learning as Learning;
    const points = this.search.points;
    const climbs = this.climbs;
    const search = this.networks;
    for (let start = 0; start < points.count; start++) {
      copy(climbs.point(start), points.scenario(start), points.n);
      climbs.mixes[start] = this.search.head;
    }
    climbs.begin(points.count, Method.Lstm, true, 0);
    spend(learning.stepSize * search.run(learning.steps, 1, this.search.head == Head.Cost));
    points.count = 0;
    for (let k = 0, count = rank(climbs); k < count; k++) {
      const end = climbs.record(climbs.best, rankedStart(climbs, k));
      if (this.problem.set.contains(this.problem.set, end)) points.add(end, end[points.n + Field.Value]);
    }
    return true;
  }

  /** A scenario has a recourse if it has one after the little loosening that a rounded plan can call for. */
  private settle(goal: Request): bool {
    const kernel = this.evaluator.kernel as Kernel;
    const isMeasured = this.solve(kernel, Request.Margin, 0) || this.solve(kernel, Request.Margin, PLAN_FEASIBILITY);
    if (!isMeasured && !this.solve(this.loosened(), Request.Margin, 0)) return false;
    const instance = this.evaluator.structure.instance;
    const value = this.evaluator.exchange.from(instance.columnCount);
    const needed = value[0];
    if (goal == Request.Margin) {
      value[0] = marginOf(needed);
      return true;
    }
    if (needed <= RECOURSE_FEASIBILITY) {
      return this.solve(kernel, goal, slackFor(needed)) || this.solve(kernel, goal, FEASIBILITY);
    }
    clear(value, 1 + instance.planCount + instance.scenarioCount);
    value[0] = Infinity;
    return true;
  }

  /** For where the constraints that ξ cannot reach have no solution by themselves. */
  private loosened(): Kernel {
    const structure = this.evaluator.structure;
    const isExposed = Ints.allocate(structure.instance.constraintCount);
    for (let c = 0; c < structure.instance.constraintCount; c++) isExposed[c] = 1;
    return kernelOf(structure, isExposed);
  }

  /** Leaves an optimum in the evaluator's exchange. */
  private solve(kernel: Kernel, goal: Request, slack: f64): bool {
    const evaluator = this.evaluator;
    const instance = evaluator.structure.instance;
    if (runKernel(kernel, goal, evaluator.exchange, evaluator.asked, slack) != OPTIMAL) return false;
    if (goal == Request.Cost) copy(evaluator.exchange, kernel.sweeps.z, instance.columnCount);
    evaluator.exchange[instance.columnCount] = kernel.result[0];
    copy(evaluator.planGradient, kernel.sweeps.gradient, instance.planCount);
    copy(evaluator.scenarioGradient, kernel.slots.scenarioGradient, instance.scenarioCount);
    return true;
  }
}
