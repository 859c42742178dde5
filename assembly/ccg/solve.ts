// Algorithm 1, column-and-constraint generation: the master proposes a plan, a search looks for a scenario that refutes
// it, and a proof bounds the plan that no search refutes. src/solver/ccg.ts is the same loop for every other problem.

import { SCENARIOS_PER_ITERATION } from "../../src/portable/limits";
import { Context } from "../adversary/context";
import { Finding, findingOf, Table } from "../adversary/findings";
import { GradientSearch } from "../adversary/gradient";
import { LearnedSearch } from "../adversary/learned";
import { climbFrom, Multistart } from "../adversary/multistart";
import { boundFits } from "../bound";
import { Proof } from "../bound/proof";
import { Pause, State } from "../bound/tree";
import { Status } from "../certify/certificate";
import { Doubles, Ints } from "../linalg/vectors";
import { insertRanked, List, newList } from "../list";
import { Benders } from "../master/benders";
import { create, mark, release } from "../memory";
import { INFEASIBLE, OPTIMAL } from "../qp/status";
import { kernelOf } from "../recourse/describe";
import { breathe, Request, suspend } from "../task";
import { allowedGap, MASTER_SHARE, proofCutoff, proofTarget, refutingCost } from "../tolerances";
import { Candidate } from "./candidate";
import { Host, Stop } from "./host";
import { Problem } from "./problem";

const MOST_ITERATIONS: i32 = 1000;
const MASTER_ROUNDS: i32 = 500;
/** The arithmetic of one step of a proof. */
const PROOF_SLICE: f64 = 5e5;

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
  /** The addresses of the pieces for spatial branch and bound. With none, there is no such proof. */
  pieceCount: i32;
  pieces: Ints;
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
  /** The state of the proof that is under way. */
  proving: Doubles | null;
  private refuting: Table;
  private proof: Proof | null;

  static create(problem: Problem, context: Context, host: Host, master: Benders): Solve {
    const solve = create<Solve>();
    solve.problem = problem;
    solve.context = context;
    solve.host = host;
    solve.master = master;
    solve.pieceCount = problem.pieces.length;
    solve.pieces = changetype<Ints>(problem.pieces.data);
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

  candidateOfMaster(): Candidate {
    return Candidate.create(this.master.centre.plan, this.problem.form.planCount, this.context.n);
  }

  /** False when the scenario is there already. */
  add(scenario: Doubles, isIdle: bool = false): bool {
    const scenarios = this.master.scenarios;
    for (let s = 0; s < scenarios.length; s++) if (this.context.isWithin(scenarios[s], scenario, 0)) return false;
    this.master.add(scenario, isIdle);
    return true;
  }

  private meets(cost: f64): bool {
    return cost - this.master.bound <= allowedGap(cost, this.context.tolerance);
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
    candidate.hasHadProof = i32(this.problem.pointCount > 0);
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
      if (cost == Infinity) return this.deepened(plan, point);
      spare.scenario = point;
      spare.value = cost;
      insertRanked<Finding>(worst, spare);
      spare = worst.length > SCENARIOS_PER_ITERATION ? worst[--worst.length] : findingOf(plan, 0);
    }
    return worst;
  }

  /** A scenario with no recourse cuts off more plans where it is most violated. */
  private deepened(plan: Doubles, point: Doubles): List<Finding> {
    const ends = Table.create(2, this.context.n);
    climbFrom(this.context, plan, point, -Infinity, ends);
    // The rest of the list is untried, so a climb that finds a recourse here after all must not stand as its worst.
    if (ends.value(0) < Infinity) ends.count = 0;
    ends.add(point, Infinity);
    return ends.list();
  }

  /** Goes on until the bound meets the master's or the worst cost, the plan is refuted, or the effort is spent. */
  private prove(candidate: Candidate, threshold: f64): void {
    const proof = this.proofIfAny();
    if (!proof) return;
    const tolerance = this.context.tolerance;
    const target = proofTarget(this.master.bound, tolerance);
    const state = proof.state;
    proof.restart(candidate.plan);
    candidate.hasHadProof = 1;
    this.proving = state;
    while (candidate.value <= max(threshold, target) && state[State.Spent] < this.proofEffort) {
      const cutoff = proofCutoff(candidate.value, target, tolerance);
      proof.step(candidate.value, cutoff, PROOF_SLICE);
      for (let k = 0; k < proof.found.count; k++) candidate.note(proof.found.scenario(k), proof.found.value(k));
      if (state[State.Bound] < candidate.bound) candidate.bound = max(state[State.Bound], candidate.value);
      if (proof.pause == Pause.Ended || candidate.bound <= cutoff) break;
      breathe();
    }
    this.proving = null;
    this.refuting.count = 0;
    this.refuting.add(candidate.scenario, candidate.value);
  }

  private proofIfAny(): Proof | null {
    const structure = this.context.evaluator.structure;
    if (!this.proof && this.proofEffort > 0 && this.pieceCount > 0 && boundFits(structure)) {
      this.proof = Proof.create(this.context, kernelOf(structure, structure.isExposed), this.pieceCount, this.pieces);
    }
    return this.proof;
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
