// Certification, as src/solver/certify/ calls it. A call that returns a `Request` has started a task.
import { Context } from "../adversary/context";
import { Table } from "../adversary/findings";
import { Doubles } from "../linalg/vectors";
import { Instance } from "../problem/instance";
import { Request, startTask } from "../task";
import { Certificate, Flaw, Status } from "./certificate";
import { Breach, Residuals } from "./residuals";

let current = changetype<Certificate>(0);
let plan = changetype<Doubles>(0);
let scenarios = changetype<Table>(0);
let bound: f64 = 0;
let isBorrowed = false;

export function residualsCreate(
  given: Instance,
  columnShift: Doubles,
  columnScale: Doubles,
  rowScale: Doubles,
): Residuals {
  return Residuals.create(given, columnShift, columnScale, rowScale);
}

export function residualsLoad(residuals: Residuals, z: Doubles, scenario: Doubles): void {
  residuals.z = z;
  residuals.load(scenario);
}

export function residualsBreach(residuals: Residuals, column: i32): Breach {
  return residuals.breachOf(column);
}

export function residualsMiss(residuals: Residuals, row: i32): f64 {
  return residuals.missOf(row);
}

export function certificateCreate(
  context: Context,
  residuals: Residuals,
  origin: Doubles,
  costShift: f64,
  costScale: f64,
  costNoise: f64,
  isDelicate: bool,
): Certificate {
  const certificate = Certificate.create(context, residuals, costScale, isDelicate);
  certificate.origin = origin;
  certificate.costShift = costShift;
  certificate.costNoise = costNoise;
  return certificate;
}

/** `worst` has one row. */
export function certificateCheckWorst(
  certificate: Certificate,
  claimedPlan: Doubles,
  worst: Table,
  upper: f64,
  isAnothers: bool,
): Request {
  current = certificate;
  plan = claimedPlan;
  scenarios = worst;
  bound = upper;
  isBorrowed = isAnothers;
  return startTask((): void => current.checkWorst(plan, scenarios.scenario(0), bound, isBorrowed));
}

export function certificateCheckOthers(certificate: Certificate, lower: f64, known: Table): Request {
  current = certificate;
  scenarios = known;
  bound = lower;
  return startTask((): void => current.checkOthers(bound, scenarios));
}

export function certificateWeigh(certificate: Certificate, lower: f64): Flaw {
  return certificate.weigh(lower);
}

export function certificateJudge(certificate: Certificate, claimed: Status, lower: f64): Status {
  return certificate.judge(claimed, lower);
}
