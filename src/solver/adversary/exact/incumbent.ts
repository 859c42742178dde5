import { proofCutoff } from "../../../numerics/tolerances";
import { sameVector } from "../../../numerics/vector";
import type { Slopes } from "../../recourse/types";
import { supportAscent } from "../support-ascent";
import type { Finding, Query, SearchContext, Verdict } from "../types";
import { Allowance } from "./allowance";

const KEPT = 8;
const MAX_MARGIN_STEPS = 10;

/** The worst scenarios that an exact method has met for one plan, and the lowest bound that it has proven. */
export class Incumbent {
  readonly plan: Float64Array;
  readonly allowance: Allowance;
  /** The method that is taking a step, its latest forecast, and the work that it is charged with. The race sets and reads them. */
  turn: { name?: string; forecast: number; clock: number } = { forecast: 0, clock: 0 };
  private published: { bound: number; proof?: string } = { bound: Infinity };
  private readonly target: number;
  private readonly findings: Finding[];
  /** The highest proven bound among the parts of the set that were pruned. */
  private prunedBound = -Infinity;

  constructor(
    readonly context: SearchContext,
    query: Query,
    /** The work that the proof may take. */
    effort?: number,
  ) {
    this.allowance = new Allowance(context.workspace.budget, effort);
    this.target = query.target ?? -Infinity;
    this.plan = query.plan;
    this.findings = query.known.slice(0, 1);
  }

  get worst(): Finding {
    return this.findings[0];
  }

  get hasNoRecourse(): boolean {
    return this.worst.cost === Infinity;
  }

  /** A part of the set whose cost is proven not to exceed this needs no closer look. */
  get cutoff(): number {
    const { cost } = this.worst;
    return proofCutoff(cost, this.target, this.context.tolerance);
  }

  /** The lowest proven bound on the whole set. */
  get bound(): number {
    return Math.max(this.published.bound, this.worst.cost);
  }

  /** Takes a proven bound on the whole set, however loose. It says too that every member has a recourse. */
  publish(bound: number): void {
    if (bound < this.published.bound) this.published = { bound, proof: this.turn.name };
  }

  /** Takes a forecast of the work that the running method still needs to close the gap. */
  expect(work: number): void {
    this.turn.forecast = work;
  }

  /** Lets the other methods do this much more work before the running one's next step. */
  defer(work: number): void {
    this.turn.clock += work;
  }

  /** Solves the recourse at a member of the set. */
  visit(scenario: Float64Array): number {
    const cost = this.context.recourse.solve(this.plan, scenario).value;
    this.record(scenario, cost);
    return cost;
  }

  record(scenario: Float64Array, cost: number): void {
    const { findings } = this;
    if (findings.length === KEPT && cost <= findings[KEPT - 1].cost) return;
    if (findings.some((finding) => sameVector(finding.scenario, scenario))) return;
    const at = findings.findIndex((finding) => finding.cost < cost);
    findings.splice(at < 0 ? findings.length : at, 0, { scenario: scenario.slice(), cost });
    findings.length = Math.min(findings.length, KEPT);
  }

  /** Whether a part of the set with this proven bound can be pruned. If so, the verdict accounts for it. */
  prunes(bound: number): boolean {
    if (!(bound <= this.cutoff)) return false;
    this.prunedBound = Math.max(this.prunedBound, bound);
    return true;
  }

  /** `complete`: every part of the set was visited or pruned. */
  verdict(complete: boolean): Verdict {
    const { findings, bound, published } = this;
    const ofParts = complete ? Math.max(this.worst.cost, this.prunedBound) : Infinity;
    return complete && ofParts <= bound
      ? { findings, bound: ofParts, proof: this.turn.name }
      : { findings, bound, proof: published.proof };
  }

  /** Moves from a scenario with no recourse to a more violated one, which cuts off more plans. */
  deepen(): void {
    const { recourse, oracle } = this.context;
    const margin = (scenario: Float64Array): Slopes => recourse.margin(this.plan, scenario);
    const deepest = supportAscent(oracle, margin, this.worst.scenario, MAX_MARGIN_STEPS);
    this.findings[0] = { scenario: deepest, cost: Infinity };
  }
}
