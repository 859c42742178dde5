// The extensive master in HiGHS. A MILP has a twin without integrality, which keeps its basis from solve to solve.

import type { Instance } from "../../model/problem/types";
import { Stopped } from "../../numerics/budget";
import { InteriorPoint } from "../../numerics/interior";
import type { Lp, LpStatus } from "../../numerics/lp";
import { ABSOLUTE_GAP, FEASIBILITY, TIGHT } from "../../numerics/tolerances";
import { indices } from "../../numerics/vector";
import type { SearchContext } from "../adversary/types";
import { dive } from "./dive";
import { Draft } from "./draft";
import { Formulation } from "./formulation";
import { cleaned } from "./rows";

/** An unbounded program is cut within these boxes on x, in case rows that are not yet cut would bound it. */
const TRIAL_BOXES = [1e3, 1e6];
const BOX_ROUNDS = 200;
const MANY_CONES = 100;
const LARGE_LP = 2500;
const TRIAL_PIVOTS = 1000;
const INTERIOR_GAP = 1e-9;
const NEIGHBOURHOOD_NODES = 50;
const AGREEMENT = 1e-6;

export interface Solution {
  columns: Float64Array;
  value: number;
}

export class ExtensiveProgram {
  bound = -Infinity;
  /** The plan of a MILP that a limit has stopped. */
  interrupted: Float64Array | null = null;
  /** Set once the master itself is known to have no ray: an unbounded LP then only lacks tangents. */
  hasNoRay = false;
  readonly formulation: Formulation;
  /** The plan's. */
  readonly integers: number[];

  private readonly instance: Instance;
  private readonly whole: Lp;
  /** Null without integers, or with some in the recourse. */
  private readonly twin: Lp | null;
  /** All that has been written, but for tangents. */
  private readonly record = new Draft(0);
  /** For a program without integers, until it has failed once. */
  private interior: InteriorPoint | null;
  private prefersInterior = false;
  private rowsAtInterior = -1;

  constructor(context: SearchContext, byMembers: boolean) {
    const { instance, workspace } = context;
    const { firstStage, integer } = instance.problem;
    this.instance = instance;
    this.integers = indices(firstStage.length).filter((j) => integer[j]);
    this.whole = workspace.createLp();
    this.twin = this.integers.length > 0 && !integer.includes(1, firstStage.length) ? workspace.createLp() : null;
    this.whole.setOptions({ ...TIGHT, mip_abs_gap: ABSOLUTE_GAP / 4 });
    this.twin?.setOptions(TIGHT);
    this.interior = integer.includes(1) ? null : new InteriorPoint(workspace.budget);
    this.formulation = this.write((draft) => new Formulation(context, draft, byMembers));
  }

  get rowCount(): number {
    return this.whole.rowCount;
  }

  get hasTwin(): boolean {
    return this.twin !== null;
  }

  /** Adds what `writer` puts into a draft. */
  write<T>(writer: (draft: Draft) => T): T {
    const draft = new Draft(this.whole.columnCount);
    const result = writer(draft);
    const rows = draft.rows.concat(draft.tangents);
    this.record.append(draft);
    this.whole.addColumns(draft.columns);
    this.whole.addRows(rows);
    this.twin?.addColumns(draft.columns.map((column) => ({ ...column, integer: false })));
    this.twin?.addRows(rows);
    return result;
  }

  /** `hint` is a plan whose integers the MILP starts from. */
  solve(gap: number, hint?: Float64Array): Solution | Exclude<LpStatus, "optimal"> {
    return this.solveByInterior(gap) ?? this.solveByHighs(gap, hint);
  }

  /** Tangents of many cones take too many rounds, and a large LP's pivots each cost as much as its size. */
  private solveByInterior(gap: number): Solution | null {
    const { interior, whole, record } = this;
    if (!interior) return null;
    const { statics } = this.formulation;
    this.prefersInterior ||=
      record.cones.length + statics.conesNeeded >= MANY_CONES ||
      (whole.rowCount >= LARGE_LP && whole.solve(TRIAL_PIVOTS) === "partial");
    if (!this.prefersInterior) return null;
    this.write((draft) => statics.addCones(draft));
    // If its last answer was not good enough, the same program would only give it again.
    const isNew = record.rows.length > this.rowsAtInterior;
    const solution = isNew ? interior.solve(record, INTERIOR_GAP, Math.max(gap / 2, INTERIOR_GAP)) : null;
    this.rowsAtInterior = record.rows.length;
    if (solution) this.bound = Math.max(this.bound, solution.bound);
    else this.interior = null;
    return solution;
  }

  private solveByHighs(milpGap: number, hint?: Float64Array): Solution | Exclude<LpStatus, "optimal"> {
    const { whole } = this;
    whole.setOptions({ mip_rel_gap: milpGap });
    this.suggest(hint);
    const attempt = (): LpStatus => this.solveKeepingPlan(true, () => this.solveWithEnoughTangents(whole));
    let status = attempt();
    for (const size of this.formulation.statics.isLazy ? TRIAL_BOXES : []) {
      for (let round = 0; status === "unbounded" && round < BOX_ROUNDS && this.cutInBox(size); round++)
        status = attempt();
    }
    if (status === "infeasible") status = this.solveKeepingPlan(true, () => this.solveWithoutPresolve());
    if (status === "unbounded" && !this.isFeasible()) return "infeasible";
    if (status !== "optimal") return status;
    this.bound = Math.max(this.bound, whole.bound);
    return solutionOf(whole);
  }

  /** The twin's optimum with the integers of `plan`. */
  solveFixed(plan: Float64Array): Solution | null {
    const values = this.integers.map((j) => plan[j]);
    return this.solveTwin(values, values);
  }

  solveRelaxed(): Solution | null {
    const solution = this.solveTwin(...this.integerBounds());
    if (solution) this.bound = Math.max(this.bound, solution.value);
    return solution;
  }

  /** A solution with whole integers, by LPs alone. */
  solveByDiving(): Solution | null {
    return dive((lower, upper) => this.solveTwin(lower, upper), this.integers, this.integerBounds());
  }

  /**
   * A short search among the integers on which the relaxation differs from `plan`, or without one, is fractional:
   * RINS (Danna, Rothberg and Le Pape) and RENS (Berthold).
   */
  solveNear(relaxed: Float64Array, milpGap: number, plan?: Float64Array): Solution | null {
    const { whole, integers } = this;
    const [lower, upper] = this.integerBounds();
    const agreed = integers.map((j) => {
      const value = plan ? plan[j] : Math.round(relaxed[j]);
      return Math.abs(value - relaxed[j]) <= AGREEMENT ? value : undefined;
    });
    whole.setOptions({ mip_rel_gap: milpGap });
    whole.setColumnBounds(
      integers,
      agreed.map((value, k) => value ?? lower[k]),
      agreed.map((value, k) => value ?? upper[k]),
    );
    this.suggest(plan);
    try {
      const status = this.solveKeepingPlan(false, () => whole.solve(NEIGHBOURHOOD_NODES));
      return (status === "optimal" || status === "partial") && whole.hasSolution ? solutionOf(whole) : null;
    } finally {
      whole.setColumnBounds(integers, lower, upper);
    }
  }

  dispose(): void {
    this.whole.dispose();
    this.twin?.dispose();
  }

  private integerBounds(): [number[], number[]] {
    const { lower, upper } = this.instance;
    return [this.integers.map((j) => lower[j]), this.integers.map((j) => upper[j])];
  }

  private suggest(plan?: Float64Array): void {
    if (!plan || !this.twin) return;
    this.whole.suggest(
      this.integers.map((j) => plan[j]),
      this.integers,
    );
  }

  private solveTwin(lower: number[], upper: number[]): Solution | null {
    const { twin } = this;
    twin?.setColumnBounds(this.integers, lower, upper);
    return twin && this.solveWithEnoughTangents(twin) === "optimal" ? solutionOf(twin) : null;
  }

  /** Saves what a stopped MILP has reached. `isWhole`: it is the master itself, so its bound holds. */
  private solveKeepingPlan(isWhole: boolean, solve: () => LpStatus): LpStatus {
    const { whole } = this;
    try {
      return solve();
    } catch (error) {
      if (error instanceof Stopped && whole.wasStopped) {
        if (isWhole) this.bound = Math.max(this.bound, whole.bound);
        if (whole.hasSolution)
          this.interrupted = cleaned(this.instance, whole.solution().colValue, this.formulation.theta);
      }
      throw error;
    }
  }

  private solveWithEnoughTangents(lp: Lp): LpStatus {
    for (;;) {
      const status = lp.solve();
      if (status !== "unbounded" || !this.hasNoRay || !this.write((draft) => this.formulation.widen(draft)))
        return status;
    }
  }

  /** "Infeasible" ends the whole solve as proven, so it is confirmed without presolve's reductions. */
  private solveWithoutPresolve(): LpStatus {
    this.whole.model.clearSolver();
    this.whole.setOptions({ presolve: "off" });
    try {
      return this.solveWithEnoughTangents(this.whole);
    } finally {
      this.whole.setOptions({ presolve: "choose" });
    }
  }

  /** HiGHS may say "unbounded" of what is infeasible. */
  private isFeasible(): boolean {
    const costs = this.record.columns.map(({ cost = 0 }) => cost);
    this.whole.setCosts(0, new Float64Array(costs.length));
    try {
      return this.solveWithoutPresolve() !== "infeasible";
    } finally {
      this.whole.setCosts(0, costs);
    }
  }

  /** Tells whether an unbounded program got new cuts from its optimum within a box. */
  private cutInBox(size: number): boolean {
    const { whole, formulation, rowCount } = this;
    const [lower, upper] = [this.instance.lower, this.instance.upper].map((all) => all.slice(0, formulation.theta));
    whole.setColumnBounds(
      0,
      lower.map((bound, j) => Math.max(bound, Math.min(upper[j], 0) - size)),
      upper.map((bound, j) => Math.min(bound, Math.max(lower[j], 0) + size)),
    );
    try {
      if (this.solveWithEnoughTangents(whole) !== "optimal") return false;
      const { columns } = solutionOf(whole);
      this.write((draft) => formulation.statics.separate(columns, draft, FEASIBILITY * size, FEASIBILITY * size));
      return this.rowCount > rowCount;
    } finally {
      whole.setColumnBounds(0, lower, upper);
    }
  }
}

const solutionOf = (lp: Lp): Solution => ({ columns: lp.solution().colValue, value: lp.objective });
