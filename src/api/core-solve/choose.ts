// Which solves run whole in the core: those for which the library would take the very methods that the core has.

import { mayUseGpu } from "../../learning/compute/open";
import { searchFlops } from "../../learning/networks/search";
import { hasUncertainQuadratic } from "../../model/problem/convexity";
import { analyse } from "../../model/problem/structure";
import { geometryOf } from "../../model/sets/registry";
import { ADVERSARIES, type AdversaryName, searchOf } from "../../solver/adversary/adversaries";
import { enumeration } from "../../solver/adversary/exact/enumeration";
import type { ProofMethod } from "../../solver/adversary/exact/method";
import { hasOnlySpatialProof } from "../../solver/adversary/exact/methods";
import { spatialBranchAndBound } from "../../solver/adversary/exact/spatial";
import { DEFAULT_STARTS } from "../../solver/adversary/learned/learned";
import { needsOnlyScaling } from "../../solver/conditioning";
import { prefersNewton } from "../../solver/master/choose";
import type { Job } from "../job";
import type { SolveSettings } from "../schema";

export interface CoreMethods {
  search: AdversaryName;
  proof?: ProofMethod;
}

/** A list with more numbers is not worth copying into an image. */
const MOST_LISTED = 100_000;

/** Null where the library's loop is needed. */
export function methodsInCore(job: Job, settings: SolveSettings): CoreMethods | null {
  const { workspace, given, set, model } = job;
  const { adversary = "auto" } = settings;
  const search = searchOf(adversary, !!model);
  if (!hasDefaultSearch(job, settings, search)) return null;
  const { problem } = given;
  if (!prefersNewton(given, true) || problem.lowering || hasUncertainQuadratic(problem)) return null;
  if (!needsOnlyScaling(given, set)) return null;

  const geometry = geometryOf(set);
  const { points } = geometry;
  if (adversary !== "auto" || settings.proof === "off") return points ? null : { search };
  if (points) return model || points.length * set.dimension > MOST_LISTED ? null : { search, proof: enumeration };
  const subject = { instance: given, structure: analyse(given), set, geometry, workspace };
  return hasOnlySpatialProof(subject) ? { search, proof: spatialBranchAndBound } : null;
}

function hasDefaultSearch({ model }: Job, settings: SolveSettings, search: AdversaryName): boolean {
  const { polish = true, optimizer = "lstm", starts, steps, backend = "auto" } = settings;
  const { isInCore, needsModel } = ADVERSARIES[search];
  if (!isInCore || starts) return false;
  if (!needsModel) return true;
  if (!model || !polish || optimizer !== "lstm" || steps) return false;
  return !mayUseGpu(backend, DEFAULT_STARTS * searchFlops(model.networks));
}
