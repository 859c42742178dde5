// The `solve` and `evaluate` commands: files in, an answer out.
import { resolve } from "node:path";
import type { Evaluation, Iteration, Result, SolveSettings } from "../../api/schema";
import type { Problem, SetDefinition } from "../../model/problem/schema";
import { InputError } from "../../numerics/errors";
import type { Decision } from "./decision";
import { EXIT } from "./exit";
import { fileLabel, type JsonSource, placeInFile, readBytes, readJsonSource } from "./files";
import { runInterruptibly } from "./interruptible";
import { print } from "./print";
import type { SearchFlags } from "./search-flags";
import { describeEvaluation, describeIteration, describeResult } from "./summary";
import type { Task } from "./task";

export interface SolveFlags extends SearchFlags, SolveSettings {
  report?: string;
  csv?: string;
  progress?: boolean;
}

export interface EvaluateFlags extends SearchFlags {
  decision: string;
  csv?: string;
}

const QUIET_SECONDS = 1;
const EXIT_BY_STATUS: Record<Result["status"], number> = {
  optimal: EXIT.answer,
  converged: EXIT.answer,
  infeasible: EXIT.noSolution,
  unbounded: EXIT.noSolution,
  limit: EXIT.limit,
};

export async function runSolve(path: string, { report, csv, progress, json, ...flags }: SolveFlags): Promise<void> {
  if (csv !== undefined && report !== undefined && resolve(csv) === resolve(report)) {
    throw new InputError(["--csv"], "it names the same file as --report");
  }
  const writeTable = await prepareTable(csv, [path, flags.set, flags.model]);
  const writeReport =
    report === undefined
      ? undefined
      : await (await import("./report")).prepareReport(report, [path, flags.set, flags.model]);
  const inputs = await readInputs(path, report === undefined ? flags : { ...flags, priceOfRobustness: true });
  const result = (await perform(inputs, (iteration) => {
    if (progress || iteration.seconds > QUIET_SECONDS) console.error(describeIteration(iteration));
  })) as Result;
  const isOut = finish(result, json ? null : describeResult(result, inputs.task.problem));
  // Leaving in order takes Node a twentieth of a short solve, and nothing is left to write or to close.
  const wasQuiet = !progress && result.seconds <= QUIET_SECONDS;
  if (isOut && wasQuiet && !writeTable && !writeReport && result.backend === "wasm" && flags.backend !== "gpu")
    process.exit();
  await writeTable?.(result);
  await writeReport?.(inputs.task, result);
}

export async function runEvaluate(path: string, { decision: file, csv, json, ...flags }: EvaluateFlags): Promise<void> {
  const writeTable = await prepareTable(csv, [path, file, flags.set, flags.model]);
  const inputs = await readInputs(path, flags);
  const decision = await (await import("./decision")).readDecision(file, inputs.problem.value);
  const task = { ...inputs.task, decision: decision.plan };
  const evaluation = (await perform({ ...inputs, task, decision }, () => {})) as Evaluation;
  finish(evaluation, json ? null : describeEvaluation(evaluation));
  await writeTable?.(evaluation);
}

/** Checks the path before the work. `inputs` are the files that the table must not replace. */
async function prepareTable(
  path: string | undefined,
  inputs: (string | undefined)[],
): Promise<((answer: Result | Evaluation) => Promise<void>) | undefined> {
  if (path === undefined) return undefined;
  const [{ prepareOutput }, { writePlanTable }] = await Promise.all([import("./output"), import("./plan-table")]);
  const write = await prepareOutput("--csv", path, inputs);
  return (answer) => write(writePlanTable(answer));
}

function finish(answer: Result | Evaluation, summary: string | null): boolean {
  process.exitCode = EXIT_BY_STATUS[answer.status];
  return print(`${summary ?? JSON.stringify(answer, null, 2)}\n`);
}

export interface Inputs {
  task: Task;
  flags: SearchFlags;
  problem: JsonSource;
  set?: JsonSource;
  decision?: Decision;
}

export async function readInputs(path: string, flags: SearchFlags & SolveSettings): Promise<Inputs> {
  const { set: setFile, model: modelFile, param = [], ...settings } = flags;
  const problem = await readJsonSource(path);
  const set = setFile === undefined ? undefined : await readJsonSource(setFile);
  const model = modelFile === undefined ? undefined : await readBytes(modelFile);
  const options = { ...settings, model, set: set?.value as SetDefinition, parameters: Object.fromEntries(param) };
  return { task: { problem: problem.value as Problem, options }, flags, problem, set };
}

async function perform(inputs: Inputs, onIteration: (iteration: Iteration) => void): Promise<Result | Evaluation> {
  try {
    return await runInterruptibly(inputs.task, onIteration);
  } catch (error) {
    throw error instanceof InputError ? await atItsSource(inputs, error) : error;
  }
}

/** The same fault, named by the file or the flag that it came from. */
export async function atItsSource({ problem, set, decision, flags }: Inputs, error: InputError): Promise<InputError> {
  const [field, ...rest] = error.path;
  const inner = new InputError(rest, error.reason, error.position);
  if (field === "set" && set) return placeInFile(set, inner);
  if (field === "decision" && decision) {
    return decision.source
      ? placeInFile(decision.source, inner)
      : new InputError([fileLabel(decision.path)], inner.message);
  }
  if (field === "model") return new InputError([], `${flags.model ?? "--model"}: ${inner.message}`);
  if (field === "parameters" && flags.param?.some(([name]) => name === rest[0])) {
    return new InputError([], `--param ${inner.message}`);
  }
  if (typeof field === "string" && Object.hasOwn(flags, field) && !Object.hasOwn(Object(problem.value), field)) {
    return new InputError([], `--${field.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}: ${inner.message}`);
  }
  return placeInFile(problem, error);
}
