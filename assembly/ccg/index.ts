// A whole solve in slices, as src/api/core-solve/ calls it. A call that returns a `Request` has started a task.

import { readProblem } from "../abi/problem";
import { Table } from "../adversary/findings";
import { Certificate, Status } from "../certify/certificate";
import { Doubles, Ints } from "../linalg/vectors";
import { Benders } from "../master/benders";
import { meter, Request, startTask } from "../task";
import { Candidate } from "./candidate";
import { Stop } from "./host";
import { Problem } from "./problem";
import { salvagePlan } from "./salvage";
import { Setup } from "./setup";
import { Solve } from "./solve";
import { forget, remember } from "./warm-start";

let setup = changetype<Setup>(0);
let solve = changetype<Solve>(0);

/** A problem's address, or a negative number if the core declines it. `model` stands for the body's, if that has one. */
export function solveLoad(body: usize, bytes: i32, model: usize): i32 {
  return readProblem(body, bytes, model);
}

/** Makes the members among these scenarios all that the next solve starts from. */
export function solveStartFrom(problem: Problem, scenarios: Table): void {
  forget(problem);
  for (let k = 0; k < scenarios.count; k++) {
    if (problem.set.contains(problem.set, scenarios.scenario(k)))
      problem.warmStart.scenarios.add(scenarios.scenario(k), 0);
  }
}

/** False if the problem cannot take these parameters. */
export function solveBegin(problem: Problem, parameters: Doubles, tolerance: f64, iterations: i32, rounds: i32): bool {
  const bound = Setup.bind(problem, parameters);
  if (!bound) return false;
  setup = bound;
  solve = bound.solve(tolerance, true);
  solve.mostIterations = iterations;
  solve.masterRounds = rounds;
  solve.hasFallback = true;
  return true;
}

/** Has the solve prove its plan on these pieces, for as long as the host lets it. */
export function solveUsePieces(count: i32, pieces: Ints): void {
  solve.pieceCount = count;
  solve.pieces = pieces;
  solve.proofEffort = Infinity;
}

/** The state of the proof that is under way, or 0. */
export function solveProving(): Doubles | null {
  return solve.proving;
}

export function solveRun(): Request {
  return startTask((): void => solve.run());
}

/** Follows a run that ended or was abandoned at a limit. */
export function solveSalvage(): Request {
  if (solve.stop == Stop.None) solve.stop = Stop.Work;
  return startTask((): void => salvagePlan(solve));
}

/** Returns the work that it took, or −1 if the core cannot serve the request. */
export function solveServe(request: Request): f64 {
  const before = meter.work;
  return solve.host.answer(request) ? meter.work - before : -1;
}

export function solveStatus(): Status {
  return solve.status;
}

export function solveStop(): Stop {
  return solve.stop;
}

export function solveMaster(): Benders {
  return solve.master;
}

/** The plan of the k-th iteration that has ended, or 0. */
export function solveCandidate(k: i32): Candidate | null {
  return k < solve.candidates.length ? solve.candidates[k] : null;
}

export function solveAnswer(): Candidate | null {
  return solve.answer;
}

export function solveScenarios(): Table {
  return solve.scenarios();
}

export function solveCertificate(): Certificate {
  return setup.certificate(solve.context);
}

export function solveRemember(): void {
  remember(solve);
}
