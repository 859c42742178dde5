// Sparse affine decision rules. Any rule that serves the whole set bounds the cost, and one LP finds the best rule of
// a pattern. Its duals name scenarios to try, and the moves whose pattern to widen for the next round.

import { pointAt } from "../../../../model/sets/polytope/lifted";
import { indices } from "../../../../numerics/vector";
import { shapeOf } from "../../../recourse/shape";
import { obstacleToRules } from "../conditions";
import type { Incumbent } from "../incumbent";
import type { Attempt, ProofMethod } from "../method";
import { withChords } from "./chords";
import { type Outer, outerOf } from "./outer";
import { Pattern } from "./pattern";
import { recourseLpOf } from "./recourse-lp";
import { bestRule, type Rule } from "./rule-lp";
import type { Move } from "./shares";
import { climbCost, climbMargin } from "./witnesses";

/** A larger pattern's LP would take too much memory. */
export const MOST_PATTERN = 6e5;
/** The moves that are widened hold this share of the looseness. */
const WIDENED_SHARE = 0.9;
const MOST_CUT_ROUNDS = 30;
/** Cuts are taken to have stalled once a round closes less than this share of the gap. */
const STALLED = 0.1;
/** Each round of widening costs about this many times the one before. */
const GROWTH = 2;
/** Chords seldom close the gap, so with squares the other methods go first. */
const QUADRATIC_DELAY = 300;

export const affineRule: ProofMethod = {
  name: "affine rule",
  prepare(subject) {
    const { isConvex, name } = subject.geometry;
    const obstacle = obstacleToRules(subject) ?? (isConvex ? null : `${name} is not convex`);
    return (
      obstacle ?? {
        prove: proveByRules,
        isPartial: true,
        delay: subject.structure.quadraticRecourse ? QUADRATIC_DELAY : 0,
      }
    );
  },
};

export interface RuleSetting {
  outer: Outer;
  pattern: Pattern;
}

const settings = new WeakMap<Incumbent, RuleSetting>();

/** The probed pattern for a plan. The methods of one race share it. */
export function* ruleSettingOf(incumbent: Incumbent): Generator<void, RuleSetting> {
  const known = settings.get(incumbent);
  if (known) return known;
  const { context, plan } = incumbent;
  const { instance, oracle, recourse } = context;
  const outer = yield* outerOf(incumbent);
  const { base, moves } = outer.shares;
  const linear = recourseLpOf(instance, plan, base, oracle.set);
  const isCurved = shapeOf(instance.problem).curvature.length > 0;
  const lp = isCurved
    ? withChords(linear, instance, plan, base, recourse.solve(plan, incumbent.worst.scenario).y)
    : linear;
  const pattern = new Pattern(incumbent, lp, base);
  yield* pattern.probe(base, moves);
  yield* pattern.probe(incumbent.worst.scenario, moves);
  settings.set(incumbent, { outer, pattern });
  return { outer, pattern };
}

function* proveByRules(incumbent: Incumbent): Attempt {
  if (!Number.isFinite(incumbent.worst.cost)) return false;
  const setting = yield* ruleSettingOf(incumbent);
  const { outer, pattern } = setting;
  const { shares } = outer;
  const gaps = [Infinity];
  for (let round = 0; pattern.size(shares.moves) <= MOST_PATTERN; round++) {
    const rule = yield* bestRule(incumbent, pattern, shares);
    incumbent.publish(rule.bound);
    yield;
    for (const witness of rule.witnesses) {
      (rule.bound < Infinity ? climbCost : climbMargin)(incumbent, pointAt(shares, witness.shares));
      yield;
    }
    const gap = rule.bound - incumbent.worst.cost;
    const isCut = round < MOST_CUT_ROUNDS && (yield* cutWitnesses(incumbent, outer, rule));
    const isProgress = gap === Infinity || gap < (1 - STALLED) * gaps[0];
    const shrinkage = Math.min(gap / gaps[0], Math.sqrt(gap / (gaps[1] < Infinity ? gaps[1] : gaps[0])));
    if (round > 0) incumbent.expect(forecast(incumbent, rule, shrinkage, isCut && isProgress));
    gaps.unshift(gap);
    if (!(isCut && isProgress) && !(yield* widen(setting, rule)) && !isCut) break;
  }
  return false;
}

/** The work that closing the gap would take if every round shrank it as the last two did. */
function forecast({ worst, cutoff }: Incumbent, { bound, work }: Rule, shrinkage: number, isCutting: boolean): number {
  if (isCutting || bound === Infinity || shrinkage === 0) return GROWTH * work;
  const rounds = Math.log((cutoff - worst.cost) / (bound - worst.cost)) / Math.log(shrinkage);
  return shrinkage < 1 ? work * GROWTH ** Math.ceil(rounds) : Infinity;
}

/** Cuts off the first witness that can be. Ends with whether there was one. */
function* cutWitnesses(
  { context, plan }: Incumbent,
  outer: Outer,
  { bound, witnesses }: Rule,
): Generator<void, boolean> {
  for (const [k, witness] of outer.cut ? witnesses.entries() : []) {
    const point = pointAt(outer.shares, witness.shares);
    const isCost = k === 0 && bound < Infinity;
    const { scenarioGradient } = isCost ? context.recourse.solve(plan, point) : context.recourse.margin(plan, point);
    if (outer.cut && (yield* outer.cut(witness, scenarioGradient.slice()))) return true;
  }
  return false;
}

/** Widens the loosest moves, or all if those cannot grow. Ends with whether the pattern grew. */
function* widen({ outer: { shares }, pattern }: RuleSetting, { looseness, witnesses }: Rule): Generator<void, boolean> {
  const before = pattern.size(shares.moves);
  const loose = loosest(shares.moves, looseness);
  if (witnesses.length > 0) yield* pattern.probe(pointAt(shares, witnesses[0].shares), loose);
  pattern.widen(loose);
  if (pattern.size(shares.moves) === before) pattern.widen(shares.moves.filter((_, m) => looseness[m] > 0));
  return pattern.size(shares.moves) > before;
}

function loosest(moves: Move[], looseness: Float64Array): Move[] {
  let left = WIDENED_SHARE * looseness.reduce((sum, value) => sum + value, 0);
  const loose: Move[] = [];
  for (const m of indices(moves.length).sort((a, b) => looseness[b] - looseness[a])) {
    if (left <= 0) break;
    loose.push(moves[m]);
    left -= looseness[m];
  }
  return loose;
}
