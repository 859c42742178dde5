// Certification: assembly/certify checks what a solve claims, in the user's units. This gives it the claim and the
// recourse solves that it asks for, has big-Ms' bounds proven, and words what it finds.

import { userColumns, userCost } from "../../model/problem/units";
import { Stopped } from "../../numerics/budget";
import type { Workspace } from "../../numerics/engine";
import { NumericalError } from "../../numerics/errors";
import { type Request, runTask } from "../../numerics/task";
import { concat } from "../../numerics/vector";
import { Searcher } from "../adversary/local/multistart";
import { unpriced, uploadTable } from "../adversary/local/table";
import type { SearchContext } from "../adversary/types";
import type { Candidate } from "../bounds";
import type { Conditioned } from "../conditioning";
import { createResiduals, residualsOf } from "./residuals";
import type { Certificate, Claim, Fault, Solution } from "./types";
import { boundWithBigMs } from "./unrestricted-bound";

interface CertificateExports {
  certificateCreate(context: number, residuals: number, origin: number, ...costsAndIsDelicate: number[]): number;
  certificateCheckWorst(certificate: number, plan: number, worst: number, bound: number, isBorrowed: boolean): number;
  certificateCheckOthers(certificate: number, lower: number, known: number): number;
  certificateWeigh(certificate: number, lower: number): number;
  certificateJudge(certificate: number, claimed: number, lower: number): number;
}

/** By `Status` and `Flaw` in assembly/certify/certificate.ts, and the first fields of its `Certificate`. */
export const STATUSES = ["optimal", "converged", "infeasible", "limit"] as const;
const FLAWS = [null, "no recourse", "residual", "objective", "cost noise", "bound noise", "beaten bound"] as const;
const DOUBLES = { cost: 0, bound: 1, allowed: 2, error: 3 };
const WORDS = { scenario: 9, z: 10, binds: 11, point: 12, checked: 13 };

type Flaw = NonNullable<(typeof FLAWS)[number]>;
/** What is left of a lower bound, given the plan and the gap that is allowed, in the instance's units. */
type Prove = (claimed: number, solution: Solution | null, gap: number) => Promise<{ lower: number; fault?: Fault }>;

export function certify(conditioned: Conditioned, context: SearchContext, claim: Claim): Promise<Certificate> {
  const { core } = context.workspace;
  const { origin, costShift, costScale, costNoise = 0 } = context.instance;
  const searcher = new Searcher(context);
  const address = core
    .exports<CertificateExports>()
    .certificateCreate(
      searcher.address,
      createResiduals(core, conditioned),
      core.upload(origin),
      ...[costShift, costScale, costNoise, Number(conditioned.isDelicate)],
    );
  const check = new Certification(context.workspace, conditioned, address, searcher.evaluator.serve);
  return check.of(claim, (claimed, solution, gap) =>
    boundWithBigMs(conditioned, context, claim, claimed, solution, gap),
  );
}

/** One use of the `Certificate` at an address. `serve` answers its requests for recourse solves. */
export class Certification {
  private readonly exports: CertificateExports;

  constructor(
    private readonly workspace: Workspace,
    private readonly conditioned: Pick<Conditioned, "given" | "instance">,
    private readonly address: number,
    private readonly serve: (request: Request) => void,
  ) {
    this.exports = workspace.core.exports<CertificateExports>();
  }

  of(claim: Claim, prove?: Prove): Promise<Certificate> {
    const { budget } = this.workspace;
    const run = (): Promise<Certificate> => this.check(claim, prove);
    return budget.stopReason() || claim.status === "limit" ? budget.withGrace(run) : run();
  }

  private async check(claim: Claim, prove?: Prove): Promise<Certificate> {
    const { status, best } = claim;
    const nothing = { status: "limit", solution: null, lower: -Infinity, upper: Infinity } as const;
    if (status === "unbounded") return { ...nothing, status };
    const flaw = best && (await this.checkPlan(best, claim));
    if (flaw === "no recourse" || flaw === "residual" || flaw === "objective") {
      return { ...nothing, fault: this.residualFault(flaw) };
    }
    const solution = best && this.solutionOf(best);
    const cost = this.double("cost");
    const upper = Math.max(this.double("bound"), cost);
    if (flaw === "beaten bound") {
      const message = `a bound of ${this.shown(claim.lower)} is beaten by a plan of ${this.shown(cost)}`;
      return { ...nothing, solution, upper, fault: this.gapFault(message, solution) };
    }
    if (flaw) {
      const fault = this.gapFault("large terms of the objective nearly cancel", solution);
      return { ...nothing, solution: flaw === "cost noise" ? null : solution, fault };
    }

    const claimed = status === "infeasible" ? Infinity : Math.min(claim.lower, cost);
    const gap = this.double("allowed") / this.conditioned.instance.costScale;
    const { lower, fault } = (await prove?.(claimed, solution, gap)) ?? { lower: claimed };
    const judged = STATUSES[this.exports.certificateJudge(this.address, STATUSES.indexOf(status), lower)];
    const certificate = { status: judged, solution, lower: lower < Infinity ? lower : -Infinity, upper };
    if (judged !== "limit" || status === "limit") return certificate;
    const message = `the bounds stay at ${this.shown(lower)} and ${this.shown(status === "converged" ? cost : upper)}`;
    return { ...certificate, fault: fault ?? this.gapFault(message, solution) };
  }

  private async checkPlan({ plan, worst, bound, caveat }: Candidate, claim: Claim): Promise<Flaw | null> {
    const { workspace, exports, address, serve } = this;
    const { core, budget } = workspace;
    const n = worst.scenario.length;
    const [at, first] = [core.upload(plan), uploadTable(core, [worst], n)];
    const known = uploadTable(core, claim.scenarios.map(unpriced), n);
    const checkWorst = (): number =>
      exports.certificateCheckWorst(address, at, first, bound, caveat === "borrowed bound");
    try {
      await budget.unlimited(() => runTask(workspace, checkWorst, serve));
      await runTask(workspace, () => exports.certificateCheckOthers(address, claim.lower, known), serve);
    } catch (error) {
      if (error instanceof NumericalError) return this.withoutResponse(plan);
      if (!(error instanceof Stopped)) throw error;
    }
    return FLAWS[exports.certificateWeigh(address, claim.lower)];
  }

  /** The plan is all that is known of the point at fault. */
  private withoutResponse(plan: Float64Array): Flaw {
    const { instance } = this.conditioned;
    const z = concat(plan, new Float64Array(instance.problem.recourse.length));
    this.workspace.core.f64.set(userColumns(instance, z), this.word("point") / 8);
    return "no recourse";
  }

  private solutionOf(best: Candidate): Solution {
    const { core } = this.workspace;
    const { rows, recourse } = this.conditioned.given.problem;
    const binds = this.word("binds") / 4;
    return {
      ...best,
      worst: { scenario: core.read(this.word("scenario"), best.worst.scenario.length), cost: this.double("cost") },
      bound: this.double("bound"),
      y: core.read(this.word("z") + 8 * best.plan.length, recourse.length),
      binds: core.i32.slice(binds, binds + rows.count),
    };
  }

  private residualFault(flaw: Flaw): Fault {
    const { core } = this.workspace;
    const { integer, uncertain } = this.conditioned.given.problem;
    const point = core.read(this.word("point"), integer.length);
    const fault = (message: string): Fault => ({ kind: "residual", message, point });
    if (flaw === "no recourse") return fault("the best plan has no sound recourse in a scenario of the set");
    if (flaw === "objective") return fault(`the objective is off by ${this.double("error").toPrecision(3)}`);
    const { bounds, rows } = residualsOf(
      core,
      this.conditioned,
      point,
      core.read(this.word("checked"), uncertain.length),
    );
    return fault(bounds[0] ?? `${rows[0].label} is missed by ${rows[0].by.toPrecision(3)}`);
  }

  private gapFault(message: string, solution: Solution | null): Fault {
    const point = solution ? userColumns(this.conditioned.instance, concat(solution.plan, solution.y)) : undefined;
    return { kind: "gap", message, point, allowedGap: this.double("allowed") };
  }

  private shown(cost: number): number {
    const { instance } = this.conditioned;
    return instance.problem.sense * userCost(instance, cost);
  }

  private double(field: keyof typeof DOUBLES): number {
    return this.workspace.core.f64[this.address / 8 + DOUBLES[field]];
  }

  private word(field: keyof typeof WORDS): number {
    return this.workspace.core.i32[this.address / 4 + WORDS[field]];
  }
}
