// Runs a task of assembly/task.ts in slices, within the job's limits.
import type { Workspace } from "./engine";

interface TaskExports {
  taskMeter(): number;
  resumeTask(): number;
}

/** By `Request` in assembly/task.ts. */
export const REQUESTS = ["none", "pause", "cost", "margin", "relaxed cost", "climb", "iteration"] as const;
export type Request = Exclude<(typeof REQUESTS)[number], "none" | "pause">;

/** The work between two looks at the limits. */
const SLICE = 1;

/**
 * `start` is the call that starts it. Whatever `serve` or a limit throws abandons it, and so does `goesOn`, which is asked
 * between slices.
 */
export async function runTask(
  workspace: Workspace,
  start: () => number,
  serve: (request: Request) => void | Promise<void>,
  goesOn?: () => boolean,
): Promise<void> {
  await workspace.budget.breathe();
  for (let request = runSlice(workspace, start); request !== "none"; request = runSlice(workspace)) {
    if (request !== "pause") await serve(request);
    await workspace.budget.breathe();
    if (goesOn?.() === false) return;
  }
}

/** For a task so short that the event loop can wait. */
export function runShortTask(workspace: Workspace, start: () => number, serve: (request: Request) => void): void {
  for (let request = runSlice(workspace, start); request !== "none"; request = runSlice(workspace)) {
    if (request !== "pause") serve(request);
    workspace.budget.check();
  }
}

function runSlice({ core, budget }: Workspace, start?: () => number): (typeof REQUESTS)[number] {
  const { taskMeter, resumeTask } = core.exports<TaskExports>();
  const meter = taskMeter() / 8;
  core.f64[meter] = budget.work;
  core.f64[meter + 1] = budget.work + Math.min(SLICE, budget.workLeft);
  const request = REQUESTS[(start ?? resumeTask)()];
  budget.work = core.f64[meter];
  return request;
}
