// max over duals π and shares p of D(π) + Σ g(π)[name of m] · step[m] · p[m], as a MILP that HiGHS minimises negated.
// At a vertex of budgets H p ≤ h with H ≥ 0, a move is made in full (z), in part (f) or not at all. Each name's slope g
// is split by those cases, within its limits. The moves made in part gain λ · (h − H z), for the budgets' duals λ.
import type { Halfspace } from "../../../../model/sets/polytope/lifted";
import type { LpColumn } from "../../../../numerics/lp";
import { Draft } from "../../../master/draft";
import { hasWholeVertices } from "./budgets";
import { type RecourseDual, rowBetween, type Term } from "./recourse-dual";
import type { Move, Shares } from "./shares";
import type { SlopeLimits } from "./slope-limits";

/** One case of a move: its binary, and the product of that with the move's gain g · step. */
export interface Case {
  move: Move;
  binary: number;
  gain: number;
}

const BINARY: LpColumn = { lower: 0, upper: 1, integer: true };
const upTo = (upper: number, cost = 0): LpColumn => ({ lower: 0, upper, cost });

export class DualProgram extends Draft {
  /** Per move: the columns whose sum is its share, and the most that it can gain. */
  readonly shareColumns: number[][];
  private readonly mostGain: number[];
  private readonly full: Case[];
  private readonly partial: Case[];

  /** Its first columns are the dual's. */
  constructor({ columns, rows, slopes }: RecourseDual, { moves }: Shares, budgets: Halfspace[], limits: SlopeLimits) {
    super(0);
    this.append({ columns, rows, cones: [] });
    this.mostGain = moves.map(
      ({ coordinate, step }) => Math.abs(step) * (step > 0 ? limits.above : limits.below)[coordinate],
    );
    this.full = moves.map((move, m) => ({ move, ...this.addCase(this.mostGain[m], -1) }));
    this.partial = hasWholeVertices(budgets)
      ? []
      : moves.map((move, m) => ({ move, ...this.addCase(this.mostGain[m], 0) }));
    this.shareColumns = this.full.map(({ binary }, m) => [
      binary,
      ...(this.partial[m] ? [this.addColumn(upTo(1))] : []),
    ]);
    for (const { coefficients, limit } of budgets) this.between(-Infinity, this.usageOf(coefficients), limit);
    if (this.partial.length > 0) this.addPartialGain(budgets);

    const movesOfName = new Map<number, number[]>();
    for (const [m, { coordinate }] of moves.entries())
      movesOfName.set(coordinate, [...(movesOfName.get(coordinate) ?? []), m]);
    for (const [name, own] of movesOfName) {
      const cases = own.flatMap((m) => [this.full[m], ...this.partial.slice(m, m + 1)]);
      const unit = Math.abs(cases[0].move.step);
      const rest = this.addColumn({ lower: -Infinity, upper: Infinity });
      const anyCase = (value: number): Term[] => cases.map(({ binary }) => [binary, value]);
      const [above, below] = [unit * limits.above[name], unit * limits.below[name]];
      this.between(-Infinity, anyCase(1), 1);
      this.between(-Infinity, [[rest, 1], ...anyCase(above)], above);
      this.between(-Infinity, [[rest, -1], ...anyCase(below)], below);
      const slope = (slopes.get(name) ?? []).map(([column, value]): Term => [column, unit * value]);
      this.between(0, [...slope, [rest, -1], ...cases.map(({ gain, move }): Term => [gain, -unit / move.step])], 0);
    }
  }

  get cases(): Case[] {
    return [...this.full, ...this.partial];
  }

  get largestBigM(): number {
    return this.columns.reduce((most, { upper }) => (upper < Infinity ? Math.max(most, upper) : most), 0);
  }

  private addCase(most: number, cost: number): Omit<Case, "move"> {
    const [binary, gain] = [this.addColumn(BINARY), this.addColumn(upTo(most, cost))];
    this.underProduct(gain, most, binary);
    return { binary, gain };
  }

  private addPartialGain(budgets: Halfspace[]): void {
    const { full, partial, mostGain, shareColumns } = this;
    const ofDuals: Term[] = [];
    const tight: Term[] = [];
    const prices = partial.map((): Term[] => []);
    const mostPrice = new Float64Array(partial.length);
    for (const { coefficients, limit } of budgets) {
      const most = mostGain.reduce(
        (high, gain, m) => (coefficients[m] > 0 ? Math.max(high, gain / coefficients[m]) : high),
        0,
      );
      const { binary, gain: dual } = this.addCase(most, 0);
      this.between(0, [...this.usageOf(coefficients), [binary, -limit]], Infinity);
      tight.push([binary, -1]);
      ofDuals.push([dual, -limit]);
      for (const [m, weight] of coefficients.entries()) {
        if (weight === 0) continue;
        const product = this.addColumn(upTo(most));
        this.between(
          -Infinity,
          [
            [dual, 1],
            [full[m].binary, most],
            [product, -1],
          ],
          most,
        );
        ofDuals.push([product, weight]);
        prices[m].push([dual, weight]);
        mostPrice[m] += weight * most;
      }
    }
    for (const [m, { binary, gain }] of partial.entries()) {
      const [share, gained] = [shareColumns[m][1], this.addColumn(upTo(mostGain[m], -1))];
      this.underProduct(share, 1, binary);
      this.underProduct(gained, 1, gain);
      this.underProduct(gained, mostGain[m], share);
      this.between(-Infinity, [...prices[m], [gain, -1], [binary, mostPrice[m]]], mostPrice[m]);
      ofDuals.push([gained, 1]);
    }
    this.between(-Infinity, ofDuals, 0);
    this.between(-Infinity, [...partial.map(({ binary }): Term => [binary, 1]), ...tight], 0);
  }

  private usageOf(coefficients: Float64Array): Term[] {
    return this.shareColumns.flatMap((columns, m) => columns.map((column): Term => [column, coefficients[m]]));
  }

  /** column ≤ factor · other */
  private underProduct(column: number, factor: number, other: number): void {
    this.between(
      -Infinity,
      [
        [column, 1],
        [other, -factor],
      ],
      0,
    );
  }

  private between(lower: number, terms: Term[], upper: number): void {
    this.rows.push(rowBetween(lower, terms, upper));
  }
}
