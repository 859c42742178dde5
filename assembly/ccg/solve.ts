// Algorithm 1, column-and-constraint generation: the master proposes a plan, a search looks for a scenario that refutes
// it, and a proof bounds the plan that no search refutes. src/solver/ccg.ts is the same loop for every other problem.

import { Context } from "../adversary/context";
import { Finding, findingOf, Table } from "../adversary/findings";
import { GradientSearch } from "../adversary/gradient";
import { LearnedSearch } from "../adversary/learned";
import { Multistart } from "../adversary/multistart";
import { boundFits } from "../bound";
import { Status } from "../certify/certificate";
import { Doubles } from "../linalg/vectors";
import { insertRanked, List, newList } from "../list";
import { Benders } from "../master/benders";
import { create, mark, release } from "../memory";
import { INFEASIBLE, OPTIMAL } from "../qp/status";
import { Request, suspend } from "../task";
import { allowedGap, MASTER_SHARE, proofTarget, refutingCost } from "../tolerances";
import { Candidate } from "./candidate";
import { Host, Stop } from "./host";
import { Problem } from "./problem";
import { Proof } from "./proof";

const MOST_ITERATIONS: i32 = 1000;
const MASTER_ROUNDS: i32 = 500;
const SCENARIOS_PER_ITERATION: i32 = 4;
/** After a limit, so many of the plans that seem best are priced in all known scenarios. */
const CANDIDATES_PRICED: i32 = 4;

@unmanaged
export class Solve {
  problem: Problem;
  context: Context;
  host: Host;
  master: Benders;
  /** One of the two searches. */
  learned: LearnedSearch | null;
  gradient: GradientSearch;
  /** The work that one proof may take. */
  proofEffort: f64;
  mostIterations: i32;
  masterRounds: i32;
  /** Another master can take over, so this one ends the solve when it has no optimum. */
  hasFallback: bool;

  status: Status;
  stop: Stop;
  iterations: i32;
  /** The plan to return, if there is one. */
  answer: Candidate | null;
  /** One for each iteration that has ended. */
  candidates: List<Candidate>;
  private refuting: Table;
  private proof: Proof | null;

  static create(problem: Problem, context: Context, host: Host, master: Benders): Solve {
    const solve = create<Solve>();
    solve.problem = problem;
    solve.context = context;
    solve.host = host;
    solve.master = master;
    master.mayDraft = true;
    solve.status = Status.Limit;
    solve.mostIterations = MOST_ITERATIONS;
    solve.masterRounds = MASTER_ROUNDS;
    solve.candidates = newList<Candidate>();
    solve.refuting = Table.create(SCENARIOS_PER_ITERATION, context.n);
    return solve;
  }

  run(): void {
    const master = this.master;
    const tolerance = this.context.tolerance;
    while (this.status == Status.Limit && this.iterations < this.mostIterations) {
      const status = master.solve(MASTER_SHARE * tolerance, this.masterRounds);
      if (status == INFEASIBLE) this.status = Status.Infeasible;
      // A master that has no optimum yet may only lack the scenarios that refute its plan.
      if (status == INFEASIBLE || (status != OPTIMAL && (this.hasFallback || !master.hasPlan))) break;
      if (status == OPTIMAL) master.moveToVertex();
      this.iterations++;
      const threshold = refutingCost(master.centre.value, tolerance);
      const candidate = this.search(threshold);
      if (master.isDraft && (this.addRefuting(threshold) || !this.confirmDraft())) {
        suspend(Request.Iteration);
        continue;
      }
      if (candidate.value <= threshold && candidate.bound == Infinity) this.prove(candidate, threshold);
      const isProven = this.meets(candidate.bound);
      if (!isProven && this.addRefuting(threshold)) {
        suspend(Request.Iteration);
        continue;
      }
      if (!isProven && !this.meets(candidate.value)) break;
      this.answer = candidate;
      this.status = isProven ? Status.Optimal : Status.Converged;
    }
    if (this.status != Status.Limit) return;
    this.stop = this.iterations == this.mostIterations ? Stop.Iterations : Stop.Undecided;
  }

  /** Has the master raise its bound. False if that changes its plan, or what the plan costs. */
  private confirmDraft(): bool {
    const master = this.master;
    const draft = master.centre;
    const value = draft.value;
    const status = master.solve(MASTER_SHARE * this.context.tolerance, this.masterRounds);
    return status == OPTIMAL && master.centre == draft && draft.value == value;
  }

  /** A copy of the master's. */
  scenarios(): Table {
    const scenarios = this.master.scenarios;
    const table = Table.create(scenarios.length, this.context.n);
    for (let s = 0; s < scenarios.length; s++) table.add(scenarios[s], 0);
    return table;
  }

  /** False when the scenario is there already. */
  add(scenario: Doubles, isIdle: bool = false): bool {
    const scenarios = this.master.scenarios;
    for (let s = 0; s < scenarios.length; s++) if (this.context.isWithin(scenarios[s], scenario, 0)) return false;
    this.master.add(scenario, isIdle);
    return true;
  }

  /**
   * After an early stop, the plan with the lowest proven bound. Failing that, the best of those that no known scenario
   * defeats. A plan that no search has seen always looks cheap, so the master's is only the last resort.
   */
  salvage(): void {
    const ranked = newList<Candidate>();
    for (let k = 0; k < this.candidates.length; k++) {
      const candidate = this.candidates[k];
      const answer = this.answer;
      if (answer ? candidate.bound < answer.bound : candidate.bound < Infinity) this.answer = candidate;
      insertRanked<Candidate>(ranked, candidate);
    }
    if (this.answer) return;
    for (let k = ranked.length - 1; k >= max(ranked.length - CANDIDATES_PRICED, 0); k--) this.price(ranked[k]);
    if (!this.answer && this.stop == Stop.Work && this.master.isAdmissible) this.price(this.candidateOfMaster());
  }

  private price(candidate: Candidate): void {
    const scenarios = this.master.scenarios;
    for (let s = 0; s < scenarios.length && candidate.value < Infinity; s++) {
      candidate.note(scenarios[s], this.context.evaluator.solve(Request.Cost, candidate.plan, scenarios[s]));
    }
    const answer = this.answer;
    if (answer ? candidate.value < answer.value : candidate.value < Infinity) this.answer = candidate;
  }

  private meets(cost: f64): bool {
    return cost - this.master.bound <= allowedGap(cost, this.context.tolerance);
  }

  private candidateOfMaster(): Candidate {
    return Candidate.create(this.master.centre.plan, this.problem.form.planCount, this.context.n);
  }

  /** The master's plan, with the worst that a search finds for it. The very worst are left in `refuting`. */
  private search(threshold: f64): Candidate {
    const candidate = this.candidateOfMaster();
    const plan = candidate.plan;
    const position = mark();
    const known = this.knownCosts();
    candidate.note(known[0].scenario, known[0].value);
    const learned = this.learned;
    if (learned) this.host.show(plan);
    const multistart = Multistart.create(this.context, plan, known, threshold);
    let findings = known;
    if (this.problem.pointCount > 0) findings = this.tryEveryPoint(plan);
    else findings = learned ? learned.run(multistart) : this.gradient.run(multistart);
    this.refuting.assign(findings);
    candidate.note(findings[0].scenario, findings[0].value);
    if (this.problem.pointCount > 0) candidate.bound = candidate.value;
    release(position);
    candidate.isSearched = 1;
    this.candidates.push(candidate);
    return candidate;
  }

  /** Among equal costs the newest scenario comes first: it is what moved the plan. */
  private knownCosts(): List<Finding> {
    const scenarios = this.master.scenarios;
    const known = newList<Finding>();
    for (let s = scenarios.length - 1; s >= 0; s--) {
      const cut = this.master.centre.cutIn(s);
      if (cut) insertRanked<Finding>(known, findingOf(scenarios[s], cut.cost));
    }
    return known;
  }

  private tryEveryPoint(plan: Doubles): List<Finding> {
    const worst = newList<Finding>();
    let spare = findingOf(plan, 0);
    for (let k = 0; k < this.problem.pointCount; k++) {
      const point = this.problem.points.from(k * this.context.n);
      const cost = this.context.evaluator.solve(Request.Cost, plan, point);
      spare.scenario = point;
      spare.value = cost;
      insertRanked<Finding>(worst, spare);
      spare = worst.length > SCENARIOS_PER_ITERATION ? worst[--worst.length] : findingOf(plan, 0);
    }
    return worst;
  }

  private prove(candidate: Candidate, threshold: f64): void {
    const context = this.context;
    if (this.proofEffort == 0 || this.problem.pieces.length == 0) return;
    if (!this.proof && boundFits(context.evaluator.structure)) this.proof = Proof.create(context, this.problem.pieces);
    const proof = this.proof;
    if (!proof) return;
    const target = proofTarget(this.master.bound, context.tolerance);
    proof.run(candidate, target, max(threshold, target), this.proofEffort);
    this.refuting.count = 0;
    this.refuting.add(candidate.scenario, candidate.value);
  }

  private addRefuting(threshold: f64): bool {
    const refuting = this.refuting;
    let isAdded = false;
    for (let k = 0; k < refuting.count; k++) {
      if (refuting.value(k) > threshold && this.add(refuting.scenario(k))) isAdded = true;
    }
    return isAdded;
  }
}
