// The master in x alone, for a small continuous first stage with quadratic recourse. See assembly/master/benders.ts.

import type { Instance } from "../../model/problem/types";
import { rescaledColumns } from "../../model/problem/units";
import type { Core } from "../../numerics/core";
import { runTask } from "../../numerics/task";
import { GAP_SHARE } from "../../numerics/tolerances";
import { SCENARIOS_PER_ITERATION } from "../../portable/limits";
import { type SearchContext, worstFirst } from "../adversary/types";
import { Evaluator } from "../recourse/evaluator";
import type { MasterAnswer, MasterForm, MasterRequest } from "./types";

interface MasterExports {
  masterCreate(evaluator: number, plan: number, curvature: number, mayDraft: boolean): number;
  masterAdd(master: number, scenario: number): void;
  masterSolve(master: number, accuracy: number, rounds: number): number;
  masterStatus(): number;
  masterBound(master: number): number;
  masterPlan(master: number): number;
  masterIsAdmissible(master: number): number;
  masterIsDraft(master: number): number;
  masterCurvature(master: number): number;
  masterCost(master: number, scenario: number): number;
}

/** What lets a later solve of a similar problem begin where a master ended. */
export interface NewtonStart {
  plan: Float64Array;
  curvature: Float64Array | null;
}

/** Of the master at this address, whose plan has `n` variables. */
export function startAt(core: Core, master: number, n: number): NewtonStart {
  const { masterPlan, masterCurvature } = core.exports<MasterExports>();
  const curvature = masterCurvature(master);
  return { plan: core.read(masterPlan(master), n), curvature: curvature ? core.read(curvature, n * n) : null };
}

/** The same start for an instance in other units. */
export function rescaledStart({ plan, curvature }: NewtonStart, from: Instance, to: Instance): NewtonStart {
  const n = plan.length;
  const ratio = plan.map((_, j) => to.columnScale[j] / from.columnScale[j]);
  const costRatio = from.costScale / to.costScale;
  return {
    plan: rescaledColumns(plan, from, to),
    curvature: curvature?.map((value, k) => value * costRatio * ratio[k % n] * ratio[Math.floor(k / n)]) ?? null,
  };
}

/** After these, another form of the master is the better bet. */
export const MAX_ROUNDS = 30;
/** Of assembly/qp/status.ts. */
const [OPTIMAL, INFEASIBLE] = [0, 1];

export class BendersMaster implements MasterForm {
  readonly scenariosPerIteration = SCENARIOS_PER_ITERATION;
  private readonly core: Core;
  private readonly exports: MasterExports;
  private readonly evaluator: Evaluator;
  private readonly address: number;
  private readonly n: number;
  private readonly scenarios: Float64Array[] = [];

  constructor(
    private readonly context: SearchContext,
    start?: NewtonStart,
    mayDraft = false,
  ) {
    const { instance, workspace, recourse } = context;
    const { core } = workspace;
    this.core = core;
    this.exports = core.exports<MasterExports>();
    this.n = instance.problem.firstStage.length;
    this.evaluator = new Evaluator(recourse, workspace);
    const plan = core.upload(start?.plan ?? new Float64Array(this.n));
    this.address = this.exports.masterCreate(
      this.evaluator.address,
      plan,
      start?.curvature ? core.upload(start.curvature) : 0,
      mayDraft,
    );
  }

  get bound(): number {
    return this.exports.masterBound(this.address);
  }

  get pending(): Float64Array | null {
    return this.exports.masterIsAdmissible(this.address) ? this.plan : null;
  }

  get start(): NewtonStart {
    return startAt(this.core, this.address, this.n);
  }

  add(scenario: Float64Array): void {
    this.scenarios.push(scenario);
    this.exports.masterAdd(this.address, this.core.upload(scenario));
  }

  async solve({ gap }: MasterRequest): Promise<MasterAnswer> {
    const { exports, address, context } = this;
    // Newton's last steps are cheap, so a loose answer would save less than searching it again costs.
    const accuracy = Math.min(gap, GAP_SHARE.master * context.tolerance);
    await runTask(context.workspace, () => exports.masterSolve(address, accuracy, MAX_ROUNDS), this.evaluator.serve);
    const status = exports.masterStatus();
    if (status !== OPTIMAL) return status === INFEASIBLE ? "infeasible" : "undecided";
    const known = this.scenarios
      .map((scenario, s) => ({ scenario, cost: exports.masterCost(address, s) }))
      .filter(({ cost }) => !Number.isNaN(cost));
    return {
      plan: this.plan,
      // Among equal costs the newest scenario comes first: it is what moved the plan.
      known: known.reverse().sort(worstFirst),
      isEarly: exports.masterIsDraft(address) ? true : undefined,
    };
  }

  private get plan(): Float64Array {
    return this.core.read(this.exports.masterPlan(this.address), this.n);
  }
}
