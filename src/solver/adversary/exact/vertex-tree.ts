// Branch and bound over the vertices of a box with budget, for a cost that is convex in ξ.
// A vertex makes some moves in full, and at most one in part, with what is left of the budget.
// Bounds come from recourse solves alone, so they hold for LP and QP recourse and need no bound on duals.

import { type LiftedCoordinate, type Lifting, liftingOf, NEGLIGIBLE_SHARE } from "../../../model/sets/polytope/lifted";
import { NumericalError } from "../../../numerics/errors";
import { polytopeOfVertices } from "./conditions";
import { withForecasts } from "./forecast";
import type { Incumbent } from "./incumbent";
import type { Proof, ProofMethod } from "./method";
import { type Monotonicity, monotonicityOf } from "./monotonicity";

/** The cost at any vertex below a node is at most `offset` plus the `gains` of the further moves that it makes. */
interface Overestimator {
  offset: number;
  gains: Float64Array;
  /** The moves with a positive gain, best gain per weight first. */
  order: number[];
}

/** A new overestimator costs a solve per open move, so it must have the chance to save several times as many. */
const WORTH_AN_OVERESTIMATOR = 3;
/** Per move: see `Limits.workLimit`. */
const NODE_WORK = 1e-4;
const FIRST_FORECAST = 50;

export const vertexTree: ProofMethod = {
  name: "vertex tree",
  prepare(subject) {
    const polytope = polytopeOfVertices(subject);
    if (typeof polytope === "string") return polytope;
    if (polytope.rows.length > 0) return "the set is not a box";
    return {
      prove(incumbent) {
        const monotonicity = monotonicityOf(subject.instance, incumbent.plan);
        return new VertexTree(incumbent, relevantLifting(liftingOf(polytope), monotonicity), monotonicity).prove();
      },
    };
  },
};

/** Drops the moves that cannot hurt. With no budget, those that can only hurt are made at once. */
export function relevantLifting({ base, moves, budget }: Lifting, { up, down }: Monotonicity): Lifting {
  const start = base.slice();
  const kept = moves.filter(({ coordinate, step, weight }) => {
    const [hurts, helps] = step > 0 ? [up[coordinate], down[coordinate]] : [down[coordinate], up[coordinate]];
    if (hurts && !helps && weight === 0) start[coordinate] += step;
    return hurts && (helps || weight > 0);
  });
  return { base: start, moves: kept, budget };
}

/** Roughly how many vertices the moves from `first` on can reach. */
export function estimateVertices(moves: LiftedCoordinate[], first: number, budget: number): number {
  const count = moves.length - first;
  let total = 0;
  for (let m = first; m < moves.length; m++) total += moves[m].weight;
  if (total <= budget) return 2 ** count;
  const affordable = (budget * count) / total;
  const whole = Math.min(Math.floor(affordable + NEGLIGIBLE_SHARE), count >> 1);
  let subsets = 1;
  for (let k = 1; k <= whole; k++) subsets *= (count - k + 1) / k;
  return affordable - whole > NEGLIGIBLE_SHARE ? subsets * (count - whole) : subsets;
}

export class VertexTree {
  private readonly moves: LiftedCoordinate[];
  private readonly point: Float64Array;
  private readonly moved: Uint8Array;
  /** Per move: making more of it can never lower the cost. */
  private readonly oneWay: boolean[];
  /** Per move: its part in the enclosing simplex. Any positive numbers are valid. */
  private readonly bulk: Float64Array;
  private readonly slack: number;
  /** For each node above the current one: its first open move, the move that it has got to, and its budget. */
  private readonly path: { first: number; move: number; left: number }[] = [];

  constructor(
    private readonly incumbent: Incumbent,
    private readonly lifted: Lifting,
    monotonicity: Monotonicity,
  ) {
    const { recourse } = incumbent.context;
    const pull = (slopes: Float64Array, move: LiftedCoordinate): number => slopes[move.coordinate] * move.step;
    const slopes = recourse.solve(incumbent.plan, incumbent.worst.scenario).scenarioGradient.slice();
    // Deciding the weighty moves first makes the bounds bite sooner.
    this.moves = lifted.moves.toSorted((a, b) => Math.abs(pull(slopes, b)) - Math.abs(pull(slopes, a)) || 0);
    this.point = lifted.base.slice();
    this.moved = new Uint8Array(this.point.length);
    this.oneWay = this.moves.map(({ coordinate }) => monotonicity.up[coordinate] !== monotonicity.down[coordinate]);
    this.slack = NEGLIGIBLE_SHARE * lifted.budget;

    // Where feasibility is tight, a simplex that follows the tight constraint keeps its corners feasible.
    const tight = recourse.complete ? null : recourse.margin(incumbent.plan, incumbent.worst.scenario).scenarioGradient;
    const usable = tight && this.moves.every((move) => Math.abs(pull(tight, move)) > 1e-9);
    this.bulk = Float64Array.from(this.moves, (move) => (usable ? Math.abs(pull(tight, move)) : move.weight || 1));
  }

  prove(): Proof {
    const tree = this.branch(0, this.lifted.budget, null, null);
    return withForecasts(this.incumbent, tree, FIRST_FORECAST, () => this.settledShare());
  }

  /** About what share of the vertices is visited or pruned. */
  private settledShare(): number {
    const count = (first: number, left: number): number => estimateVertices(this.moves, first, left);
    const settled = this.path.reduce((sum, { first, move, left }) => sum + count(first, left) - count(move, left), 1);
    return Math.min(settled / count(0, this.lifted.budget), 1);
  }

  /** Decides the moves from `first` on. `partial` is the move that was chosen to take the rest of the budget. */
  private *branch(first: number, left: number, partial: number | null, inherited: Overestimator | null): Proof {
    const { incumbent, moves } = this;
    let overestimator = inherited;
    const open = moves.length - first;
    incumbent.context.workspace.budget.spend(NODE_WORK * moves.length);
    if (
      incumbent.hasNoRecourse ||
      (overestimator && incumbent.prunes(this.highest(overestimator, first, left, partial)))
    )
      return;
    if (open > 1 && estimateVertices(moves, first, left) > WORTH_AN_OVERESTIMATOR * open) {
      overestimator = this.encloseInSimplex(first, left, partial) ?? overestimator;
      yield;
    }

    this.visitVertex(left, partial, overestimator);
    yield;
    for (let m = first; m < moves.length && !incumbent.hasNoRecourse; m++) {
      if (overestimator && incumbent.prunes(this.highest(overestimator, m, left, partial))) return;
      const { coordinate, step, weight } = moves[m];
      if (this.moved[coordinate] || (weight > 0 && left <= this.slack)) continue;
      this.moved[coordinate] = 1;
      this.path.push({ first, move: m, left });
      if (weight <= left + this.slack) {
        this.point[coordinate] = this.lifted.base[coordinate] + step;
        const raised = overestimator && { ...overestimator, offset: overestimator.offset + overestimator.gains[m] };
        yield* this.branch(m + 1, Math.max(left - weight, 0), partial, raised);
        this.point[coordinate] = this.lifted.base[coordinate];
      }
      if (partial === null && weight > 0 && this.mayLeaveRemainder(m, left))
        yield* this.branch(m + 1, left, m, overestimator);
      this.moved[coordinate] = 0;
      this.path.pop();
    }
  }

  /** False when the budget is a whole number of equal moves: then no vertex has a move made in part. */
  private mayLeaveRemainder(m: number, left: number): boolean {
    const { weight } = this.moves[m];
    const whole = Math.abs(left - weight * Math.round(left / weight)) <= this.slack;
    return (
      !whole || this.moves.some((other, k) => k > m && Math.abs(other.weight - weight) > NEGLIGIBLE_SHARE * weight)
    );
  }

  private visitVertex(left: number, partial: number | null, overestimator: Overestimator | null): void {
    const { incumbent, moves, point } = this;
    if (partial === null) {
      // With budget to spare, a move that can only hurt leads to a vertex that is at least as bad.
      const spare = left > this.slack && moves.some((move, m) => this.oneWay[m] && !this.moved[move.coordinate]);
      if (!spare && !(overestimator && incumbent.prunes(overestimator.offset))) incumbent.visit(point);
      return;
    }
    const { coordinate, step, weight } = moves[partial];
    if (left <= this.slack || left >= weight - this.slack) return;
    if (overestimator && incumbent.prunes(overestimator.offset + (overestimator.gains[partial] * left) / weight))
      return;
    point[coordinate] += (step * left) / weight;
    incumbent.visit(point);
    point[coordinate] = this.lifted.base[coordinate];
  }

  private isOpen(m: number, first: number, partial: number | null): boolean {
    return m === partial || (m >= first && !this.moved[this.moves[m].coordinate]);
  }

  /** The most that the open moves can add to an overestimator: a fractional knapsack. */
  private highest(
    { offset, gains, order }: Overestimator,
    first: number,
    budget: number,
    partial: number | null,
  ): number {
    let [total, left] = [offset, budget];
    for (const m of order) {
      if (!this.isOpen(m, first, partial)) continue;
      const { weight } = this.moves[m];
      if (weight > left) return total + (gains[m] * left) / weight;
      total += gains[m];
      left -= weight;
    }
    return total;
  }

  private overestimatorOf(offset: number, gains: Float64Array): Overestimator {
    const rate = (m: number): number => gains[m] / (this.moves[m].weight || Number.MIN_VALUE);
    const order = [...gains.keys()].filter((m) => gains[m] > 0).sort((a, b) => rate(b) - rate(a) || 0);
    return { offset, gains, order };
  }

  /**
   * Stretches each open move until the simplex that they span holds every vertex below this node. On that simplex a
   * convex cost lies under the plane through the corners. The corners are not members, so they only give a bound.
   */
  private encloseInSimplex(first: number, left: number, partial: number | null): Overestimator | null {
    const { moves, point, bulk } = this;
    const reach = this.highest(this.overestimatorOf(0, bulk), first, left, partial);
    const here = this.costOutside(point);
    if (!Number.isFinite(here) || reach === 0) return null;
    const gains = new Float64Array(moves.length);
    for (const [m, { coordinate, step }] of moves.entries()) {
      if (!this.isOpen(m, first, partial)) continue;
      const stretch = reach / bulk[m];
      const corner = this.costOutside(point.with(coordinate, point[coordinate] + stretch * step));
      if (!Number.isFinite(corner)) return null;
      gains[m] = (corner - here) / stretch;
    }
    return this.overestimatorOf(here, gains);
  }

  private costOutside(point: Float64Array): number {
    try {
      return this.incumbent.context.recourse.solve(this.incumbent.plan, point).value;
    } catch (error) {
      if (error instanceof NumericalError) return Infinity;
      throw error;
    }
  }
}
