// The host of a solve that has nothing but the core: it keeps the limits, runs the networks, and settles the recourse
// solves that the kernel leaves in doubt.

import { Model } from "../abi/model";
import { searchAt, setContext } from "../abi/search";
import { Head, LearnedSearch } from "../adversary/learned";
import { copy } from "../linalg/matrix";
import { Doubles } from "../linalg/vectors";
import { create, hasRoom, mark, release } from "../memory";
import { Evaluator } from "../recourse/evaluator";
import { Climbs, Field, Method } from "../search/climbs";
import { rank, rankedStart } from "../search/pool";
import { Search } from "../search/search";
import { meter, Request, resumeTask, spend, startTask } from "../task";
import { padded } from "../tensor/matrix";
import { Learning, Problem } from "./problem";
import { settle } from "./settle";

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
    const isServed = request == Request.Climb ? this.climb() : settle(this.evaluator, request);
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
      points.add(end, end[points.n + Field.Value]);
    }
    return true;
  }
}
