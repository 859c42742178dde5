// A task is code that can be suspended, to ask its host for something or to let it check the limits. The host is
// src/numerics/task.ts or ccg/host.ts, and either resumes the task or abandons it. One task runs at a time.
// Asyncify rewrites the callers of `suspend`, but not through function references, which so must never suspend.

import { STEP_WORK } from "../src/portable/limits";
import { start_rewind, start_unwind, stop_rewind, stop_unwind } from "./asyncify";
import { mark, release } from "./memory";

export enum Request {
  /** The task has ended. */
  None,
  Pause,
  /** See recourse/evaluator.ts. */
  Cost,
  Margin,
  RelaxedCost,
  /** See adversary/learned.ts. */
  Climb,
  /** A pause after an iteration of ccg/solve.ts. */
  Iteration,
}

/** A task also pauses once it has allocated this much. */
export const BYTES_PER_SLICE: usize = 1 << 17;
const STACK_BYTES = 8192;

@unmanaged
export class Meter {
  work: f64;
  pauseAt: f64;
}

export const meter = changetype<Meter>(memory.data(16));
const stack = memory.data(STACK_BYTES, 16);
let current: () => void = (): void => {};
let request = Request.None;
let isResuming = false;
let pauseAbove: usize = 0;
let suspendedAt: usize = 0;
/** The end of what the host has allocated while the task was suspended. */
let hostsEnd: usize = 0;

export function startTask(task: () => void): Request {
  current = task;
  hostsEnd = 0;
  isResuming = false;
  return runTask();
}

export function resumeTask(): Request {
  if (mark() != suspendedAt) hostsEnd = mark();
  isResuming = true;
  return runTask();
}

function runTask(): Request {
  request = Request.None;
  pauseAbove = mark() + BYTES_PER_SLICE;
  if (isResuming) start_rewind(stack);
  current();
  if (request != Request.None) stop_unwind();
  return request;
}

/** Returns once the host has served the request. */
export function suspend(wanted: Request): void {
  if (isResuming) {
    isResuming = false;
    stop_rewind();
    return;
  }
  request = wanted;
  suspendedAt = mark();
  store<usize>(stack, stack + 8);
  store<usize>(stack, stack + STACK_BYTES, 4);
  start_unwind(stack);
}

/** As `release`, but it keeps what the host has allocated since, such as a solver that it built for a request. */
export function releaseOwn(position: usize): void {
  release(max(position, hostsEnd));
}

export function spend(steps: f64): void {
  meter.work += STEP_WORK * steps;
}

export function breathe(): void {
  if (!(meter.work < meter.pauseAt) || mark() > pauseAbove) suspend(Request.Pause);
}

export function taskMeter(): Meter {
  return meter;
}
