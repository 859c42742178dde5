// When the scales that were fitted to one choice of parameters serve another.

import { bindParameters } from "../model/problem/bind";
import type { CompiledProblem, Instance, Parameter } from "../model/problem/types";
import type { UncertaintySet } from "../model/sets/types";
import { InputError } from "../numerics/errors";
import { memoised } from "../numerics/memoised";
import { needsOnlyScaling } from "../solver/conditioning";

const SIMILAR = 16;

/** One parameter may pass through 0, as a temperature does, but not all that changed at once. */
export function haveSimilarSize(declared: Parameter[], before: Float64Array, after: Float64Array): boolean {
  const changed = declared.flatMap(({ min, max }, k) => {
    const reach = Math.max(Math.abs(min), Math.abs(max), Math.abs(before[k])) || Number.MIN_VALUE;
    return before[k] === after[k] ? [] : [{ from: Math.abs(before[k]) / reach, to: Math.abs(after[k]) / reach }];
  });
  const from = changed.reduce((most, shares) => Math.max(most, shares.from), 0);
  const to = changed.reduce((most, shares) => Math.max(most, shares.to), 0);
  return to <= SIMILAR * from && from <= SIMILAR * to;
}

const statedOf = memoised((problem: CompiledProblem): { stated?: Instance } => {
  try {
    return { stated: bindParameters(problem) };
  } catch (error) {
    // The problem's own values may be placeholders that every solve replaces.
    if (error instanceof InputError) return {};
    throw error;
  }
});

/** The problem at its own values, if `given` differs from those, keeps within the ranges, and can take their scales. */
export function statedInstance({ problem, parameters }: Instance, set: UncertaintySet): Instance | null {
  const declared = problem.parameters;
  if (declared.every(({ value }, k) => parameters[k] === value)) return null;
  if (declared.some(({ min, max }, k) => parameters[k] < min || parameters[k] > max)) return null;
  const { stated } = statedOf(problem);
  return stated && haveSimilarSize(declared, stated.parameters, parameters) && needsOnlyScaling(stated, set)
    ? stated
    : null;
}
