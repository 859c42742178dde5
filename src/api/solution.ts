// A certified solution in the user's names and units: what a result and an evaluation share.
import { declaredNames } from "../model/problem/describe";
import { FEASIBILITY } from "../numerics/tolerances";
import { indices } from "../numerics/vector";
import type { Certified } from "../solver/attempts";
import { pointOf } from "../solver/certify/written";
import { byName } from "./by-name";
import type { Result } from "./schema";
import { Units } from "./units";

/** With functions or rules, the objective and the recourse are worked out from the problem as it was written. */
export function figuresOf(attempt: Certified): Pick<Result, "objective" | "lowerBound" | "upperBound" | "recourse"> {
  const { instance } = attempt.context;
  const { solution, lower, upper } = attempt.certificate;
  const units = new Units(instance);
  const { lowerBound, upperBound } = units.bounds(lower, upper);
  const point = pointOf(attempt);
  if (!point) {
    const recourse = solution && units.response(solution.y);
    return { objective: units.cost(solution?.worst.cost ?? Infinity), lowerBound, upperBound, recourse };
  }
  const objective = instance.problem.sense * point.cost.value + 0;
  return {
    objective,
    lowerBound: lowerBound === null ? null : Math.min(lowerBound, objective),
    upperBound: upperBound === null ? null : Math.max(upperBound, objective),
    recourse: byName(declaredNames(instance.problem).recourse, point.recourse),
  };
}

/** The inequalities with no slack. */
export function bindingOf(attempt: Certified): string[] {
  const { instance } = attempt.context;
  const { solution } = attempt.certificate;
  if (!solution) return [];
  const { problem } = instance;
  const tight = (pointOf(attempt)?.standings ?? []).filter(
    ({ excess, size, isEquality }) => !isEquality && -excess <= FEASIBILITY * size,
  );
  const isTight = new Set(tight.map(({ key }) => String(key)));
  const binding = indices(problem.rows.count).filter((i) => {
    const role = problem.lowering?.origins[i].role ?? "linear";
    return role === "linear" ? solution.binds[i] : role === "lowered" && isTight.has(problem.rows.names[i]);
  });
  return [...new Set(binding.map((i) => problem.rows.names[i]))];
}
