// From the user's numbers to ones that a solver can be trusted with: centred, free of big-Ms, and scaled.

import { tightenBigMs } from "../../model/problem/big-m";
import { centreInstance, offsetNear, originOf } from "../../model/problem/centre";
import { heldAtZero } from "../../model/problem/lowering/shared-units";
import { magnitudesOf, type ScaleOptions, scaleInstance } from "../../model/problem/scale";
import type { Instance } from "../../model/problem/types";
import { geometryOf } from "../../model/sets/registry";
import type { UncertaintySet } from "../../model/sets/types";
import type { Workspace } from "../../numerics/engine";
import { FAR_OFFSET } from "../../numerics/tolerances";
import { withoutObjective } from "../rays";
import { anchorOf } from "./anchor";

/** How to condition a problem. What one solve has learned goes into the next one's. */
export interface Care extends ScaleOptions {
  /** The user's values of the variables near the optimum. By default an LP guesses them. */
  anchor?: Float64Array;
  /** In place of the shift that the anchor calls for. */
  shift?: Float64Array;
  /** A big-M that cannot be tightened is cut to this many times the rest of its row. */
  reach?: number;
  /** The user's plan, where one is given. */
  plan?: Float64Array;
  /** Takes no numbers for plain. */
  isCareful?: boolean;
  /** Leaves an uncertain name that has only one value where it is, unless that is far from 0. */
  keepsFixedNames?: boolean;
}

export interface Conditioned {
  /** As the user gave it. */
  given: Instance;
  /** What the solver works on. */
  instance: Instance;
  set: UncertaintySet;
  /** Where the lower bounds of `instance` need a proof of their own: the problem itself, centred alike but not scaled. */
  unrestricted: Instance | null;
  /** Whether its numbers are of very different sizes. */
  isDelicate: boolean;
  anchor?: Float64Array | null;
}

export const FIRST_REACH = 2 ** 8;
const MODERATE = 2 ** 17;
/** In terms. */
const LARGE_PROBLEM = 5000;
const HUGE_STEP = 2 ** 20;
/** Numbers of one kind that lie within this factor of one another, and of 1, need nothing but scaling. */
const PLAIN_SPREAD = 2 ** 12;
/** What an anchor leaves of a side is rounding below this share of its terms. */
const ANCHOR_ROUNDING = 2e-13;
/** The relative accuracy that can be relied on in an anchor. */
const ANCHOR_ERROR = 1e-9;

export const needsOnlyScaling = (given: Instance, set: UncertaintySet): boolean =>
  !originOf(given.problem, set).some(Boolean) && isPlain(given, set);

export function condition(
  workspace: Workspace,
  given: Instance,
  givenSet: UncertaintySet,
  care: Care = {},
): Conditioned {
  if (!care.isCareful && needsOnlyScaling(given, givenSet)) {
    return {
      given,
      instance: scaleInstance(given, givenSet, { ...care, core: workspace.core }),
      set: givenSet,
      unrestricted: null,
      isDelicate: false,
    };
  }
  const origin = originOf(given.problem, givenSet, !care.keepsFixedNames);
  const set = origin.some(Boolean) ? geometryOf(givenSet).centredOn(origin) : givenSet;
  const guess = (): Float64Array | null =>
    anchorOf(workspace, centreInstance(withPlan(given, care.plan, false), origin, given.columnShift), set, set.nominal);
  const anchor = care.anchor ?? care.shift ?? (care.isCareful || isWorthAnAnchor(given, origin) ? guess() : null);
  const fitted = (): Float64Array =>
    anchor ? shiftFor(given, origin, set, anchor, care.anchor ? 1 : Infinity) : given.columnShift;
  const shift = care.shift ?? fitted();
  const centred = centreInstance(withPlan(given, care.plan, true), origin, shift);
  const { exact, restricted } = tightenBigMs(centred, set, magnitudesOf(centred, set, care), care.reach ?? FIRST_REACH);
  // A fit for other parameters may have had other shifts.
  const instance = scaleInstance(restricted ?? exact, set, { ...care, memo: {}, hasRoundedPlan: !!care.plan });
  return {
    given,
    instance,
    set,
    unrestricted: restricted || hasHugeStep(instance) ? exact : null,
    isDelicate: true,
    anchor,
  };
}

/** Even where it is no big-M, an integer's entry may be too large for a MILP solver's bound to be trusted. */
function hasHugeStep({ problem: { rows, terms, integer }, coefficient }: Instance): boolean {
  const isHuge = (e: number): boolean =>
    coefficient.subarray(terms.start[e], terms.start[e + 1]).some((value) => Math.abs(value) > HUGE_STEP);
  return rows.column.some((j, e) => integer[j] && isHuge(e));
}

/** In a large problem the LP is dear, and numbers of moderate size hold no offset that certification would miss. */
function isWorthAnAnchor({ coefficient, lower, upper, rowLower, rowUpper }: Instance, origin: Float64Array): boolean {
  const isLarge = (value: number): boolean => Math.abs(value) >= MODERATE && Math.abs(value) < Infinity;
  return (
    coefficient.length < LARGE_PROBLEM ||
    [origin, lower, upper, rowLower, rowUpper].some((numbers) => numbers.some(isLarge))
  );
}

function withPlan(instance: Instance, plan: Float64Array | undefined, integersOnly: boolean): Instance {
  if (!plan) return instance;
  const fixed = (bound: number, j: number): number =>
    j < plan.length && (instance.problem.integer[j] || !integersOnly) ? plan[j] : bound;
  return { ...instance, lower: instance.lower.map(fixed), upper: instance.upper.map(fixed) };
}

/** The columns whose anchor is far from 0, beside their size about that anchor, move there. */
function shiftFor(
  given: Instance,
  origin: Float64Array,
  set: UncertaintySet,
  anchor: Float64Array,
  largestUnit: number,
): Float64Array {
  const { problem, lower, upper } = given;
  const isHeld = heldAtZero(problem, anchor);
  const shift = anchor.map((value, j) =>
    isHeld[j] ? 0 : !problem.integer[j] ? value : Math.abs(value) > FAR_OFFSET ? Math.round(value) : 0,
  );
  const centred = centreInstance(given, origin, shift);
  // A far bound or a high cost says nothing about how finely a variable matters.
  const opened = (bounds: Float64Array, end: number): Float64Array =>
    bounds.map((bound, j) => (problem.integer[j] ? bound : end));
  const magnitude = magnitudesOf(
    { ...withoutObjective(centred), lower: opened(centred.lower, -Infinity), upper: opened(centred.upper, Infinity) },
    set,
    { shiftError: ANCHOR_ROUNDING },
  );
  // The fit rests on little here, so a small value is taken for an offset only where the set has one too.
  const leastUnit = origin.some((value, j) => value !== 0 && set.lower[j] < set.upper[j]) ? 0 : 1;
  return shift.map((value, j) => {
    const fitted = Math.max(magnitude[j], ANCHOR_ERROR * Math.abs(value), leastUnit);
    const unit = Math.min(fitted, upper[j] - lower[j] || Infinity, largestUnit);
    return Math.abs(value) > FAR_OFFSET * unit ? offsetNear(value, unit) : 0;
  });
}

/** Whether the sides, the bounds, the integers' entries and the effects of ξ are all of about one size. */
function isPlain({ problem, coefficient, lower, upper, rowLower, rowUpper }: Instance, set: UncertaintySet): boolean {
  const { rows, slots, terms, monomials, integer } = problem;
  let [least, most] = [1, 0];
  const note = (value: number): void => {
    const size = Math.abs(value);
    if (size === 0 || size === Infinity) return;
    least = Math.min(least, size);
    most = Math.max(most, size);
  };
  for (const numbers of [lower, upper, rowLower, rowUpper]) for (let k = 0; k < numbers.length; k++) note(numbers[k]);
  for (let e = 0; e < slots.rowConstant; e++) {
    for (let t = terms.start[e]; integer[rows.column[e]] && t < terms.start[e + 1]; t++) note(coefficient[t]);
  }
  for (let t = terms.start[slots.rowConstant]; t < terms.start[slots.cost]; t++) {
    const j = monomials.factor[monomials.start[terms.monomial[t]]];
    note(coefficient[t] * (set.upper[j] - set.lower[j]));
  }
  for (let j = 0; j < lower.length && problem.quadratic.first.length > 0; j++) {
    const t = terms.start[slots.cost + j];
    if (t < terms.start[slots.cost + j + 1]) most = Math.max(most, Math.abs(coefficient[t]) / 16);
  }
  return most <= PLAIN_SPREAD * Math.max(least, Math.min(PLAIN_SPREAD * least, 1 / 8));
}
