import type { CompiledProblem } from "../model/problem/types";
import { parseInput } from "../model/problem/validate";
import { Engine, type Host, type Workspace } from "../numerics/engine";
import { InputError } from "../numerics/errors";
import type { Setting } from "../solver/attempts";
import { hasNewtonForm } from "../solver/master/choose";
import { searchOptionsSchema, solveOptionsSchema } from "../solver/settings";
import type { RunOptions } from "../solver/solve";
import { Compiler } from "./cache";
import { explained } from "./conflict";
import { type Handover, type Keeping, resumed, solveInCore } from "./core-solve";
import { methodsInCore } from "./core-solve/choose";
import { IterationLog, onlyNew } from "./iterations";
import { createJob, type Job, loadModel, solveJob } from "./job";
import { type Answer, resultOf } from "./result";
import { priceOfRobustness } from "./robustness";
import type { Result, SolveSettings } from "./schema";
import type { SolveOptions, Solver } from "./types";
import { WarmStart } from "./warm-start";

/** `termLimit` lowers the limit on a problem's size, for a host with little memory. */
export async function createSolverOn(host: Host, { termLimit }: { termLimit?: number } = {}): Promise<Solver> {
  return solverOf(await Engine.create(host), new Compiler(termLimit));
}

export function solverOf(engine: Engine, compiler = new Compiler()): Solver {
  const run = <T>(problem: CompiledProblem, job: (workspace: Workspace) => Promise<T>): Promise<T> =>
    hasNewtonForm(problem) ? engine.runSparingHighs(job) : engine.run(job);

  /** A control loop gives the same settings at every step, and checking them would take a fiftieth of one. */
  let checked: SolveSettings = {};

  async function solve(problem: CompiledProblem, options: SolveOptions, warm?: WarmStart): Promise<Result> {
    const { model, set, parameters, signal, interrupted, onIteration, ...rest } = options;
    if (!haveSameFields(rest, checked)) checked = parseInput(solveOptionsSchema, rest);
    const settings = checked;
    checkControls(options);
    const report = onIteration && onlyNew(onIteration);
    let undo: (() => void) | undefined;
    return run(problem, async (workspace) => {
      undo?.();
      undo = warm?.checkpoint();
      const job = await createJob(workspace, compiler, problem, { model, set, parameters }, settings);
      // Limits count from the start but bite only from here, so that bad input is always refused as such.
      workspace.budget.limits = { timeLimit: settings.timeLimit, workLimit: settings.workLimit, signal, interrupted };
      const memo = warm?.scaleMemo(job.given, job.set) ?? compiler.scaleMemo(job.given, job.set);
      const { images } = warm ?? compiler;
      return solveToResult(job, settings, {
        images,
        memo,
        memoOf: compiler.scaleMemo,
        log: new IterationLog(report),
        warm,
      });
    });
  }

  return {
    solve: async (problem, options = {}) => solve(compiler.problem(problem), options),

    async evaluate(problem, decision, { model, set, parameters, signal, interrupted, ...rest } = {}) {
      const compiled = compiler.problem(problem);
      const settings = parseInput(searchOptionsSchema, rest);
      checkControls({ signal, interrupted });
      const { evaluatePlan } = await import("./evaluation");
      return run(compiled, async (workspace) => {
        const job = await createJob(workspace, compiler, compiled, { model, set, parameters }, settings);
        workspace.budget.limits = { timeLimit: settings.timeLimit, workLimit: settings.workLimit, signal, interrupted };
        return evaluatePlan(job, decision, settings);
      });
    },

    prepare(problem, defaults = {}) {
      const compiled = compiler.problem(problem);
      const model = defaults.model === undefined ? undefined : loadModel(defaults.model, compiled);
      const warm = new WarmStart();
      return {
        solve(options = {}) {
          const parameters = { ...defaults.parameters, ...options.parameters };
          return solve(compiled, { ...defaults, model, ...options, parameters }, warm);
        },
      };
    },

    loadModel: (bytes) => loadModel(bytes),
  };
}

/** In the core as a whole where that can be done, and else, or from where the core got to, by the library's loop. */
async function solveToResult(job: Job, settings: SolveSettings, keeping: Keeping): Promise<Result> {
  const methods = methodsInCore(job, settings);
  const isInCore = methods && !(methods.proof && keeping.warm?.isBeyondCore);
  const ending = isInCore ? await job.workspace.scope(() => solveInCore(job, settings, methods, keeping)) : null;
  const { answer, result } =
    ending && "certificate" in ending
      ? { answer: ending, result: resultOf(ending, keeping.log, job.warnings) }
      : await solveByLoop(job, settings, keeping, ending);
  if (!settings.priceOfRobustness) return result;
  const robustness = result.status === "limit" ? undefined : await priceOfRobustness(job, answer, settings);
  if (!robustness) result.warnings.push("A limit came before the price of robustness was known.");
  return { ...result, ...(robustness && { robustness }), seconds: job.workspace.budget.seconds };
}

async function solveByLoop(
  job: Job,
  settings: SolveSettings,
  { memo, log, warm }: Keeping,
  handover: Handover | null,
): Promise<{ answer: Answer; result: Result }> {
  const optionsFor = ({ conditioned, context }: Setting): RunOptions => ({
    ...warm?.recall(context),
    ...(handover && resumed(handover, conditioned, settings)),
    onEntry: log.begin(conditioned),
  });
  const answer = await solveJob(job, settings, optionsFor, { memo });
  warm?.remember(answer.context, answer.outcome);
  const result = resultOf(answer, log, job.warnings);
  return { answer, result: result.status === "infeasible" ? await explained(result, answer) : result };
}

function haveSameFields(a: Record<string, unknown>, b: Record<string, unknown>): boolean {
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => Object.hasOwn(b, key) && a[key] === b[key]);
}

function checkControls({ signal, interrupted, onIteration }: SolveOptions): void {
  if (signal !== undefined && typeof signal?.aborted !== "boolean") {
    throw new InputError(["signal"], "expected an AbortSignal");
  }
  for (const [name, callback] of Object.entries({ interrupted, onIteration })) {
    if (callback !== undefined && typeof callback !== "function") throw new InputError([name], "expected a function");
  }
}
