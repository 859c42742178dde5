// One whole solve of a loaded problem, on memory that the caller releases afterwards.

import { seedStream } from "../adversary/random";
import { Candidate } from "../ccg/candidate";
import { Stop } from "../ccg/host";
import { Problem } from "../ccg/problem";
import { salvagePlan } from "../ccg/salvage";
import { Setup } from "../ccg/setup";
import { Solve } from "../ccg/solve";
import { forget, remember } from "../ccg/warm-start";
import { Certificate, Flaw, Status } from "../certify/certificate";
import { Doubles } from "../linalg/vectors";
import { hasRoom } from "../memory";
import { meter } from "../task";
import { DEFAULT_TOLERANCE, LP_FEASIBILITY } from "../tolerances";
import { Fault } from "./errors";
import { roomToBind, roomToSolve } from "./problem";

/** The places in the settings. */
export enum Setting {
  Warm,
  WorkLimit,
  ProofWork,
  Tolerance,
  Seed,
  Learned,
  Count,
}

/** The places in the answer. The plan, its recourse and the worst case follow. */
export enum Figure {
  Objective,
  LowerBound,
  UpperBound,
  Stop,
  Iterations,
  Work,
  Count,
}

const DEFAULT_PROOF_WORK: f64 = 10_000;
/** After a limit, this share of it and this much more may go into pricing the plans in hand, and as much into checking. */
const GRACE_SHARE: f64 = 0.25;
const GRACE: f64 = 50;

const settings = changetype<Doubles>(memory.data(8 * Setting.Count));
let solve = changetype<Solve>(0);
let certificate = changetype<Certificate>(0);

/** Fills in those that are left out. False if one is out of range. */
export function takeSettings(given: Doubles, count: i32): bool {
  settings[Setting.Warm] = settings[Setting.Seed] = 0;
  settings[Setting.WorkLimit] = Infinity;
  settings[Setting.ProofWork] = DEFAULT_PROOF_WORK;
  settings[Setting.Tolerance] = DEFAULT_TOLERANCE;
  settings[Setting.Learned] = 1;
  for (let k = 0; k < count; k++) settings[k] = given[k];
  const tolerance = settings[Setting.Tolerance];
  return (
    isWhole(settings[Setting.Warm], 1) &&
    isWhole(settings[Setting.Learned], 1) &&
    isWhole(settings[Setting.Seed], u32.MAX_VALUE) &&
    settings[Setting.WorkLimit] > 0 &&
    settings[Setting.ProofWork] >= 0 &&
    tolerance >= LP_FEASIBILITY &&
    tolerance <= 1
  );
}

function isWhole(value: f64, most: f64): bool {
  return value >= 0 && value <= most && value == floor(value);
}

/** Returns a `Status` and writes the answer, or returns a fault. */
export function solveProblem(problem: Problem, parameters: Doubles, out: Doubles, outCount: i32): i32 {
  for (let k = 0; k < problem.formulas.parameterCount; k++) {
    if (problem.isFixed[k] && parameters[k] != problem.parameters[k]) return Fault.Parameters;
  }
  if (!hasRoom(roomToBind(problem))) return Fault.Memory;
  const setup = Setup.bind(problem, parameters);
  if (!setup) return Fault.Parameters;
  problem.room = roomToSolve(problem, setup.structure, settings[Setting.ProofWork] > 0);
  if (!hasRoom(2 * problem.room)) return Fault.Memory;

  if (settings[Setting.Warm] == 0) forget(problem);
  meter.work = 0;
  seedStream(i32(u32(settings[Setting.Seed])));
  solve = setup.solve(settings[Setting.Tolerance], settings[Setting.Learned] != 0);
  solve.proofEffort = settings[Setting.ProofWork];
  certificate = setup.certificate(solve.context);
  const stop = run();
  if (stop == Stop.Memory) {
    forget(problem);
    return Fault.Memory;
  }
  remember(solve);
  if (stop == Stop.Undecided) certificate.flaw = Flaw.NoRecourse;
  return report(problem, out, outCount);
}

/** Solves, and checks the plan. Returns what cut the check short, or that memory ran out. */
function run(): Stop {
  const host = solve.host;
  const limit = settings[Setting.WorkLimit];
  const stop = host.run((): void => solve.run(), limit);
  if (stop == Stop.Memory) return stop;
  if (stop != Stop.None) solve.stop = stop;
  const grace = GRACE_SHARE * limit + GRACE;
  if (solve.status == Status.Limit && host.run((): void => salvagePlan(solve), meter.work + grace) == Stop.Memory)
    return Stop.Memory;
  if (!solve.answer) return Stop.None;
  const first = host.run((): void => {
    const answer = solve.answer as Candidate;
    certificate.checkWorst(answer.plan, answer.scenario, answer.bound, false);
  }, Infinity);
  if (first != Stop.None) return first;
  return host.run((): void => certificate.checkOthers(solve.master.bound, solve.scenarios()), meter.work + grace);
}

/** Writes what stands, and returns its status. There is no second attempt in other units. */
function report(problem: Problem, out: Doubles, outCount: i32): Status {
  const flaw = certificate.weigh(solve.master.bound);
  const claimed = solve.status == Status.Infeasible ? Infinity : min(solve.master.bound, certificate.cost);
  const status = flaw == Flaw.None ? certificate.judge(solve.status, claimed) : Status.Limit;
  const lower = flaw == Flaw.None && claimed < Infinity ? claimed : -Infinity;
  const upper = flaw == Flaw.None || flaw == Flaw.BeatenBound ? certificate.upper : Infinity;
  const unit = problem.sense * problem.scales.cost;
  out[Figure.Objective] = certificate.hasSoundPlan ? unit * certificate.cost + 0.0 : NaN;
  out[Figure.LowerBound] = unit * (unit > 0 ? lower : upper) + 0.0;
  out[Figure.UpperBound] = unit * (unit > 0 ? upper : lower) + 0.0;
  out[Figure.Stop] = status != Status.Limit ? Stop.None : certificate.flaw == Flaw.None ? solve.stop : Stop.Uncertified;
  out[Figure.Iterations] = solve.iterations;
  out[Figure.Work] = meter.work;
  const columns = problem.form.columnCount;
  for (let k = 0; k < min(outCount - Figure.Count, columns + problem.set.n); k++) {
    const value = k < columns ? certificate.z[k] * problem.scales.column[k] : certificate.scenario[k - columns];
    out[Figure.Count + k] = certificate.hasSoundPlan ? value + 0.0 : NaN;
  }
  return status;
}
