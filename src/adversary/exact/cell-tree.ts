// Branch and bound over cells of any polytope, for LP recourse with uncertain right-hand sides.
// A cell is closed by an affine recourse rule that serves all of it. The rule is only a bound: on a simplex it is
// exact, so splitting cells ends at the true worst case of the fully adaptive recourse.
import { Stopped } from "../../runtime/budget";
import type { Polytope } from "../../sets/types";
import { type Halfspace, halfspacesOf, intoSet, type Moves, pointAt, ROUNDING } from "./moves";
import { type Cell, RuleProgram, type Witness } from "./rule-program";
import type { Proof, Tally } from "./tally";

const WITNESSES_TRIED = 3;
const NARROWEST_CELL = 1e-7;
/** An unbounded recourse has no finite level, and only its feasibility is left to prove. */
const LOWEST_LEVEL = -1e15;

export function* proveByCells(tally: Tally, set: Polytope, lifted: Moves): Proof {
  const n = lifted.moves.length;
  const halfspaces = [...halfspacesOf(set, lifted), ...oneDirectionOnly(lifted)];
  const program = new RuleProgram(tally.context, tally.plan, lifted, halfspaces);
  const stops = set.rows.length === 0 ? vertexShares(lifted) : null;
  const open: Cell[] = [{ lower: new Float64Array(n), upper: new Float64Array(n).fill(1) }];
  try {
    for (let cell = open.pop(); cell && !tally.hasNoRecourse; cell = open.pop()) {
      const { level } = tally;
      const witnesses = program.refute(cell, Math.max(level, LOWEST_LEVEL));
      if (witnesses === null) {
        tally.dismisses(level);
      } else {
        for (const { shares } of witnesses.slice(0, WITNESSES_TRIED)) climbFrom(tally, pointAt(lifted, shares));
        open.push(...(tally.level > level ? [cell] : split(cell, witnesses, stops)));
      }
      yield;
    }
  } finally {
    program.dispose();
  }
}

function oneDirectionOnly({ moves }: Moves): Halfspace[] {
  return moves.flatMap(({ coordinate }, m) =>
    moves[m + 1]?.coordinate === coordinate
      ? [{ coefficients: new Float64Array(moves.length).fill(1, m, m + 2), limit: 1 }]
      : [],
  );
}

/** The only shares that a vertex of a box with equal moves can have. Null for unequal moves. */
function vertexShares({ moves, budget }: Moves): number[] | null {
  const weight = moves[0]?.weight ?? 0;
  if (moves.some((move) => Math.abs(move.weight - weight) > ROUNDING * weight)) return null;
  const remainder = weight === 0 ? 0 : (budget / weight) % 1;
  return remainder < ROUNDING || remainder > 1 - ROUNDING ? [0, 1] : [0, remainder, 1];
}

/** Jumps along the cost's slope while that helps. The cost is convex, so no jump makes it smaller. */
function climbFrom(tally: Tally, start: Float64Array): void {
  const { recourse, oracle } = tally.context;
  const point = intoSet(oracle, start);
  for (let previous = -Infinity; !tally.hasNoRecourse; ) {
    const { value, scenarioGradient } = recourse.solve(tally.plan, point);
    tally.record(point, value);
    if (!Number.isFinite(value) || value <= previous + 1e-9 * Math.abs(value)) return;
    previous = value;
    oracle.support(scenarioGradient, point);
  }
}

/** Splits the share on which the witnesses disagree most: were they all one point, the rule would be exact. */
function split({ lower, upper }: Cell, witnesses: Witness[], stops: number[] | null): Cell[] {
  const total = witnesses.reduce((sum, { weight }) => sum + weight, 0);
  const average = (of: (shares: Float64Array) => number): number =>
    witnesses.reduce((sum, { weight, shares }) => sum + (weight * of(shares)) / total, 0);
  const mean = lower.map((_, m) => average((shares) => shares[m]));
  const score = lower.map((low, m) => {
    const width = upper[m] - low;
    return width < NARROWEST_CELL ? 0 : average((shares) => (shares[m] - mean[m]) ** 2) + 1e-6 * width ** 2;
  });
  const m = score.indexOf(Math.max(...score));
  if (!(score[m] > 0)) throw new Stopped("numerical limit");

  const margin = 0.2 * (upper[m] - lower[m]);
  const at = Math.min(Math.max(mean[m], lower[m] + margin), upper[m] - margin);
  const below = stops?.findLast((stop) => stop <= at) ?? at;
  const above = stops?.find((stop) => stop > at) ?? at;
  return [
    { lower, upper: upper.with(m, below) },
    { lower: lower.with(m, above), upper },
  ];
}
