// Spatial branch and bound, as src/solver/adversary/exact/spatial/ calls it.

import { Context } from "../adversary/context";
import { Ints } from "../linalg/vectors";
import { Kernel } from "../recourse/kernel";
import { Structure } from "../recourse/structure";
import { Request, startTask } from "../task";
import { columnSizeOf } from "./program";
import { Proof } from "./proof";
import { quadraticSize } from "./taylor";

/** The numbers in all the Taylor models of one cell. */
const MOST_TERMS: f64 = 1e6;

let current = changetype<Proof>(0);
let stepWorst: f64 = 0;
let stepCutoff: f64 = 0;
let stepOperations: f64 = 0;

export function boundFits(structure: Structure): bool {
  const instance = structure.instance;
  const terms = f64(instance.columnCount) * columnSizeOf(structure) + 64 * f64(quadraticSize(instance.scenarioCount));
  return terms <= MOST_TERMS && structure.suitsKernel;
}

export function boundCreate(context: Context, kernel: Kernel, pieceCount: i32, pieces: Ints): Proof {
  return Proof.create(context, kernel, pieceCount, pieces);
}

export function boundRestart(proof: Proof): void {
  proof.restart(proof.plan);
}

/** Starts a task. */
export function boundStep(proof: Proof, worst: f64, cutoff: f64, operations: f64): Request {
  current = proof;
  stepWorst = worst;
  stepCutoff = cutoff;
  stepOperations = operations;
  return startTask((): void => current.step(stepWorst, stepCutoff, stepOperations));
}
