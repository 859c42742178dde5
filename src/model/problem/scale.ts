// Solvers' tolerances are absolute, so every solve runs on a copy of the problem whose numbers are near 1.
// The scales are a robust least-squares fit to the logarithms of the data, which makes them independent of
// the user's units, and they are powers of two, which makes the copy exact.

import type { Core } from "../../numerics/core";
import { InputError } from "../../numerics/errors";
import { clamp } from "../../numerics/matrix";
import { FAR_OFFSET, RECOURSE_FEASIBILITY } from "../../numerics/tolerances";
import { applyScales } from "../../portable/numbers";
import { describeSlot } from "./bind";
import type { Box } from "./centre";
import { formOf, measureSlots } from "./evaluate";
import { slotRanges } from "./intervals";
import { LARGEST_COEFFICIENT } from "./limits";
import { LogFit } from "./log-fit";
import { sharedUnits } from "./lowering/shared-units";
import { switchesOf } from "./switches";
import type { CompiledProblem, Instance } from "./types";

// In powers of two: the cheapest cost must stay well above the tolerances, unless that makes the dearest too large.
const CHEAPEST_COST = -4;
const DEAREST_COST = 22;
const VISIBLE_ENTRY = -3;
const VISIBLE_STEP = -10;
const LARGEST_ENTRY = 46;
const LARGEST_COST = 36;
const LARGEST_OPTIMUM = 16;
/** A slack that is below 0 by a tolerance must not earn much. */
const PENALTY_SPREAD = 16;
const SMALLEST_ENTRY = -24;
const SWITCH_WEIGHT = 0.01;
const SIDE_ROUNDING = 2 ** -47;
const LIMIT_WEIGHT = 0.3;
const KNOWN_WEIGHT = 100;
/** An integer with no more steps than this says nothing about the size of other variables. */
const FEW_VALUES = 16;

/** Lets instances that differ only in their parameters share one fit, which is most of the work. */
export interface ScaleMemo {
  exponent?: Float64Array;
}

interface Hints {
  /** Per column: a size that its unit must be able to reach. */
  reaches?: Float64Array;
  /** The relative accuracy of the instance's shifts. What is left of a side within it is no measure of anything. */
  shiftError?: number;
  /** To run the fit in. */
  core?: Core;
}

export interface ScaleOptions extends Pick<Hints, "reaches" | "core"> {
  memo?: ScaleMemo;
  /** In place of a fit: the powers of two for the columns, then the rows, then the objective. */
  exponent?: Float64Array;
  /** The size of the optimum in the user's units. It must stay well above the tolerances, and far from swamping them. */
  optimum?: number;
  /** Added to the scaled objective, so that near an optimum of 0 the relative gap allows an absolute one. */
  lift?: number;
  /** The plan comes in the user's units, so the rows must forgive how its offsets have rounded it. */
  hasRoundedPlan?: boolean;
}

/** Each column's typical size. */
export function magnitudesOf(instance: Instance, box: Box, hints: Hints = {}): Float64Array {
  const { problem, lower, upper } = instance;
  const isSwitch = problem.integer.map((whole, j) => Number(whole && upper[j] - lower[j] <= FEW_VALUES));
  const exponent = fitExponents(instance, box, slotSizes(instance, box), isSwitch, hints);
  return lower.map((_, j) => Math.max(2 ** exponent[j], problem.integer[j]));
}

/** An equivalent instance in well-scaled units. `box` holds the scenarios. */
export function scaleInstance(
  instance: Instance,
  box: Box,
  { memo = {}, exponent: chosen, optimum, hasRoundedPlan, reaches, core, lift = 0 }: ScaleOptions = {},
): Instance {
  const { problem } = instance;
  const { rows, slots, quadratic } = problem;
  const size = slotSizes(instance, box);
  memo.exponent ??= chosen ?? fitExponents(instance, box, size, problem.integer, { reaches, core });
  const exponent = chosen ?? memo.exponent;
  const columns = instance.lower.length;
  const columnScale = exponent.subarray(0, columns).map(powerOfTwo);
  const rowScale = exponent
    .subarray(columns, columns + rows.count)
    .map((fitted, i) => powerOfTwo(Math.max(fitted, leastRowExponent(instance, size, columnScale, i))));
  if (hasRoundedPlan) forgiveRoundedPlan(instance, size, rowScale);
  shrinkPenalised(instance, size, columnScale);

  const costs = [
    ...columnScale.map((scale, j) => size[slots.cost + j] * scale),
    ...Array.from(
      quadratic.first,
      (j, k) => size[slots.quadratic + k] * columnScale[j] * columnScale[quadratic.second[k]],
    ),
  ].filter((cost) => cost > 0);
  const costScale =
    1 / scaleOfCosts(costs.length > 0 ? costs : [size[slots.constant] || 1], exponent.at(-1) ?? 0, optimum);

  const scaled: Instance = {
    ...instance,
    coefficient: instance.coefficient.slice(),
    lower: instance.lower.slice(),
    upper: instance.upper.slice(),
    rowLower: instance.rowLower.slice(),
    rowUpper: instance.rowUpper.slice(),
    columnScale: columnScale.map((scale, j) => scale * instance.columnScale[j]),
    rowScale: rowScale.map((scale, i) => scale * instance.rowScale[i]),
    costScale: instance.costScale * costScale,
  };
  applyScales(formOf(problem), scaled, columnScale, rowScale, costScale);
  scaled.costShift += scaled.costScale * cutConstant(problem, scaled.coefficient, lift);
  checkOutliers(scaled, slotSizes(scaled, box));
  return scaled;
}

/** Takes out of the objective's constant what would swamp the rest in a master's rows, and returns that. */
function cutConstant({ slots, terms }: CompiledProblem, coefficient: Float64Array, lift: number): number {
  const t = terms.start[slots.constant];
  if (terms.monomial[t] !== 0) return 0;
  const constant = coefficient[t];
  coefficient[t] = clamp(constant + lift, -(2 ** DEAREST_COST), 2 ** DEAREST_COST);
  return constant - coefficient[t];
}

function forgiveRoundedPlan({ problem, columnShift }: Instance, size: Float64Array, rowScale: Float64Array): void {
  const { rows, firstStage, integer } = problem;
  for (let i = 0; i < rows.count; i++) {
    let noise = 0;
    for (let e = rows.start[i]; e < rows.start[i + 1] && rows.column[e] < firstStage.length; e++) {
      if (!integer[rows.column[e]]) noise += Number.EPSILON * size[e] * Math.abs(columnShift[rows.column[e]]);
    }
    rowScale[i] = Math.min(rowScale[i], powerOfTwo(Math.log2(RECOURSE_FEASIBILITY / noise)));
  }
}

/** A penalty far above the other costs gets a smaller unit, so that its entries take a part of the difference. */
function shrinkPenalised({ problem, lower }: Instance, size: Float64Array, columnScale: Float64Array): void {
  const costs = columnScale.map((scale, j) => scale * size[problem.slots.cost + j]);
  const cheapest = costs.reduce((least, cost) => Math.min(least, cost || least), Infinity);
  const entries = new Int32Array(costs.length);
  for (const j of problem.rows.column) entries[j]++;
  costs.forEach((cost, j) => {
    const spread = entries[j] <= 2 && lower[j] === 0 ? PENALTY_SPREAD : DEAREST_COST - CHEAPEST_COST;
    const excess = Math.log2(cost / cheapest) - spread;
    if (excess > 0 && !problem.integer[j]) columnScale[j] *= powerOfTwo(Math.max(-excess, SMALLEST_ENTRY));
  });
}

function checkOutliers({ problem }: Instance, size: Float64Array): void {
  const slot = size.findIndex((value) => !(value < LARGEST_COEFFICIENT));
  if (slot < 0) return;
  const { path, what } = describeSlot(problem, slot);
  throw new InputError(path, `${what} is about 1e15 times the numbers around it or more, so rounding would hide them`);
}

const powerOfTwo = (exponent: number): number => 2 ** Math.round(exponent);

/**
 * In `flow <= 1e9*open`, scaling the large entry to 1 would let a real flow pass within the tolerance.
 * So in a row with integers the largest continuous entry, or else the smallest integer one, must stay visible.
 */
function leastRowExponent({ problem }: Instance, size: Float64Array, columnScale: Float64Array, i: number): number {
  const { rows, integer } = problem;
  let [smallestStep, largestOther, largest] = [Infinity, 0, 0];
  for (let e = rows.start[i]; e < rows.start[i + 1]; e++) {
    const entry = size[e] * columnScale[rows.column[e]];
    largest = Math.max(largest, entry);
    if (!integer[rows.column[e]]) largestOther = Math.max(largestOther, entry);
    else if (entry > 0) smallestStep = Math.min(smallestStep, entry);
  }
  if (smallestStep === Infinity) return largest > 0 ? VISIBLE_STEP - Math.log2(largest) : -Infinity;
  const wanted = largestOther > 0 ? VISIBLE_ENTRY - Math.log2(largestOther) : VISIBLE_STEP - Math.log2(smallestStep);
  return Math.min(wanted, LARGEST_ENTRY - Math.log2(largest));
}

function scaleOfCosts(costs: number[], fitted: number, optimum?: number): number {
  const cheapest = Math.log2(costs.reduce((a, b) => Math.min(a, b)));
  const dearest = Math.log2(costs.reduce((a, b) => Math.max(a, b)));
  const central = Math.min(fitted, -cheapest);
  const usual = Math.min(Math.max(central, CHEAPEST_COST - cheapest), DEAREST_COST - dearest);
  if (!optimum) return powerOfTwo(usual);
  const size = Math.log2(optimum);
  return powerOfTwo(clamp(usual, Math.min(-size, LARGEST_COST - dearest), LARGEST_OPTIMUM - size));
}

/** A bound on each slot's magnitude over the box. */
function slotSizes(instance: Instance, { lower, upper }: Box): Float64Array {
  const reach = lower.map((low, j) => Math.max(Math.abs(low), Math.abs(upper[j])));
  return measureSlots(instance, reach);
}

/** Exponents for the columns, then the rows, then the objective. The `fixed` columns keep theirs at 0. */
function fitExponents(
  instance: Instance,
  box: Box,
  size: Float64Array,
  fixed: Uint8Array,
  { reaches, core, shiftError = SIDE_ROUNDING }: Hints,
): Float64Array {
  const { rows, slots, quadratic, integer } = instance.problem;
  const columns = integer.length;
  const ranges = slotRanges(instance, box);
  const objective = columns + rows.count;
  const fit = new LogFit(objective + 1, slots.count + 2 * columns + 2 * rows.count + instance.coefficient.length);
  const shared = sharedUnits(instance.problem);
  const column = (j: number): number => (fixed[j] ? LogFit.NONE : shared.column[j]);
  const finite = (value: number): number => (Number.isFinite(value) ? Math.abs(value) : 0);

  const hasIntegers = integer.includes(1);
  let anchors = 0;
  for (let i = 0; i < rows.count; i++) {
    if (shared.row[i] >= 0) continue;
    const isMixed = hasIntegers && rows.column.subarray(rows.start[i], rows.start[i + 1]).some((j) => !fixed[j]);
    for (let e = rows.start[i]; e < rows.start[i + 1]; e++) {
      // An integer's entry beside continuous ones is often a big-M, which says little about their size.
      const weight = isMixed && integer[rows.column[e]] ? SWITCH_WEIGHT : 1;
      fit.atMostOne(size[e], weight, columns + i, column(rows.column[e]));
    }
    const constant = slots.rowConstant + i;
    const side = size[constant] + Math.max(finite(instance.rowLower[i]), finite(instance.rowUpper[i]));
    let noise = SIDE_ROUNDING * side;
    for (let e = rows.start[i]; e < rows.start[i + 1]; e++)
      noise += shiftError * size[e] * Math.abs(instance.columnShift[rows.column[e]]);
    if (side <= noise && size[constant] === 0) continue;
    anchors++;
    // What a row's switches take away again is no measure of it, and neither is a limit that may never bind.
    const row = switchesOf(instance, box, ranges, i, (e) => fixed[rows.column[e]] === 1);
    if (row && side > FAR_OFFSET * Math.abs(row.room)) {
      if (Math.abs(row.room) > noise) fit.aboutOne(Math.abs(row.room), 1, columns + i);
      for (const { entry, step } of row.switches)
        if (entry < 0) fit.atLeastOne(step, 1, columns + i, 10 * SWITCH_WEIGHT);
    } else fit.atLeastOne(side, 1, columns + i, row && row.room > 0 ? LIMIT_WEIGHT : 1);
    const variation = ranges.upper[constant] - ranges.lower[constant];
    if (variation > noise / FAR_OFFSET && side > FAR_OFFSET * variation)
      fit.atLeastOne(FAR_OFFSET * variation, 1, columns + i, SWITCH_WEIGHT);
  }
  // Bounds are often just a large number, so all together they weigh less than the right-hand sides.
  const boundWeight = (0.2 * Math.max(anchors, 1)) / Math.max(columns, anchors, 1);
  for (let j = 0; j < columns; j++) {
    const reach = Math.max(finite(instance.lower[j]), finite(instance.upper[j]));
    if (reach > shiftError * Math.abs(instance.columnShift[j]) && !fixed[j]) fit.atMostOne(1 / reach, boundWeight, j);
    if (reaches && !fixed[j]) fit.atLeastOne(FAR_OFFSET / reaches[j], KNOWN_WEIGHT, j, 0);
    fit.aboutOne(size[slots.cost + j], 0.05, objective, column(j));
  }
  for (let k = 0; k < quadratic.first.length; k++) {
    const [first, second] = [quadratic.first[k], quadratic.second[k]];
    if (first === second) fit.aboutOne(size[slots.quadratic + k], 0.05, objective, column(first), column(first));
  }
  return shared.spread(fit.solve(core));
}
