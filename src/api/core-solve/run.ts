// The library's side of assembly/ccg/index.ts: it keeps the limits, and passes on each iteration.

import type { Instance } from "../../model/problem/types";
import { Stopped, type StopReason } from "../../numerics/budget";
import type { Core } from "../../numerics/core";
import type { Workspace } from "../../numerics/engine";
import { NumericalError } from "../../numerics/errors";
import { Random } from "../../numerics/random";
import { REQUESTS, type Request, runTask } from "../../numerics/task";
import type { AdversaryName } from "../../solver/adversary/adversaries";
import { readTable, unpriced, uploadTable } from "../../solver/adversary/local/table";
import type { Candidate, Entry } from "../../solver/bounds";
import { Certification, STATUSES } from "../../solver/certify";
import type { Certificate, Claim } from "../../solver/certify/types";
import { MAX_ROUNDS } from "../../solver/master/benders";

interface SolveExports {
  randomState(): number;
  solveStartFrom(problem: number, scenarios: number): void;
  solveBegin(problem: number, parameters: number, tolerance: number, iterations: number, rounds: number): number;
  solveRun(): number;
  solveSalvage(): number;
  solveServe(request: number): number;
  solveStatus(): number;
  solveStop(): number;
  solveBound(): number;
  solveCandidate(k: number): number;
  solveAnswer(): number;
  solveScenarios(): number;
  solveCertificate(): number;
  solveRemember(): void;
}

export interface CoreOutcome {
  /** Null where the core has not settled the solve. It cannot name the conflict behind `infeasible`. */
  claim: Claim | null;
  stoppedBy?: StopReason;
  scenarios: Float64Array[];
  iterations: number;
}

/** Of `Stop` in assembly/ccg/host.ts. */
const ITERATION_LIMIT = 2;
/** In bytes, of `Candidate` in assembly/ccg/candidate.ts. */
const CANDIDATE = { cost: 0, scenario: 8, plan: 24, isSearched: 28 };

export class CoreRun {
  private readonly core: Core;
  private readonly exports: SolveExports;

  constructor(
    private readonly workspace: Workspace,
    private readonly given: Instance,
  ) {
    this.core = workspace.core;
    this.exports = this.core.exports<SolveExports>();
  }

  startFrom(problem: number, scenarios: readonly Float64Array[]): void {
    this.exports.solveStartFrom(problem, uploadTable(this.core, scenarios.map(unpriced), this.given.origin.length));
  }

  /** False if the problem cannot take the parameters. */
  begin(problem: number, settings: { seed: number; tolerance: number; maxIterations: number }): boolean {
    const { core, exports } = this;
    core.i32.set(new Random(settings.seed).state, exports.randomState() / 4);
    const iterations = Math.min(settings.maxIterations, 2 ** 30);
    return !!exports.solveBegin(
      problem,
      core.upload(this.given.parameters),
      settings.tolerance,
      iterations,
      MAX_ROUNDS,
    );
  }

  async solve(adversary: AdversaryName, onEntry: (entry: Entry) => void): Promise<CoreOutcome> {
    const { workspace, exports } = this;
    let iterations = 0;
    const report = (): void => {
      const candidate = this.candidateAt(exports.solveCandidate(iterations));
      if (!candidate) return;
      iterations++;
      onEntry({
        lower: exports.solveBound(),
        upper: Infinity,
        candidate,
        adversary,
        seconds: workspace.budget.seconds,
      });
    };
    let stoppedBy = await this.attempt(exports.solveRun, (request) =>
      request === "iteration" ? report() : this.serve(request),
    );
    report();
    if (exports.solveStop() === ITERATION_LIMIT) stoppedBy = "iteration limit";
    const isAtLimit = stoppedBy && stoppedBy !== "numerical limit";
    if (isAtLimit) await workspace.budget.withGrace(() => this.attempt(exports.solveSalvage, this.serve));

    const status = STATUSES[exports.solveStatus()];
    const scenarios = readTable(this.core, exports.solveScenarios()).map(({ scenario }) => scenario);
    const claim = { status, best: this.candidateAt(exports.solveAnswer()), lower: exports.solveBound(), scenarios };
    return { claim: isAtLimit || status === "converged" ? claim : null, stoppedBy, scenarios, iterations };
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
  private async attempt(start: () => number, serve: (request: Request) => void): Promise<StopReason | undefined> {
    try {
      await runTask(this.workspace, start, serve);
      return undefined;
    } catch (error) {
      if (error instanceof NumericalError) return "numerical limit";
      if (error instanceof Stopped) return error.reason;
      throw error;
    }
  }

  private candidateAt(address: number): Candidate | null {
    if (address === 0) return null;
    const { core } = this;
    const { firstStage, uncertain } = this.given.problem;
    const word = (field: keyof typeof CANDIDATE): number => core.i32[(address + CANDIDATE[field]) / 4];
    const worst = {
      scenario: core.read(word("scenario"), uncertain.length),
      cost: core.f64[(address + CANDIDATE.cost) / 8],
    };
    const plan = core.read(word("plan"), firstStage.length);
    return { plan, worst, bound: Infinity, caveat: word("isSearched") ? undefined : "unsearched" };
  }
}
