// Branch and bound over cells of a polyhedron, for LP recourse with uncertain right-hand sides.
// A cell is closed by an affine recourse rule that serves all of it. The rule is only a bound: on a simplex it is
// exact, so splitting cells ends at the true worst case of the fully adaptive recourse.

import { intoSet } from "../../../model/sets/oracle";
import { type Halfspace, halfspacesOf, type Lifting, liftingOf, pointAt } from "../../../model/sets/polytope/lifted";
import type { Polytope } from "../../../model/sets/types";
import { Stopped } from "../../../numerics/budget";
import type { Slopes } from "../../recourse/types";
import { supportAscent } from "../support-ascent";
import { polytopeOfRules } from "./conditions";
import { withForecasts } from "./forecast";
import type { Incumbent } from "./incumbent";
import type { Attempt, ProofMethod } from "./method";
import type { Response } from "./requirements";
import { type Cell, RuleProgram, type Witness } from "./rule-program";

/** `share`: how much of the tree it stands for. */
type Node = Cell & { share: number };

/** Its LP is large, so the other methods go first. */
const DELAY = { least: 300, perEntry: 0.02 };
const FIRST_FORECAST = 2000;
const STARTS_PER_COORDINATE = 4;
const STILL = 1e-11;
const NARROWEST_CELL = 1e-7;
/** An unbounded recourse has no finite cutoff, and only its feasibility is left to prove. */
const LOWEST_CUTOFF = -1e15;

export const cellTree: ProofMethod = {
  name: "cell tree",
  prepare(subject) {
    const polytope = polytopeOfRules(subject);
    if (typeof polytope === "string") return polytope;
    if (subject.hasCompleteProver) return "a method that tries the vertices applies";
    const delay =
      DELAY.least + DELAY.perEntry * RuleProgram.size(subject.instance, liftingOf(polytope).moves.length, 1);
    return { prove: (incumbent) => proveByCells(incumbent, polytope), isLastResort: true, delay };
  },
};

export function proveByCells(incumbent: Incumbent, set: Polytope): Attempt {
  const open: Node[] = [];
  const settledShare = (): number => open.reduce((share, node) => share - node.share, 1);
  return withForecasts(incumbent, branch(incumbent, set, open), FIRST_FORECAST, settledShare);
}

function* branch(incumbent: Incumbent, set: Polytope, open: Node[]): Attempt {
  const lifted = liftingOf(set);
  const { context, plan } = incumbent;
  const n = lifted.moves.length;
  if (n === 0) return false;
  const halfspaces = [...halfspacesOf(set, lifted), ...oneDirectionOnly(lifted)];
  open.push({ lower: new Float64Array(n), upper: new Float64Array(n).fill(1), share: 1 });
  const ascent = new VertexAscent(incumbent);
  for (let k = 0; k < STARTS_PER_COORDINATE * n; k++) {
    const vertex = new Float64Array(set.dimension);
    context.oracle.support(
      vertex.map((_, j) => context.random.normal() / (set.upper[j] - set.lower[j] || 1)),
      vertex,
    );
    ascent.climbFrom(vertex);
    yield;
  }

  while (open.length > 0 && !incumbent.hasNoRecourse) {
    const response = ascent.response();
    const program = new RuleProgram(context, plan, lifted, halfspaces, response);
    const isCurrent = (): boolean => ascent.varying.size === response.varying.length && !incumbent.hasNoRecourse;
    try {
      for (let cell = open.at(-1); cell && isCurrent(); cell = open.at(-1)) {
        const { cutoff } = incumbent;
        const witnesses = yield* program.refute(cell, Math.max(cutoff, LOWEST_CUTOFF));
        for (const { shares } of witnesses ?? []) ascent.climbFrom(pointAt(lifted, shares));
        if (witnesses === null) incumbent.prunes(cutoff);
        // With a higher cutoff or more variables to move, the same cell deserves another try.
        if (incumbent.cutoff === cutoff && isCurrent())
          open.splice(-1, 1, ...(witnesses ? split(cell, witnesses) : []));
        yield;
      }
    } finally {
      program.dispose();
    }
  }
  return true;
}

/** Looks for worse scenarios, and notes which recourse variables move between the scenarios that it sees. */
class VertexAscent {
  readonly varying = new Set<number>();
  private readonly first: Float64Array;

  constructor(private readonly incumbent: Incumbent) {
    const { value, y } = incumbent.context.recourse.solve(incumbent.plan, incumbent.worst.scenario);
    this.first = y.slice();
    if (value === -Infinity) for (const j of y.keys()) this.varying.add(j);
  }

  response(): Response {
    return { y: this.first, varying: [...this.varying] };
  }

  climbFrom(start: Float64Array): void {
    const { incumbent } = this;
    const { recourse, oracle } = incumbent.context;
    const evaluate = (point: Float64Array): Slopes => {
      const solution = recourse.solve(incumbent.plan, point);
      const { value, y } = solution;
      incumbent.record(point, value);
      if (!Number.isFinite(value)) return solution;
      for (let j = 0; j < y.length; j++) if (Math.abs(y[j] - this.first[j]) > STILL) this.varying.add(j);
      return solution;
    };
    if (!incumbent.hasNoRecourse) supportAscent(oracle, evaluate, intoSet(oracle, start));
  }
}

function oneDirectionOnly({ moves }: Lifting): Halfspace[] {
  return moves.flatMap(({ coordinate }, m) =>
    moves[m + 1]?.coordinate === coordinate
      ? [{ coefficients: new Float64Array(moves.length).fill(1, m, m + 2), limit: 1 }]
      : [],
  );
}

/** Splits the share on which the witnesses disagree most: were they all one point, the rule would be exact. */
function split({ lower, upper, share }: Node, witnesses: Witness[]): Node[] {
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
  return [
    { lower, upper: upper.with(m, at), share: share / 2 },
    { lower: lower.with(m, at), upper, share: share / 2 },
  ];
}
