// The searches, as src/solver/adversary/ calls them. A call that returns a `Request` has started a task.

import { Doubles } from "../linalg/vectors";
import { List } from "../list";
import { Evaluator } from "../recourse/evaluator";
import { Search } from "../search/search";
import { LoadedSet } from "../sets/set";
import { Request, startTask } from "../task";
import { Context, Traits } from "./context";
import { Finding, Table } from "./findings";
import { GradientSearch } from "./gradient";
import { Head, LearnedSearch } from "./learned";
import { ALL, Multistart, Until } from "./multistart";

export { randomState } from "./random";

/** What a task is to do with a multistart. */
enum Job {
  Gradient,
  Learned,
  ProposeCostly,
  ProposeRisky,
  ClimbCost,
  SeekInfeasible,
  Findings,
}

let job = Job.Gradient;
let multistart = changetype<Multistart>(0);
/** A search, or a table of starts. */
let subject: usize = 0;
let leastStarts = 0;
let found = changetype<Table>(0);

export function searchContext(evaluator: Evaluator, set: LoadedSet, traits: Traits, tolerance: f64): Context {
  return Context.create(evaluator, set, traits, tolerance);
}

export function searchGradient(n: i32, starts: i32): GradientSearch {
  return GradientSearch.create(n, starts);
}

export function searchLearned(networks: Search, starts: i32, isTrusted: bool, isRecent: bool): LearnedSearch {
  const search = LearnedSearch.create(networks.climbs.n, starts, isTrusted, isRecent);
  search.use(networks);
  return search;
}

export function searchMultistart(context: Context, plan: Doubles, known: Table, threshold: f64): Multistart {
  return Multistart.create(context, plan, known.list(), threshold);
}

export function searchIsRefuted(search: Multistart): bool {
  return search.isRefuted;
}

/** The k-th highest maximum of the cost, followed by its gradient; or 0. */
export function searchMaximum(search: Multistart, k: i32): usize {
  return k < search.cost.maxima.length ? changetype<usize>(search.cost.maxima[k].scenario) : 0;
}

export function searchStart(what: Job, on: Multistart, using: usize, least: i32): Request {
  job = what;
  multistart = on;
  subject = using;
  leastStarts = least;
  return startTask((): void => {
    const list = perform();
    if (list) found = Table.holding(list, multistart.context.n);
  });
}

/** What the last task returned. */
export function searchFound(): Table {
  return found;
}

function perform(): List<Finding> | null {
  const context = multistart.context;
  if (job == Job.Gradient) return changetype<GradientSearch>(subject).run(multistart);
  if (job == Job.Learned) return changetype<LearnedSearch>(subject).run(multistart);
  if (job == Job.Findings) return multistart.findings();
  if (job == Job.ProposeCostly || job == Job.ProposeRisky) {
    return changetype<LearnedSearch>(subject).propose(
      context,
      job == Job.ProposeCostly ? Head.Cost : Head.Margin,
      true,
    );
  }
  const starts = changetype<Table>(subject).list();
  if (job == Job.ClimbCost) multistart.climbEach(multistart.cost, starts, ALL, Until.Infeasible);
  else multistart.seekInfeasible(starts, leastStarts, context.defaultStarts);
  return null;
}
