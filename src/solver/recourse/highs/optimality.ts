import { RECOURSE_FEASIBILITY } from "../../../numerics/tolerances";
import { largest } from "../../../numerics/vector";
import type { Stage } from "./stage";

const PRIMAL_TOLERANCE = 0.4 * RECOURSE_FEASIBILITY;
const DUAL_TOLERANCE = 1e-7;
export const GAP_TOLERANCE = 1e-7;

const allowance = (value: number): number => PRIMAL_TOLERANCE + 1e-12 * Math.abs(value);

function isWithin(value: number, lower: number, upper: number): boolean {
  return value >= lower - allowance(value) && value <= upper + allowance(value);
}

/** Whether the stage's `y` meets its bounds and rows. */
export function isFeasible(stage: Stage): boolean {
  const { rows } = stage.problem;
  for (let i = rows.firstStageCount; i < rows.count; i++) {
    if (!isWithin(stage.activity(i), stage.rowLower[i], stage.rowUpper[i])) return false;
  }
  return stage.y.every((value, j) => isWithin(value, stage.lower[j], stage.upper[j]));
}

/** Whether the stage's `y` and `rowDual` meet the KKT conditions. */
export function isOptimal(stage: Stage): boolean {
  const { problem, shape, values, rowDual, y } = stage;
  const { rows, quadratic, slots } = problem;
  const reduced = stage.cost.slice();
  const add = (column: number, term: number): void => {
    reduced[column - shape.planCount] += term;
  };
  for (const k of shape.curvature) {
    add(quadratic.first[k], values[slots.quadratic + k] * stage.z[quadratic.second[k]]);
    add(quadratic.second[k], values[slots.quadratic + k] * stage.z[quadratic.first[k]]);
  }
  const negligible = DUAL_TOLERANCE * Math.max(largest(stage.cost), largest(reduced), 1e-3);
  for (let i = rows.firstStageCount; i < rows.count; i++) {
    for (let e = shape.firstRecourseEntry[i]; e < rows.start[i + 1]; e++) add(rows.column[e], -rowDual[i] * values[e]);
  }
  // A slope is negligible only if it stays so over the distance to its bound. That unmasks a far "optimum" on a ray.
  const gap = GAP_TOLERANCE * (1 + Math.abs(stage.recourseCost()));
  const isComplementary = (dual: number, value: number, lower: number, upper: number): boolean => {
    const distance = Math.abs(value - (dual > 0 ? lower : upper));
    if (distance <= allowance(value)) return true;
    return Math.abs(dual) <= negligible && Math.abs(dual) * Math.min(distance, 1 + Math.abs(value)) <= gap;
  };

  for (let i = rows.firstStageCount; i < rows.count; i++) {
    if (!isComplementary(rowDual[i], stage.activity(i), stage.rowLower[i], stage.rowUpper[i])) return false;
  }
  return isFeasible(stage) && y.every((value, j) => isComplementary(reduced[j], value, stage.lower[j], stage.upper[j]));
}
