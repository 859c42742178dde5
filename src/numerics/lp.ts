import type { Highs, IndexSelection, Model, OptionValue } from "highs";
import { type Budget, Stopped } from "./budget";
import type { LpColumn, LpRow } from "./lp-types";
import { RECOURSE_FEASIBILITY } from "./tolerances";
import { indices } from "./vector";

export type { LpColumn, LpRow };

type Numbers = number[] | Float64Array;
type Indices = number[] | Int32Array;

/** `unbounded` also stands for HiGHS's "unbounded or infeasible". `partial`: the solve reached its step limit. */
export type LpStatus = "optimal" | "infeasible" | "unbounded" | "partial" | "failed";

// Work per (row + column + nonzero) for a call, a simplex iteration, an interior point iteration and a node: see `Limits.workLimit`.
const CALL_WORK = 0.05;
const SETUP_WORK = 2e-4;
const PIVOT_WORK = 1e-5;
const BARRIER_WORK = 1e-3;
const NODE_WORK = 1e-3;
const ROOT_NODES = 25;
/** From this size on, an LP may take long enough to be worth interrupting. */
const LONG_LP = 20_000;
/** Interior point iterations are counted from this size on: asking would slow every small solve. */
const LEAST_BARRIER = 5000;
const MAX_INT = 2 ** 31 - 1;
export const PRIMAL_SIMPLEX = 4;

// HiGHS's heuristics, restarts and cut pools take most of the time of an easy MILP, so they wait for a hard one.
const EASY_NODES = 2000;
const milpEffort = (full: boolean): Record<string, OptionValue> => ({
  mip_heuristic_run_feasibility_jump: full,
  mip_heuristic_run_rins: full,
  mip_heuristic_run_rens: full,
  mip_heuristic_run_root_reduced_cost: full,
  mip_allow_restart: full,
  mip_detect_symmetry: full,
  mip_allow_cut_separation_at_nodes: full,
  mip_pscost_minreliable: full ? 8 : 0,
  mip_pool_soft_limit: full ? 10_000 : 1,
});

// More slack in the rows only lowers a bound, and the recourse solve judges whatever plan comes of it.
const SLACK = { primal_feasibility_tolerance: RECOURSE_FEASIBILITY / 5 };
const LP_FALLBACKS: Record<string, OptionValue>[] = [{ simplex_strategy: PRIMAL_SIMPLEX }, { solver: "ipm" }, SLACK];
const MILP_FALLBACKS = [{ ...SLACK, mip_feasibility_tolerance: RECOURSE_FEASIBILITY / 5 }];

/** A minimised LP or MILP that stays alive in HiGHS, so that each solve starts from the last basis. */
export class Lp {
  columnCount = 0;
  rowCount = 0;
  /** For what this class does not cover. Changing the dimensions through it puts the counts above out of step. */
  readonly model: Model;
  /** The share of the usual work that a pivot counts as: less where each touches only a small part of the matrix. */
  pivotShare = 1;
  private nonzeros = 0;
  private readonly integers = new Set<number>();
  private wasLimited = false;
  private isHard = false;
  private isTuned = false;
  private hasOpenColumn = false;
  private suggestion: { indices: Indices; values: Numbers } | null = null;
  /** Whether the last solve was a MILP search cut short by the job's budget: it may still hold a bound or a solution. */
  wasStopped = false;

  constructor(
    highs: Highs,
    private readonly budget: Budget,
  ) {
    this.model = highs.createModel();
    this.setOptions({ output_flag: false, small_matrix_value: 1e-12 });
  }

  setOptions(options: Record<string, OptionValue>): void {
    this.model.options.set(options);
  }

  /** For a MILP whose best settings are known: the easy ones and these, however long it runs. Comes after its columns. */
  tune(options: Record<string, OptionValue>): void {
    this.setOptions(options);
    this.isTuned = true;
  }

  /** Returns the index of the first new column. */
  addColumns(columns: readonly LpColumn[]): number {
    const first = this.columnCount;
    if (columns.length === 0) return first;
    this.model.addVars(
      columns.map((column) => column.lower),
      columns.map((column) => column.upper),
    );
    this.columnCount += columns.length;
    this.hasOpenColumn ||= columns.some(({ lower, upper }) => upper - lower === Infinity);
    const added: IndexSelection = { kind: "range", from: first, to: this.columnCount - 1 };
    if (columns.some((column) => column.cost)) {
      this.model.changeColsCost(
        added,
        columns.map((column) => column.cost ?? 0),
      );
    }
    const types = Int32Array.from(columns, (column) => (column.integer ? 1 : 0));
    if (types.includes(1)) {
      if (this.integers.size === 0) this.setOptions(milpEffort(false));
      this.model.changeColsIntegrality(added, types);
      for (const [k, type] of types.entries()) if (type === 1) this.integers.add(first + k);
    }
    return first;
  }

  /** Adds a continuous column that has entries in existing rows. */
  addColumnWithEntries({ cost = 0, lower, upper }: LpColumn, rows: Indices, values: Numbers): void {
    this.model.addCol(cost, lower, upper, { indices: rows, values });
    this.columnCount++;
    this.nonzeros += values.length;
  }

  /** Returns the index of the first new row. A row names each column at most once. */
  addRows(rows: readonly LpRow[]): number {
    const first = this.rowCount;
    if (rows.length === 0) return first;
    const starts = new Int32Array(rows.length + 1);
    for (let i = 0; i < rows.length; i++) starts[i + 1] = starts[i] + rows[i].columns.length;
    const columns = new Int32Array(starts[rows.length]);
    const values = new Float64Array(starts[rows.length]);
    for (let i = 0; i < rows.length; i++) {
      columns.set(rows[i].columns, starts[i]);
      values.set(rows[i].values, starts[i]);
    }
    this.model.addRows({
      lower: Float64Array.from(rows, (row) => row.lower),
      upper: Float64Array.from(rows, (row) => row.upper),
      matrix: { format: "csr", numRows: rows.length, numCols: this.columnCount, starts, indices: columns, values },
    });
    this.rowCount += rows.length;
    this.nonzeros += values.length;
    return first;
  }

  /** Here and below, `at` is the first of a run of columns or rows, or a rising list of them. */
  setCosts(at: number | Indices, costs: Numbers): void {
    if (costs.length > 0) this.model.changeColsCost(select(at, costs.length), costs);
  }

  setColumnBounds(at: number | Indices, lower: Numbers, upper: Numbers): void {
    if (lower.length > 0) this.model.changeColsBounds(select(at, lower.length), lower, upper);
  }

  setRowBounds(at: number | Indices, lower: Numbers, upper: Numbers): void {
    if (lower.length > 0) this.model.changeRowsBounds(select(at, lower.length), lower, upper);
  }

  /** Values for some or all columns, which the next MILP solve tries to complete. */
  suggest(values: Numbers, columns: Indices = indices(values.length)): void {
    this.suggestion = { indices: columns, values };
  }

  /** Throws `Stopped` when the job's budget runs out. `steps` limits a MILP's nodes, or an LP's pivots. */
  solve(steps = MAX_INT): LpStatus {
    this.wasStopped = false;
    this.budget.check();
    if (this.integers.size === 0) return this.runWithFallbacks(steps, false);
    if (this.hasOpenColumn && this.relaxationIsUnbounded()) return "unbounded";
    if (this.suggestion) this.model.setSolution(this.suggestion);
    this.suggestion = null;
    if (this.isHard || this.isTuned || steps <= EASY_NODES) return this.runWithFallbacks(steps, true);

    const status = this.runWithFallbacks(EASY_NODES, true);
    if (status !== "partial" || Number(this.model.info.get("mip_node_count")) < EASY_NODES) return status;
    this.isHard = true;
    this.setOptions(milpEffort(true));
    if (this.hasSolution) this.model.setSolution({ colValue: this.solution().colValue });
    return this.runWithFallbacks(steps, true);
  }

  get objective(): number {
    return this.model.getObjectiveValue();
  }

  /** The proven lower bound of the last solve: for a MILP it holds also after an early stop. */
  get bound(): number {
    if (this.integers.size === 0) return this.objective;
    const bound = Number(this.model.info.get("mip_dual_bound"));
    // Stopped before its first node, HiGHS can report 0 in place of no bound.
    return this.wasStopped && bound === 0 ? -Infinity : bound;
  }

  get hasSolution(): boolean {
    return this.model.info.get("primal_solution_status") === 2;
  }

  /** `rowDual[i]` is the objective's rate of change with row i's binding bound; `colDual` likewise. */
  solution(): { colValue: Float64Array; rowValue: Float64Array; colDual: Float64Array; rowDual: Float64Array } {
    return this.model.getSolution();
  }

  dispose(): void {
    if (!this.model.disposed) this.model.dispose();
  }

  private get size(): number {
    return this.rowCount + this.columnCount + this.nonzeros;
  }

  /** HiGHS can call a MILP with an unbounded relaxation infeasible, or even optimal. So it is never given one. */
  private relaxationIsUnbounded(): boolean {
    this.setOptions({ solve_relaxation: true });
    try {
      const status = this.runWithFallbacks(MAX_INT, false);
      // Presolve does not always tell unbounded from infeasible.
      return (status === "infeasible" ? this.runAfresh(MAX_INT, false) : status) === "unbounded";
    } finally {
      this.setOptions({ solve_relaxation: false });
      this.model.clearSolver();
    }
  }

  /** A stale basis or presolve is the usual cause of a failure. After those come other algorithms, and more slack. */
  private runWithFallbacks(steps: number, isMilp: boolean): LpStatus {
    let status = this.run(steps, isMilp);
    // Where the simplex has failed on a large LP, it can stall for seconds the next time, in few pivots and so little work.
    if (status === "failed" && !isMilp && this.size >= LEAST_BARRIER && this.model.options.get("solver") !== "ipm") {
      status = this.runAfresh(steps, isMilp, { solver: "ipm" });
    }
    if (status === "failed") status = this.runAfresh(steps, isMilp);
    for (const options of isMilp ? MILP_FALLBACKS : LP_FALLBACKS) {
      if (status === "failed") status = this.runAfresh(steps, isMilp, options);
    }
    return status;
  }

  /** With no basis, and by default with presolve the other way. */
  private runAfresh(steps: number, isMilp: boolean, options?: Record<string, OptionValue>): LpStatus {
    const { model } = this;
    const changed = options ?? { presolve: model.options.get("presolve") === "off" ? "on" : "off" };
    const before = Object.fromEntries(Object.keys(changed).map((name) => [name, model.options.get(name)]));
    model.clearSolver();
    this.setOptions(changed);
    try {
      return this.run(steps, isMilp);
    } finally {
      this.setOptions(before);
    }
  }

  private run(steps: number, isMilp: boolean): LpStatus {
    const { budget, model, size } = this;
    const { timeLimit, workLimit, interrupted } = budget.limits;
    const affordable = (unit: number): number =>
      Math.min(MAX_INT, Math.ceil(Math.max(budget.workLeft, 0) / (unit * size)) + 1);
    const pivotWork = this.pivotShare * PIVOT_WORK;
    const pivotLimit = isMilp ? MAX_INT : steps;
    const isLimited = timeLimit !== undefined || workLimit !== undefined || pivotLimit < MAX_INT;
    if (isLimited || this.wasLimited) {
      model.zeroAllClocks();
      const seconds = Math.min(Math.max(budget.secondsLeft, 1e-3), MAX_INT);
      this.setOptions({
        time_limit: seconds,
        simplex_iteration_limit: Math.min(pivotLimit, affordable(pivotWork)),
        ipm_iteration_limit: affordable(BARRIER_WORK),
      });
    }
    this.wasLimited = isLimited;
    const nodesAffordable = affordable(NODE_WORK);
    if (isMilp) this.setOptions({ mip_max_nodes: Math.min(steps, nodesAffordable) });

    const code = this.runHighs(isMilp, isMilp || size > LONG_LP ? interrupted : undefined);
    const count = (name: string): number => Math.max(0, Number(model.info.get(name)));
    const nodes = isMilp && code !== null ? count("mip_node_count") + ROOT_NODES * (this.isHard ? 8 : 1) : 0;
    const pivots = code === null ? 0 : count("simplex_iteration_count");
    const barrierSteps = code === null || size < LEAST_BARRIER ? 0 : count("ipm_iteration_count");
    budget.spend(
      CALL_WORK + size * (SETUP_WORK + pivotWork * pivots + BARRIER_WORK * barrierSteps + NODE_WORK * nodes),
    );

    if (code === 6 || code === 7) return "optimal";
    if (code === 8) return "infeasible";
    if (code === 9 || code === 10) return "unbounded";
    const reason = budget.stopReason() ?? (code === 13 ? "time limit" : null);
    if (reason) {
      this.wasStopped = isMilp && code !== null;
      throw new Stopped(reason);
    }
    return code === 11 || code === 12 || code === 14 || code === 16 ? "partial" : "failed";
  }

  /** HiGHS's model status, or null after a solve error. */
  private runHighs(isMilp: boolean, interrupted?: () => boolean): number | null {
    try {
      if (!interrupted) return this.model.run().modelStatus;
      const poll = (event: { interrupt(): void }): undefined => void (interrupted() && event.interrupt());
      return this.model.run(isMilp ? { 6: poll } : { 1: poll, 2: poll }).modelStatus;
    } catch (error) {
      if (error instanceof Error && error.name === "HighsError") return null;
      throw error;
    }
  }
}

function select(at: number | Indices, count: number): IndexSelection {
  return typeof at === "number" ? { kind: "range", from: at, to: at + count - 1 } : { kind: "set", indices: at };
}
