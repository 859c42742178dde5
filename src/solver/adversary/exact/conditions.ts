// What proof methods need of a problem. Each function gives the obstacle, or null.

import { evaluateSlots } from "../../../model/problem/evaluate";
import { isJointlyConvex } from "../../../model/problem/structure";
import { liftingOf } from "../../../model/sets/polytope/lifted";
import type { Polytope } from "../../../model/sets/types";
import type { Subject } from "./method";
import { RuleProgram } from "./rule-program";

const MAX_RULE_PROGRAM = 1e6;

/** `checkStaticRows` needs this, and so does every method that leaves those rows to it. */
export function obstacleToSupport({ structure, geometry }: Subject): string | null {
  if (structure.nonlinearRow !== undefined) {
    return `constraint "${structure.nonlinearRow}" is not affine in the uncertain names`;
  }
  return geometry.hasExactSupport ? null : `${geometry.name} is not convex, so a search on it is only local`;
}

/** The cost is concave in ξ where ξ enters only the objective, and that affinely. */
export function obstacleToConcavity(subject: Subject): string | null {
  const { uncertainRecourseRow, costDegree } = subject.structure;
  if (uncertainRecourseRow !== undefined) return `constraint "${uncertainRecourseRow}" is uncertain`;
  if (Math.max(...Object.values(costDegree)) > 1) return "the objective is not affine in the uncertain names";
  return obstacleToSupport(subject);
}

export function obstacleToConvexity(subject: Subject): string | null {
  const { instance, structure, set } = subject;
  const obstacle = obstacleToSupport(subject);
  if (obstacle) return obstacle;
  const neither = "so the cost is neither convex nor concave in the scenario";
  if (structure.uncertainMatrixRow !== undefined) {
    return `in constraint "${structure.uncertainMatrixRow}" an uncertain name multiplies a recourse variable, ${neither}`;
  }
  const cause = obstacleToConcavity(subject) ?? "the objective is uncertain";
  if (structure.integerRecourse) return `the recourse is integer and ${cause}, ${neither}`;
  if (isJointlyConvex(instance, structure, evaluateSlots(instance, set.nominal))) return null;
  return `${cause}, and the objective is not convex in the recourse and the uncertain names together`;
}

/** A cost that is convex in ξ is highest at a vertex of a polytope. */
export function polytopeOfVertices(subject: Subject): Polytope | string {
  const { polytope, name } = subject.geometry;
  return (
    obstacleToConvexity(subject) ?? polytope ?? `the cost is convex in the scenario, and ${name} has no vertices to try`
  );
}

/** The recourse is an LP or a QP in which ξ moves only right-hand sides. */
export function obstacleToRules(subject: Subject): string | null {
  const { recourse, quadratic, constant } = subject.structure.costDegree;
  const isCertain = recourse === 0 && quadratic === 0 && constant <= 1;
  return obstacleToConvexity(subject) ?? (isCertain ? null : "the recourse's costs are uncertain");
}

/** The same, and an LP. */
export function obstacleToLinearity(subject: Subject): string | null {
  return obstacleToRules(subject) ?? (subject.structure.quadraticRecourse ? "the recourse is not linear" : null);
}

/** As `polytopeOfVertices`, where the recourse is also an LP whose affine rules fit in memory. */
export function polytopeOfRules(subject: Subject): Polytope | string {
  const polytope = polytopeOfVertices(subject);
  if (typeof polytope === "string") return polytope;
  const isLinear = !obstacleToLinearity(subject);
  const size = RuleProgram.size(subject.instance, liftingOf(polytope).moves.length, 1 + polytope.rows.length);
  if (isLinear && size <= MAX_RULE_PROGRAM) return polytope;
  const recourse = isLinear ? "too large" : "not linear";
  return `the polyhedron has too many vertices to list, and the recourse is ${recourse} for branch and bound on it`;
}
