// Proven limits on the slopes of a convex cost Q in ξ, which the dual MILP needs as its big-Ms.
// Let an affine rule bound Q by U on the set and a step d along any one name beyond it. In a scenario that costs at
// least θ, every subgradient g then has g[j] · d ≤ Q(ξ + d e[j]) − Q(ξ) ≤ U − θ.
import type { Incumbent } from "../incumbent";
import { monotonicityOf } from "../monotonicity";
import { MOST_PATTERN, type RuleSetting } from "./affine-rule";
import { bestRule } from "./rule-lp";
import type { Move, Shares } from "./shares";

/** The steps to try, as shares of a name's range. A shorter one has a recourse more often, but gives looser limits. */
const STEPS = [1 / 8, 1 / 128];
/** The least big-M that a rule gives, per unit of its gap. */
export const RULE_GAIN = 1 / STEPS[0];
const GUESS = 2;

/** −below[j] ≤ ∂Q/∂ξ[j] ≤ above[j] for each name that has a move, in every scenario at least as bad as the worst known. */
export interface SlopeLimits {
  above: Float64Array;
  below: Float64Array;
}

/** Null where the plan has no room beyond the set, as far as a rule can tell. */
export function* slopeLimitsOf(
  incumbent: Incumbent,
  { outer, pattern }: RuleSetting,
): Generator<void, SlopeLimits | null> {
  const { shares } = outer;
  for (const size of STEPS) {
    const steps = stepsBeyond(incumbent, shares, size);
    const hasRoom =
      (yield* pattern.probeBeyond(incumbent.worst.scenario, steps)) && (yield* pattern.probeBeyond(shares.base, steps));
    const enlarged = withMoves(shares, steps);
    if (!hasRoom || pattern.size(enlarged.moves) > MOST_PATTERN) continue;
    const { bound } = yield* bestRule(incumbent, pattern, enlarged);
    if (bound === Infinity) continue;
    const limits = { above: new Float64Array(shares.base.length), below: new Float64Array(shares.base.length) };
    for (const { coordinate, step } of steps) {
      (step > 0 ? limits.above : limits.below)[coordinate] = Math.max(bound - incumbent.worst.cost, 0) / Math.abs(step);
    }
    return limits;
  }
  return null;
}

export function lesserOf(a: SlopeLimits, b: SlopeLimits): SlopeLimits {
  const lesser = (side: keyof SlopeLimits): Float64Array => a[side].map((limit, j) => Math.min(limit, b[side][j]));
  return { above: lesser("above"), below: lesser("below") };
}

/** The most that the limits let a move, or taking it back, add to the cost. */
export function largestGain({ above, below }: SlopeLimits, { moves }: Shares): number {
  return moves.reduce(
    (most, { coordinate: j, step }) => Math.max(most, Math.abs(step) * Math.max(above[j], below[j])),
    0,
  );
}

/** Limits that let any move gain a little more than the most that one does in the worst scenario known. */
export function guessedLimits({ context, plan, worst }: Incumbent, { base, moves }: Shares): SlopeLimits {
  const slopes = context.recourse.solve(plan, worst.scenario).scenarioGradient;
  const gain = moves.reduce((most, { coordinate, step }) => Math.max(most, Math.abs(slopes[coordinate] * step)), 0);
  const limits = new Float64Array(base.length);
  for (const { coordinate, step } of moves) limits[coordinate] = (GUESS * gain) / Math.abs(step);
  return { above: limits, below: limits };
}

/** One group of moves. A direction that cannot hurt needs none: its limit is 0. */
function stepsBeyond({ context, plan }: Incumbent, { moves }: Shares, size: number): Move[] {
  const { up, down } = monotonicityOf(context.instance, plan);
  const group = moves.reduce((last, move) => Math.max(last, move.group), 0) + 1;
  const ranges = new Map<number, number>();
  for (const { coordinate, step } of moves)
    ranges.set(coordinate, Math.max(ranges.get(coordinate) ?? 0, Math.abs(step)));
  return [...ranges].flatMap(([coordinate, range]) => [
    ...(up[coordinate] ? [{ coordinate, step: size * range, group }] : []),
    ...(down[coordinate] ? [{ coordinate, step: -size * range, group }] : []),
  ]);
}

function withMoves({ base, moves, halfspaces }: Shares, more: Move[]): Shares {
  const all = [...moves, ...more];
  const padded = (coefficients: Float64Array): Float64Array => Float64Array.from(all, (_, m) => coefficients[m] ?? 0);
  return {
    base,
    moves: all,
    halfspaces: halfspaces.map(({ coefficients, limit }) => ({ coefficients: padded(coefficients), limit })),
  };
}
