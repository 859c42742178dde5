// How the scenario enters a problem. That decides which exact method, if any, finds its worst case.
import * as portable from "../../portable/slots";
import { formOf } from "./evaluate";
import { factorise } from "./squares";
import type { Instance } from "./types";

/** The highest degree in ξ of one slot. Terms that the parameters' values cancel do not count. */
export const slotDegree = ({ problem, coefficient }: Instance, slot: number): number =>
  portable.slotDegree(formOf(problem), coefficient, slot);

/** Calls `visit` with the ξ indices and the coefficient of each of a slot's terms of one degree. */
export function forEachTerm(
  { problem, coefficient }: Instance,
  slot: number,
  degree: 1 | 2,
  visit: (coefficient: number, first: number, last: number) => void,
): void {
  const { terms, monomials } = problem;
  for (let t = terms.start[slot]; t < terms.start[slot + 1]; t++) {
    const [from, to] = [monomials.start[terms.monomial[t]], monomials.start[terms.monomial[t] + 1]];
    if (to - from === degree && coefficient[t] !== 0) {
      visit(coefficient[t], monomials.factor[from], monomials.factor[to - 1]);
    }
  }
}

/** The slope in ξ of a row that is affine in ξ, at columns `z`. Columns past the end of `z` count as 0. */
export function rowSlope({ problem, coefficient }: Instance, row: number, z: Float64Array): Float64Array {
  const slope = new Float64Array(problem.uncertain.length);
  portable.addRowSlope(formOf(problem), coefficient, row, z, z.length, slope);
  return slope;
}

/** The slope in ξ of an objective that is affine in ξ, at columns `z`. Columns past the end of `z` count as 0. */
export function costSlope({ problem, coefficient }: Instance, z: Float64Array): Float64Array {
  const { slots, quadratic, uncertain } = problem;
  const form = formOf(problem);
  const slope = new Float64Array(uncertain.length);
  const add = (slot: number, weight: number): void => portable.addSlotSlope(form, coefficient, slot, weight, slope);
  add(slots.constant, 1);
  for (let j = 0; j < z.length; j++) add(slots.cost + j, z[j]);
  for (let k = 0; k < quadratic.first.length; k++) {
    add(slots.quadratic + k, (z[quadratic.first[k]] ?? 0) * (z[quadratic.second[k]] ?? 0));
  }
  return slope;
}

/** Rows are named by the first constraint of their kind; undefined means there is none. */
export interface Structure {
  integerRecourse: boolean;
  quadraticRecourse: boolean;
  /** Rows with ξ and no recourse variable. */
  staticRows: number[];
  /** A row with both ξ and a recourse variable. */
  uncertainRecourseRow?: string;
  /** A row in which ξ multiplies a recourse variable. */
  uncertainMatrixRow?: string;
  nonlinearRow?: string;
  /** The objective's highest degree in ξ: in terms with no decision, with x only, linear in y, and quadratic with y. */
  costDegree: { constant: number; plan: number; recourse: number; quadratic: number };
}

export function analyse(instance: Instance): Structure {
  const { rows, slots, quadratic, integer, firstStage } = instance.problem;
  const nx = firstStage.length;
  const form = formOf(instance.problem);
  const degreeOf = (slot: number): number => portable.slotDegree(form, instance.coefficient, slot);
  const costDegree = { constant: degreeOf(slots.constant), plan: 0, recourse: 0, quadratic: 0 };
  const raise = (part: keyof typeof costDegree, slot: number): void => {
    costDegree[part] = Math.max(costDegree[part], degreeOf(slot));
  };
  for (let j = 0; j < integer.length; j++) raise(j < nx ? "plan" : "recourse", slots.cost + j);
  for (const [k, j] of quadratic.second.entries()) raise(j < nx ? "plan" : "quadratic", slots.quadratic + k);

  const structure: Structure = {
    integerRecourse: integer.includes(1, nx),
    quadraticRecourse: quadratic.second.some((j) => j >= nx),
    staticRows: [],
    costDegree,
  };
  for (let i = rows.firstStageCount; i < rows.count; i++) {
    let degree = degreeOf(slots.rowConstant + i);
    let hasRecourse = false;
    for (let e = rows.start[i]; e < rows.start[i + 1]; e++) {
      const entryDegree = degreeOf(e);
      degree = Math.max(degree, entryDegree);
      hasRecourse ||= rows.column[e] >= nx;
      if (hasRecourse && entryDegree > 0) structure.uncertainMatrixRow ??= rows.names[i];
    }
    if (degree > 1) structure.nonlinearRow ??= rows.names[i];
    if (degree > 0 && hasRecourse) structure.uncertainRecourseRow ??= rows.names[i];
    if (degree > 0 && !hasRecourse) structure.staticRows.push(i);
  }
  return structure;
}

/**
 * Whether the objective is convex in (y, ξ) together, for every plan. Minimising over y keeps convexity,
 * so with uncertain right-hand sides the recourse cost is then convex in ξ.
 */
export function isJointlyConvex(instance: Instance, { costDegree }: Structure, slotValues: Float64Array): boolean {
  if (costDegree.plan > 1 || costDegree.quadratic > 0 || costDegree.recourse > 1 || costDegree.constant > 2) {
    return false;
  }
  if (costDegree.recourse === 0 && costDegree.constant < 2) return true;

  const { slots, quadratic, firstStage, integer } = instance.problem;
  const [nx, columns] = [firstStage.length, integer.length];
  const entries: [number, number, number][] = [];
  quadratic.first.forEach((j, k) => {
    if (j >= nx) entries.push([j, quadratic.second[k], slotValues[slots.quadratic + k]]);
  });
  for (let j = nx; j < columns; j++) {
    forEachTerm(instance, slots.cost + j, 1, (value, u) => entries.push([j, columns + u, value]));
  }
  forEachTerm(instance, slots.constant, 2, (value, u, v) => entries.push([columns + u, columns + v, value]));
  const [first, second] = [0, 1].map((side) => Int32Array.from(entries, (entry) => entry[side]));
  return factorise({ first, second, values: Float64Array.from(entries, (entry) => entry[2]) }).kind === "convex";
}
