// What solving and evaluating share: checked inputs.

import { checkModelFits, modelWarnings } from "../learning/compatibility";
import { LoadedModel, readModel } from "../learning/model";
import { bindParameters } from "../model/problem/bind";
import { checkUncertainSigns } from "../model/problem/lowering/signs";
import { withGuessedUnits } from "../model/problem/lowering/units";
import { completePlan } from "../model/problem/lowering/written";
import type { CompiledProblem, Instance } from "../model/problem/types";
import { instanceColumns } from "../model/problem/units";
import { loadSet } from "../model/sets/oracle";
import type { UncertaintySet } from "../model/sets/types";
import type { Workspace } from "../numerics/engine";
import { InputError } from "../numerics/errors";
import { ADVERSARIES, searchOf } from "../solver/adversary/adversaries";
import { type Assessment, assessPlan, claimOfAssessment } from "../solver/assess";
import { type Attempt, runCertified, type Setting } from "../solver/attempts";
import { residualsOf } from "../solver/certify/residuals";
import { runAsWritten } from "../solver/certify/written";
import type { Care } from "../solver/conditioning";
import { claimOfOutcome, type Outcome, type RunOptions, solveRobust } from "../solver/solve";
import { Strategy } from "../solver/strategy";
import { withTightPlan } from "../solver/tighten-plan";
import type { Compiler } from "./cache";
import type { SearchSettings, SolveSettings } from "./schema";
import type { EvaluateOptions } from "./types";

export interface Job {
  workspace: Workspace;
  given: Instance;
  set: UncertaintySet;
  model?: LoadedModel;
  warnings: string[];
}

/** A model that was trained on the very problem `known` need not compile it again. */
export function loadModel(model: unknown, known?: CompiledProblem): LoadedModel {
  if (model instanceof LoadedModel) return model;
  if (model instanceof Uint8Array || model instanceof ArrayBuffer) return readModel(model, known);
  throw new InputError(["model"], "expected a model file's bytes, or a model from loadModel");
}

export async function createJob(
  workspace: Workspace,
  compiler: Compiler,
  problem: CompiledProblem,
  inputs: Pick<EvaluateOptions, "model" | "set" | "parameters">,
  settings: SearchSettings,
): Promise<Job> {
  const model = inputs.model === undefined ? undefined : loadModel(inputs.model, problem);
  if (model) checkModelFits(model, problem);
  const instance = bindParameters(problem, inputs.parameters);
  const set = compiler.set(definitionOfSet(problem, inputs.set), instance, workspace);

  checkUncertainSigns(instance, () => loadSet(set, workspace));

  const { needsModel, usesGpu } = ADVERSARIES[searchOf(settings.adversary, !!model)];
  const warnings = model && needsModel ? modelWarnings(model, instance, set) : [];
  if (settings.backend === "gpu" && !(model && usesGpu)) {
    const { openDevice } = await import("../learning/compute/open");
    (await openDevice(workspace, "gpu")).destroy();
    warnings.push("Only the learned adversary runs on the GPU, so this ran on WASM.");
  }
  return { workspace, given: withGuessedUnits(instance, set), set, model, warnings };
}

export function solveJob(
  { workspace, given, set, model }: Job,
  settings: SolveSettings,
  optionsFor: (setting: Setting) => RunOptions = () => ({}),
  care: Care = {},
): Promise<Attempt<Outcome>> {
  const run = async (setting: Setting): Promise<Outcome> => {
    const options = { ...settings, model, isPlain: !setting.conditioned.isDelicate, ...optionsFor(setting) };
    return withTightPlan(setting, await solveRobust(setting.context, options));
  };
  // A fit of the scales is for one choice of the cones' units.
  const memo = given.coneUnits ? undefined : care.memo;
  return runAsWritten(
    given,
    (instance) =>
      runCertified(workspace, {
        given: instance,
        set,
        settings,
        care: { ...care, memo },
        run,
        claimOf: claimOfOutcome,
      }),
    ({ scenarios }) => scenarios,
  );
}

export interface Assessed {
  strategy: Strategy;
  /** The first-stage bounds and constraints that the plan breaks. With any, there is no assessment. */
  violations: string[];
  plan: Float64Array;
  assessment: Assessment | null;
}

/** The worst case of a plan in the user's units. */
export function assessJob(
  job: Job,
  plan: Float64Array,
  settings: SearchSettings,
  samples?: number,
): Promise<Attempt<Assessed>> {
  return runAsWritten(job.given, (given) =>
    assessOnce({ ...job, given }, completePlan(given, plan), settings, samples),
  );
}

function assessOnce(
  { workspace, given, set, model }: Job,
  userPlan: Float64Array,
  settings: SearchSettings,
  samples?: number,
): Promise<Attempt<Assessed>> {
  return runCertified<Assessed>(workspace, {
    given,
    set,
    settings,
    care: { plan: userPlan },
    async run({ conditioned, context }) {
      const strategy = await Strategy.choose(context, settings, model);
      const { bounds, rows } = residualsOf(workspace.core, conditioned, userPlan);
      const violations = [...new Set([...bounds, ...rows.map(({ label }) => `${label} does not hold`)])];
      const plan = instanceColumns(context.instance, userPlan);
      const assessment = violations.length === 0 ? await assessPlan(context, strategy, plan, samples) : null;
      return { strategy, violations, plan, assessment };
    },
    claimOf: ({ plan, assessment }, context) => claimOfAssessment(context, plan, assessment),
  });
}

export function definitionOfSet({ definition, uncertain }: CompiledProblem, given: unknown): unknown {
  const set = given === undefined ? definition.set : given;
  if (set !== undefined) return set;
  if (uncertain.length === 0) return { type: "box" };
  throw new InputError(["set"], "the problem has no uncertainty set; add one to it, or give one beside it");
}
