// The library's side of assembly/ccg/index.ts: it keeps the limits, and passes on each iteration.

import type { Instance } from "../../model/problem/types";
import type { Conditions } from "../../model/sets/types";
import { Stopped, type StopReason } from "../../numerics/budget";
import type { Core } from "../../numerics/core";
import type { Workspace } from "../../numerics/engine";
import { NumericalError } from "../../numerics/errors";
import { Random } from "../../numerics/random";
import { REQUESTS, type Request, runTask } from "../../numerics/task";
import type { ProofMethod } from "../../solver/adversary/exact/method";
import { uploadPieces } from "../../solver/adversary/exact/spatial/pieces";
import { readTable, unpriced, uploadTable } from "../../solver/adversary/local/table";
import { Bounds, type Candidate, type Entry } from "../../solver/bounds";
import { Certification, STATUSES } from "../../solver/certify";
import type { Certificate, Claim } from "../../solver/certify/types";
import { MAX_ROUNDS, type NewtonStart, startAt } from "../../solver/master/benders";
import type { Progress } from "../../solver/resume";
import type { CoreMethods } from "./choose";
import { ProofWatch } from "./watch";

interface SolveExports {
  randomState(): number;
  solveStartFrom(problem: number, scenarios: number): void;
  solveBegin(problem: number, parameters: number, tolerance: number, iterations: number, rounds: number): number;
  solveUsePieces(count: number, pieces: number): void;
  solveProving(): number;
  solveRun(): number;
  solveSalvage(): number;
  solveServe(request: number): number;
  solveStatus(): number;
  solveStop(): number;
  solveMaster(): number;
  masterBound(master: number): number;
  solveCandidate(k: number): number;
  solveAnswer(): number;
  solveScenarios(): number;
  solveCertificate(): number;
  solveRemember(): void;
}

export interface CoreOutcome {
  /** Absent where the core has not settled the solve. It cannot name the conflict behind `infeasible`. */
  claim?: Claim;
  /** Where it has stepped aside with nothing wrong. */
  progress?: Progress;
  stoppedBy?: StopReason;
  scenarios: Float64Array[];
  iterations: number;
}

/** Of `Stop` in assembly/ccg/host.ts. */
const ITERATION_LIMIT = 2;
/** In bytes, of `Candidate` in assembly/ccg/candidate.ts. */
const CANDIDATE = { cost: 0, scenario: 8, bound: 16, plan: 24, isSearched: 28, hasHadProof: 32 };

export class CoreRun {
  private readonly core: Core;
  private readonly exports: SolveExports;
  private watch?: ProofWatch;

  constructor(
    private readonly workspace: Workspace,
    private readonly given: Instance,
    private readonly settings: { seed: number; tolerance: number; maxIterations: number },
  ) {
    this.core = workspace.core;
    this.exports = this.core.exports<SolveExports>();
  }

  startFrom(problem: number, scenarios: readonly Float64Array[]): void {
    this.exports.solveStartFrom(problem, uploadTable(this.core, scenarios.map(unpriced), this.given.origin.length));
  }

  /** False if the problem cannot take the parameters. */
  begin(problem: number): boolean {
    const { core, exports } = this;
    const { seed, tolerance, maxIterations } = this.settings;
    core.i32.set(new Random(seed).state, exports.randomState() / 4);
    const iterations = Math.min(maxIterations, 2 ** 30);
    return !!exports.solveBegin(problem, core.upload(this.given.parameters), tolerance, iterations, MAX_ROUNDS);
  }

  /** Asks for spatial branch and bound. */
  proveOn(conditions: Conditions, isFull: boolean): void {
    const pieces = uploadPieces(this.core, conditions);
    this.exports.solveUsePieces(pieces.length, this.core.upload(pieces));
    this.watch = new ProofWatch(this.workspace, isFull);
  }

  async solve({ search, proof }: CoreMethods, onEntry: (entry: Entry) => void): Promise<CoreOutcome> {
    const { workspace, exports, watch } = this;
    const bounds = new Bounds({ workspace, tolerance: this.settings.tolerance }, onEntry);
    const latest = (): number => exports.solveCandidate(bounds.entries.length);
    const report = (): void => {
      const address = latest();
      const candidate = this.candidateAt(address, proof);
      bounds.lower = exports.masterBound(exports.solveMaster());
      if (candidate) bounds.record(candidate, this.wordOf(address, "hasHadProof") ? "exact" : search);
    };
    const serve = (request: Request): void => (request === "iteration" ? report() : this.serve(request));
    let stoppedBy = await this.attempt(exports.solveRun, serve, watch && (() => watch.goesOn(exports.solveProving())));
    if (exports.solveStop() === ITERATION_LIMIT) stoppedBy = "iteration limit";
    const status = STATUSES[exports.solveStatus()];
    const isUnproven = !!watch && (watch.hasGivenUp || status === "converged");
    const unproven = (isUnproven && this.candidateAt(latest(), proof)) || undefined;
    if (unproven) bounds.lower = exports.masterBound(exports.solveMaster());
    else report();

    const { lower, candidates } = bounds;
    const scenarios = readTable(this.core, exports.solveScenarios()).map(({ scenario }) => scenario);
    const outcome = { scenarios, iterations: bounds.entries.length };
    if (watch && (unproven || watch.isTooLong || stoppedBy === "iteration limit")) {
      return { ...outcome, progress: { lower, candidates, unproven } };
    }
    const isAtLimit = stoppedBy && stoppedBy !== "numerical limit";
    if (!isAtLimit && status !== (proof ? "optimal" : "converged")) return outcome;
    if (isAtLimit) await workspace.budget.withGrace(() => this.attempt(exports.solveSalvage, this.serve));
    const answer = this.candidateAt(exports.solveAnswer(), proof);
    const best = answer && isAtLimit && !answer.caveat ? bounds.withAnyBound(answer) : answer;
    return { ...outcome, stoppedBy, claim: { status, best, lower, scenarios } };
  }

  get start(): NewtonStart {
    return startAt(this.core, this.exports.solveMaster(), this.given.problem.firstStage.length);
  }

  certify(instance: Instance, claim: Claim): Promise<Certificate> {
    const address = this.exports.solveCertificate();
    return new Certification(this.workspace, { given: this.given, instance }, address, this.serve).of(claim);
  }

  /** Leaves the next solve's start in the problem. */
  remember(): void {
    this.exports.solveRemember();
  }

  private readonly serve = (request: Request): void => {
    const work = this.exports.solveServe(REQUESTS.indexOf(request));
    if (work < 0) throw new NumericalError("the core could not tell whether a scenario has a recourse");
    this.workspace.budget.spend(work);
  };

  /** Runs a task, and says what stopped it. */
  private async attempt(
    start: () => number,
    serve: (request: Request) => void,
    goesOn?: () => boolean,
  ): Promise<StopReason | undefined> {
    try {
      await runTask(this.workspace, start, serve, goesOn);
      return undefined;
    } catch (error) {
      if (error instanceof NumericalError) return "numerical limit";
      if (error instanceof Stopped) return error.reason;
      throw error;
    }
  }

  private candidateAt(address: number, method?: ProofMethod): Candidate | null {
    if (address === 0) return null;
    const { core } = this;
    const { firstStage, uncertain } = this.given.problem;
    const [cost, bound] = [core.f64[(address + CANDIDATE.cost) / 8], core.f64[(address + CANDIDATE.bound) / 8]];
    return {
      plan: core.read(this.wordOf(address, "plan"), firstStage.length),
      worst: { scenario: core.read(this.wordOf(address, "scenario"), uncertain.length), cost },
      bound,
      proof: method?.name,
      caveat: this.wordOf(address, "isSearched") ? undefined : "unsearched",
    };
  }

  private wordOf(candidate: number, field: keyof typeof CANDIDATE): number {
    return this.core.i32[(candidate + CANDIDATE[field]) / 4];
  }
}
