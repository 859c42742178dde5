// The dual MILP in HiGHS: rounds of cuts on its relaxation, and then branch and bound.
import { pointAt } from "../../../../model/sets/polytope/lifted";
import { Stopped } from "../../../../numerics/budget";
import type { Lp, LpRow } from "../../../../numerics/lp";
import { FEASIBILITY, LP_FEASIBILITY, TIGHT } from "../../../../numerics/tolerances";
import type { Incumbent } from "../incumbent";
import type { Proof } from "../method";
import { budgetsOf } from "./budgets";
import { DualProgram } from "./dual-program";
import type { GainLp } from "./gain-lp";
import type { RecourseDual } from "./recourse-dual";
import type { Move, Shares } from "./shares";
import { largestGain, type SlopeLimits } from "./slope-limits";
import { climbCost } from "./witnesses";

/** Beside the cost, a larger big-M would make HiGHS's bound unsafe. */
const MOST_GAIN = 1e4;
const MOST_ROUNDS = 30;
/** A cut must take off this share of the gap that is left. */
const DEPTH = 1e-4;

export class DualSolver {
  private readonly cuts: LpRow[] = [];

  /** Only if the limits are `proven` does it publish bounds. */
  private constructor(
    private readonly incumbent: Incumbent,
    private readonly shares: Shares,
    private readonly program: DualProgram,
    private readonly proven: boolean,
  ) {}

  /** Null where the limits are too loose. */
  static create(
    incumbent: Incumbent,
    dual: RecourseDual,
    shares: Shares,
    limits: SlopeLimits,
    proven: boolean,
  ): DualSolver | null {
    const budgets = budgetsOf(shares);
    const most = MOST_GAIN * Math.max(Math.abs(incumbent.worst.cost), 1);
    const program = budgets && largestGain(limits, shares) < most && new DualProgram(dual, shares, budgets, limits);
    return program && program.largestBigM <= most ? new DualSolver(incumbent, shares, program, proven) : null;
  }

  /** Big-Ms alone let a small fraction of a move gain in full. With these cuts, the tree is tens of times smaller. */
  *strengthen(gains: GainLp): Proof {
    const { incumbent, program } = this;
    const lp = this.load(false);
    try {
      for (let round = 0; round < MOST_ROUNDS && lp.solve() === "optimal" && this.publish(lp); round++) {
        const point = lp.solution().colValue;
        const depth = Math.max(DEPTH * (-lp.objective - incumbent.worst.cost), FEASIBILITY);
        const cuts: LpRow[] = [];
        gains.setPoint(point);
        for (const one of program.cases) {
          if (point[one.gain] <= depth || point[one.binary] >= 1 - FEASIBILITY) continue;
          const cut = gains.cut(one, point, depth);
          if (cut) cuts.push(cut);
          yield;
        }
        if (cuts.length === 0) return;
        lp.addRows(cuts);
        this.cuts.push(...cuts);
      }
    } finally {
      lp.dispose();
    }
  }

  /** Records the scenario that it finds. Tells whether more nodes could do better. */
  search(nodes: number): boolean {
    const { incumbent, shares, program } = this;
    const { scenario, cost } = incumbent.worst;
    const share = ({ coordinate, step }: Move): number => (scenario[coordinate] - shares.base[coordinate]) / step;
    const lp = this.load(true);
    try {
      lp.suggest(
        shares.moves.map((move) => Number(share(move) > 1 - FEASIBILITY)),
        program.shareColumns.map(([full]) => full),
      );
      lp.setOptions({ mip_rel_gap: 0, mip_abs_gap: (incumbent.cutoff - cost) / 2 });
      const status = lp.solve(nodes);
      if (status !== "optimal" && status !== "partial") return false;
      if (lp.hasSolution) {
        const { colValue } = lp.solution();
        const made = program.shareColumns.map(([full, part]) => Math.round(colValue[full]) + (colValue[part] ?? 0));
        climbCost(incumbent, pointAt(shares, made));
      }
      return this.publish(lp) && status === "partial";
    } catch (error) {
      // With partial moves the suggestion is completed by a MILP of its own, and the stop may have come within that.
      if (error instanceof Stopped && lp.wasStopped && program.cases.length === shares.moves.length) this.publish(lp);
      throw error;
    } finally {
      lp.dispose();
    }
  }

  /** The worst scenario known is one of the solutions, so a bound below its cost shows that HiGHS went wrong. */
  private publish(lp: Lp): boolean {
    const bound = -lp.bound + LP_FEASIBILITY * (1 + Math.abs(lp.bound));
    const isSound = this.proven && bound >= this.incumbent.worst.cost - FEASIBILITY * (1 + Math.abs(bound));
    if (isSound) this.incumbent.publish(bound);
    return isSound;
  }

  private load(isWhole: boolean): Lp {
    const { columns, rows } = this.program;
    const lp = this.incumbent.context.workspace.createLp();
    lp.setOptions(TIGHT);
    lp.addColumns(isWhole ? columns : columns.map((column) => ({ ...column, integer: false })));
    lp.addRows([...rows, ...this.cuts]);
    // Strong branching makes these trees several times smaller, and HiGHS's other efforts only slow them.
    lp.tune({ mip_pscost_minreliable: 8 });
    return lp;
  }
}
