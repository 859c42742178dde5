// Runs a whole solve in the core, with the code of `l2o_solve`, where no proof is asked for. Proofs race methods that
// need HiGHS, so with one the library's own loop calls the core's parts instead.

import { mayUseGpu } from "../../learning/compute/open";
import { searchFlops } from "../../learning/networks/search";
import { hasUncertainQuadratic } from "../../model/problem/convexity";
import type { ScaleMemo } from "../../model/problem/scale";
import type { Instance } from "../../model/problem/types";
import { geometryOf } from "../../model/sets/registry";
import type { UncertaintySet } from "../../model/sets/types";
import { DEFAULT_TOLERANCE } from "../../numerics/tolerances";
import { ADVERSARIES, searchOf } from "../../solver/adversary/adversaries";
import { DEFAULT_STARTS } from "../../solver/adversary/learned/learned";
import type { SearchContext } from "../../solver/adversary/types";
import { needsOnlyScaling } from "../../solver/conditioning";
import { prefersNewton } from "../../solver/master/choose";
import { DEFAULT_MAX_ITERATIONS, type RunOptions } from "../../solver/solve";
import type { IterationLog } from "../iterations";
import type { Job } from "../job";
import type { Answer } from "../result";
import type { SolveSettings } from "../schema";
import { statedInstance } from "../shared-scales";
import type { WarmStart } from "../warm-start";
import { Image, type Images } from "./image";
import { CoreRun } from "./run";

export interface Keeping {
  images: Images | WeakMap<ScaleMemo, Image>;
  memo: ScaleMemo;
  /** For other parameters, in a solve that is not warm. */
  memoOf: (instance: Instance, set: UncertaintySet) => ScaleMemo;
  log: IterationLog;
  warm?: WarmStart;
}

/** What the library's loop should go on from, where the core has not settled a solve. */
export interface Handover {
  scenarios: Float64Array[];
  iterations: number;
}

export function suitsCore({ given, set, model }: Job, settings: SolveSettings): boolean {
  const { adversary = "auto", proof, polish = true, optimizer = "lstm", starts, steps, backend = "auto" } = settings;
  const { isInCore, needsModel } = ADVERSARIES[searchOf(adversary, !!model)];
  if (!isInCore || (adversary === "auto" && proof !== "off") || starts || settings.priceOfRobustness) return false;
  const { problem } = given;
  if (needsModel) {
    if (!model || !polish || optimizer !== "lstm" || steps) return false;
    if (mayUseGpu(backend, DEFAULT_STARTS * searchFlops(model.networks))) return false;
  }
  const hasForm = prefersNewton(given, true) && !problem.lowering && !hasUncertainQuadratic(problem);
  return hasForm && !geometryOf(set).points && needsOnlyScaling(given, set);
}

/** For a job that `suitsCore`. */
export async function solveInCore(job: Job, settings: SolveSettings, keeping: Keeping): Promise<Answer | Handover> {
  const { workspace, given } = job;
  const { log, warm } = keeping;
  const name = searchOf(settings.adversary, !!job.model);
  const run = new CoreRun(workspace, given);
  const image = begin(run, ADVERSARIES[name].needsModel ? job : { ...job, model: undefined }, settings, keeping);
  if (!image) return { scenarios: [], iterations: 0 };

  const { instance } = image;
  const outcome = await run.solve(name, log.begin({ instance, unrestricted: null }));
  const certificate = outcome.claim && (await run.certify(instance, outcome.claim));
  const { scenarios, stoppedBy, iterations } = outcome;
  if (!certificate || (certificate.fault && !workspace.budget.stopReason())) return { scenarios, iterations };
  if (warm) {
    run.remember();
    image.save(workspace.core);
    warm.rememberImage(image, scenarios, certificate.solution);
  }
  return {
    conditioned: { given, instance },
    context: { workspace, instance },
    outcome: { scenarios, stoppedBy, strategy: { name, backend: "wasm", gaveUp: false } },
    certificate,
  };
}

/** How the library's loop goes on. An attempt that has centred the set cannot take the scenarios as they are. */
export function resumed(
  { scenarios, iterations }: Handover,
  { instance }: SearchContext,
  settings: SolveSettings,
): RunOptions {
  const maxIterations = Math.max((settings.maxIterations ?? DEFAULT_MAX_ITERATIONS) - iterations, 1);
  return scenarios.length > 0 && !instance.origin.some(Boolean) ? { maxIterations, scenarios } : { maxIterations };
}

/** The image on which the run has begun, or null if the core declines. */
function begin(run: CoreRun, job: Job, settings: SolveSettings, keeping: Keeping): Image | null {
  const { images, memo, memoOf, warm } = keeping;
  const { core } = job.workspace;
  const { seed = 0, tolerance = DEFAULT_TOLERANCE, maxIterations = DEFAULT_MAX_ITERATIONS } = settings;
  const beginOn = (image: Image): boolean => {
    if (image.address < 0) return false;
    const scenarios = warm?.scenariosFor(image);
    if (scenarios) run.startFrom(image.address, scenarios);
    return run.begin(image.address, { seed, tolerance, maxIterations });
  };
  const position = core.mark();
  const restored = (key: ScaleMemo): Image | undefined => {
    const kept = images.get(key);
    return kept && (kept.address < 0 || (kept.model === job.model && kept.restore(core))) ? kept : undefined;
  };
  const loaded = (key: ScaleMemo, given: Instance): Image => {
    const image = Image.load(job.workspace, { ...job, given }, key);
    images.set(key, image);
    return image;
  };

  // Solves that differ only in their parameters share one image, whichever of them comes first.
  const stated = !warm && statedInstance(job.given, job.set);
  if (stated) {
    const key = memoOf(stated, job.set);
    const shared = restored(key) ?? loaded(key, stated);
    if (beginOn(shared)) return shared;
    core.release(position);
  }
  const kept = restored(memo);
  if (kept) {
    if (kept.address < 0) return null;
    if (beginOn(kept)) return kept;
    // The parameters have moved too far for its scales.
    memo.exponent = undefined;
    core.release(position);
  }
  const image = loaded(memo, job.given);
  return beginOn(image) ? image : null;
}
