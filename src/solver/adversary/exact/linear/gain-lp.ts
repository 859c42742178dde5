// The most that one move can gain, step · g(π), over the recourse's dual polyhedron or a part of it.
// Its own dual is a response to the move, which costs what it buys and what it takes of each constraint's slack.
import type { Workspace } from "../../../../numerics/engine";
import type { Lp, LpRow } from "../../../../numerics/lp";
import { FEASIBILITY, LP_FEASIBILITY, TIGHT } from "../../../../numerics/tolerances";
import type { Case } from "./dual-program";
import { type RecourseDual, rowBetween, type Term } from "./recourse-dual";
import type { Move, Shares } from "./shares";
import type { SlopeLimits } from "./slope-limits";

export class GainLp {
  private readonly lp: Lp;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;

  constructor(
    workspace: Workspace,
    private readonly dual: RecourseDual,
  ) {
    this.lower = Float64Array.from(dual.columns, ({ lower }) => lower);
    this.upper = Float64Array.from(dual.columns, ({ upper }) => upper);
    this.lp = workspace.createLp();
    this.lp.setOptions({ ...TIGHT, presolve: "off" });
    this.lp.addColumns(dual.columns);
    this.lp.addRows(dual.rows);
  }

  /**
   * Limits that hold in every scenario. They are finite if each move has a response that needs no slack, such as
   * buying the shortfall at a penalty. This comes before any `setPoint`.
   */
  *limits({ base, moves }: Shares): Generator<void, SlopeLimits> {
    const limits = { above: new Float64Array(base.length), below: new Float64Array(base.length) };
    for (const [coordinate, size] of new Map(moves.map(({ coordinate, step }) => [coordinate, Math.abs(step)]))) {
      for (const step of [size, -size]) {
        const most = Math.max(this.mostGain({ coordinate, step }) ?? Infinity, 0);
        if (most === Infinity) return { above: limits.above.fill(Infinity), below: limits.below.fill(Infinity) };
        (step > 0 ? limits.above : limits.below)[coordinate] = ((1 + FEASIBILITY) * most) / size;
      }
      yield;
    }
    return limits;
  }

  /** Takes a solution of the relaxed dual MILP, whose first columns are π. */
  setPoint(point: Float64Array): void {
    const { lower, upper } = this;
    for (let k = 1; k < upper.length; k++) if (lower[k] === 0) upper[k] = Math.max(point[k], 0) + 10 * LP_FEASIBILITY;
    this.lp.setColumnBounds(0, lower, upper);
  }

  /**
   * A lift-and-project cut (Balas, Ceria and Cornuéjols) that the point breaks by more than `depth`, if there is one.
   * A case's gain is that of z π, which is a dual solution of weight z and at most π.
   */
  cut({ move, binary, gain }: Case, point: Float64Array, depth: number): LpRow | null {
    const { lp, lower } = this;
    lp.setColumnBounds(0, [point[binary]], [point[binary]]);
    if ((this.mostGain(move) ?? Infinity) > point[gain] - depth) return null;
    const { colDual } = lp.solution();
    const strained = [...colDual.keys()].filter((k) => lower[k] === 0 && colDual[k] < -LP_FEASIBILITY / 1000);
    const terms: Term[] = [[gain, 1], [binary, colDual[0]], ...strained.map((k): Term => [k, colDual[k]])];
    return rowBetween(-Infinity, terms, 0);
  }

  dispose(): void {
    this.lp.dispose();
  }

  private mostGain({ coordinate, step }: Pick<Move, "coordinate" | "step">): number | null {
    const costs = new Float64Array(this.lower.length);
    for (const [k, value] of this.dual.slopes.get(coordinate) ?? []) costs[k] -= step * value;
    this.lp.setCosts(0, costs);
    return this.lp.solve() === "optimal" ? -this.lp.objective : null;
  }
}
