// The master with copies of the recourse. It takes any problem, integers included.
// A scenario waits without a copy until some plan of this master costs more there than the copies say.

import { allowedGap } from "../../numerics/tolerances";
import { type Finding, type SearchContext, worstFirst } from "../adversary/types";
import { Candidates } from "./candidates";
import { hasManyIntegers, isLargeMilp } from "./choose";
import type { Copy } from "./formulation";
import { ExtensiveProgram, type Solution } from "./program";
import { cleaned } from "./rows";
import type { StaticRows } from "./static";
import type { MasterAnswer, MasterForm, MasterRequest } from "./types";

/** A dive seldom comes closer to the optimum than this. */
const DIVING_GAP = 0.002;

export class ExtensiveMaster implements MasterForm {
  readonly scenariosPerIteration: number;
  readonly candidates: Candidates;
  readonly program: ExtensiveProgram;

  private readonly nx: number;
  private readonly isMilp: boolean;
  /** Newest first. Among equal costs that one comes first: it is what moved the plan. */
  private readonly scenarios: Float64Array[] = [];
  private readonly copies = new Map<Float64Array, Copy>();
  /** Those added since the last solve, in their order. */
  private fresh: Float64Array[] = [];
  private lastPlan: Float64Array | undefined;

  constructor(
    private readonly context: SearchContext,
    { byMembers = false, candidates = new Candidates(context.recourse) } = {},
  ) {
    const { firstStage, recourse, integer } = context.instance.problem;
    this.nx = firstStage.length;
    this.isMilp = integer.includes(1);
    this.scenariosPerIteration = recourse.length === 0 ? 8 : 4;
    this.program = new ExtensiveProgram(context, byMembers);
    this.candidates = candidates;
  }

  get bound(): number {
    return this.program.bound;
  }

  get pending(): Float64Array | null {
    return this.program.interrupted ?? this.candidates.best?.plan ?? null;
  }

  get statics(): StaticRows {
    return this.program.formulation.statics;
  }

  add(scenario: Float64Array): void {
    this.scenarios.unshift(scenario);
    this.fresh.push(scenario);
    this.program.write((draft) => this.statics.add(scenario, draft));
  }

  /** Gives these scenarios their copies now. The others so far wait. */
  startWith(scenarios: Float64Array[]): void {
    this.copyAll(scenarios);
    this.fresh = [];
  }

  async solve({ gap, cutoff }: MasterRequest): Promise<MasterAnswer> {
    const { program, candidates } = this;
    const isNew = this.fresh.length > 0;
    candidates.reprice(this.scenarios);
    // A plan from elsewhere tells which scenario matters most.
    const first = this.copies.size === 0 ? candidates.best?.known[0].scenario : undefined;
    const fresh = this.fresh.splice(0);
    this.copyAll(first ? [first] : fresh.slice(0, this.copiesAtOnce));
    if (program.interrupted) this.lastPlan = program.interrupted;
    program.interrupted = null;
    const isPromising = (): boolean => isNew && candidates.isNew && candidates.cost < cutoff;

    // The last integers often stay good after a new scenario, and an LP tells that far sooner than a MILP.
    if (program.hasTwin && this.lastPlan && (program.integers.length < this.nx || !isNew))
      await this.refine(this.lastPlan, gap);
    if (hasManyIntegers(this.context.instance) && isNew && !isPromising()) await this.searchNearby(gap, isPromising);
    const isEarly = program.hasTwin && isPromising();
    const ending = isEarly ? null : await this.close(gap);
    if (ending) return ending;
    this.lastPlan = candidates.best?.plan;
    return this.lastPlan ? candidates.propose(isEarly && !this.isWithin(gap)) : "undecided";
  }

  private get copiesAtOnce(): number {
    return this.context.instance.problem.recourse.length === 0 ? Infinity : this.isMilp ? 1 : 2;
  }

  private isWithin(gap: number): boolean {
    const { cost } = this.candidates;
    return cost - this.bound <= allowedGap(cost, gap);
  }

  /** Solves the whole program until the best plan is within `gap` of its bound, or nothing more can be done. */
  private async close(gap: number): Promise<"infeasible" | "unbounded" | null> {
    const { program, candidates } = this;
    for (let milpGap = gap / 2; !this.isWithin(gap); ) {
      await this.context.workspace.budget.breathe();
      const solution = program.solve(milpGap, candidates.best?.plan ?? this.lastPlan);
      if (solution === "unbounded" && this.copyAll(this.scenarios)) continue;
      if (solution === "infeasible" || solution === "unbounded") return solution;
      if (typeof solution === "string") break;
      const rowsBefore = program.rowCount;
      await this.take(solution, gap);
      if (program.rowCount > rowsBefore) continue;
      // Nothing is left to cut. Only a closer MILP solve can still help.
      if (!this.isMilp || milpGap === 0) break;
      milpGap = 0;
    }
    return null;
  }

  private async searchNearby(gap: number, isPromising: () => boolean): Promise<void> {
    const { program, candidates } = this;
    const relaxed = program.solveRelaxed();
    if (!relaxed || this.isWithin(gap)) return;
    const dived = gap >= DIVING_GAP && isLargeMilp(this.context.instance) ? program.solveByDiving() : null;
    if (dived) await this.take(dived, gap);
    if (isPromising() || this.isWithin(gap)) return;
    const solution = program.solveNear(relaxed.columns, gap / 2, candidates.best?.plan ?? this.lastPlan);
    if (solution) await this.take(solution, gap);
  }

  /** Where the integers are the whole plan, a large LP would only find what pricing it does, and lose its basis. */
  private async take(solution: Solution, gap: number): Promise<void> {
    const { program, context } = this;
    const isSettled = program.integers.length === this.nx && hasManyIntegers(context.instance);
    if (program.hasTwin && !isSettled) await this.refine(this.planOf(solution), gap);
    else this.assess(solution, gap);
  }

  /** Finds the best plan that shares this one's integers. */
  private async refine(plan: Float64Array, gap: number): Promise<void> {
    const { program } = this;
    for (let rowsBefore = -1; program.rowCount > rowsBefore; ) {
      await this.context.workspace.budget.breathe();
      const solution = program.solveFixed(plan);
      rowsBefore = program.rowCount;
      if (!solution) return;
      this.assess(solution, gap / 4);
      if (solution.value >= this.candidates.cost) return;
    }
  }

  private planOf({ columns }: Solution): Float64Array {
    return cleaned(this.context.instance, columns, this.nx);
  }

  /** Prices a solution's plan exactly. Where that costs more than the program says, it adds cuts, tangents or copies. */
  private assess(solution: Solution, gap: number): void {
    const { program, statics, copies } = this;
    const { recourse } = this.context;
    const { columns, value } = solution;
    const slack = allowedGap(value, gap) / 2;
    if (program.write((draft) => statics.separate(columns, draft, slack / 2))) return;

    const plan = this.planOf(solution);
    const costliest = statics.costliest(plan);
    const known: Finding[] = costliest ? [{ scenario: costliest, cost: recourse.solve(plan, costliest).value }] : [];
    const worstStatic = known[0]?.cost ?? -Infinity;
    program.write((draft) => {
      for (const scenario of this.scenarios) {
        const { value: cost, y } = recourse.solve(plan, scenario);
        const copy = copies.get(scenario);
        known.push({ scenario, cost });
        if (copy && Number.isFinite(cost) && Math.max(cost, worstStatic) > value + slack)
          program.formulation.tighten(copy, plan, y, columns, slack, draft);
      }
    });
    known.sort(worstFirst);
    const waiting = known.filter(
      ({ scenario, cost }) => scenario !== costliest && !copies.has(scenario) && cost > value + slack,
    );
    this.copyAll(waiting.slice(0, this.copiesAtOnce).map(({ scenario }) => scenario));
    if (known[0].cost < Infinity) this.candidates.offer({ plan, known });
  }

  /** Tells whether any of them had no copy yet. */
  private copyAll(scenarios: readonly Float64Array[]): boolean {
    const { program, copies } = this;
    const missing = scenarios.filter((scenario) => !copies.has(scenario));
    for (const scenario of missing)
      copies.set(
        scenario,
        program.write((draft) => program.formulation.addCopy(scenario, draft)),
      );
    return missing.length > 0;
  }
}
