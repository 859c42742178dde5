// Runs a whole solve in the core, with the code of `l2o_solve`. What the core does not settle, it hands over to the
// library's loop.

import type { ScaleMemo } from "../../model/problem/scale";
import type { Instance } from "../../model/problem/types";
import { geometryOf } from "../../model/sets/registry";
import type { UncertaintySet } from "../../model/sets/types";
import { DEFAULT_TOLERANCE } from "../../numerics/tolerances";
import { ADVERSARIES } from "../../solver/adversary/adversaries";
import { spatialBranchAndBound } from "../../solver/adversary/exact/spatial";
import type { Conditioned } from "../../solver/conditioning";
import { type NewtonStart, rescaledStart } from "../../solver/master/benders";
import { type Progress, rescaledProgress } from "../../solver/resume";
import { DEFAULT_MAX_ITERATIONS, type RunOptions } from "../../solver/solve";
import type { IterationLog } from "../iterations";
import type { Job } from "../job";
import type { Answer } from "../result";
import type { SolveSettings } from "../schema";
import { statedInstance } from "../shared-scales";
import type { WarmStart } from "../warm-start";
import type { CoreMethods } from "./choose";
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
  /** Only where nothing went wrong. */
  sound?: { instance: Instance; start: NewtonStart; progress: Progress };
}

export async function solveInCore(
  job: Job,
  settings: SolveSettings,
  methods: CoreMethods,
  keeping: Keeping,
): Promise<Answer | Handover> {
  const { workspace, given } = job;
  const { log, warm } = keeping;
  const { needsModel } = ADVERSARIES[methods.search];
  const { seed = 0, tolerance = DEFAULT_TOLERANCE, maxIterations = DEFAULT_MAX_ITERATIONS } = settings;
  const conditions = methods.proof === spatialBranchAndBound ? geometryOf(job.set).conditions : undefined;
  // The library's loop takes the last iteration, in which it bounds the plan even if that is refuted.
  const limits = { seed, tolerance, maxIterations: conditions ? maxIterations - 1 : maxIterations };
  const run = new CoreRun(workspace, given, limits);
  const image = limits.maxIterations > 0 && begin(run, needsModel ? job : { ...job, model: undefined }, keeping);
  if (!image) return { scenarios: [], iterations: 0 };

  const { instance } = image;
  if (conditions) run.proveOn(conditions, settings.proof === "full");
  const outcome = await run.solve(methods, log.begin({ instance, unrestricted: null }));
  const { scenarios, stoppedBy, iterations, progress } = outcome;
  if (progress) return { scenarios, iterations, sound: { instance, start: run.start, progress } };
  const certificate = outcome.claim && (await run.certify(instance, outcome.claim));
  if (!certificate || (certificate.fault && !workspace.budget.stopReason())) return { scenarios, iterations };
  if (warm) {
    run.remember();
    image.save(workspace.core);
    warm.rememberImage(image, scenarios, certificate.solution);
  }
  const name = methods.proof && !needsModel ? "exact" : methods.search;
  return {
    conditioned: { given, instance },
    context: { workspace, instance },
    outcome: { scenarios, stoppedBy, strategy: { name, backend: "wasm", gaveUp: false } },
    certificate,
  };
}

/**
 * How an attempt of the library's loop goes on. One that has centred the set cannot take the scenarios as they are,
 * and one that takes more care takes no bound on trust.
 */
export function resumed(
  { scenarios, iterations, sound }: Handover,
  { instance, isDelicate }: Conditioned,
  settings: SolveSettings,
): RunOptions {
  const maxIterations = Math.max((settings.maxIterations ?? DEFAULT_MAX_ITERATIONS) - iterations, 1);
  if (scenarios.length === 0 || instance.origin.some(Boolean)) return { maxIterations };
  if (!sound || isDelicate) return { maxIterations, scenarios };
  const start = rescaledStart(sound.start, sound.instance, instance);
  return { maxIterations, scenarios, start, progress: rescaledProgress(sound.progress, sound.instance, instance) };
}

/** The image on which the run has begun, or null if the core declines. */
function begin(run: CoreRun, job: Job, keeping: Keeping): Image | null {
  const { images, memo, memoOf, warm } = keeping;
  const { core } = job.workspace;
  const beginOn = (image: Image): boolean => {
    if (image.address < 0) return false;
    const scenarios = warm?.scenariosFor(image);
    if (scenarios) run.startFrom(image.address, scenarios);
    return run.begin(image.address);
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
