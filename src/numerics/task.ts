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

/** `start` is the call that starts it. Whatever `serve` or a limit throws abandons it. */
export async function runTask(
  { core, budget }: Workspace,
  start: () => number,
  serve: (request: Request) => void | Promise<void>,
): Promise<void> {
  const { taskMeter, resumeTask } = core.exports<TaskExports>();
  const meter = taskMeter() / 8;
  for (let enter = start; ; enter = resumeTask) {
    await budget.breathe();
    core.f64[meter] = budget.work;
    core.f64[meter + 1] = budget.work + Math.min(SLICE, budget.workLeft);
    const request = REQUESTS[enter()];
    budget.work = core.f64[meter];
    if (request === "none") return;
    if (request !== "pause") await serve(request);
  }
}
