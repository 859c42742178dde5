import type { Result } from "../api/schema";
import type { Task } from "./task";

export async function prepareReport(path: string): Promise<(task: Task, result: Result) => Promise<void>> {
  throw new Error(`no report is written to ${path} yet`);
}
