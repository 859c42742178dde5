import { checkConvexAt } from "../../model/problem/convexity";
import { Stopped } from "../../numerics/budget";
import { sameVector } from "../../numerics/vector";
import type { SearchContext } from "../adversary/types";
import { BendersMaster, type NewtonStart } from "./benders";
import { Candidates } from "./candidates";
import { startsWithTree, suitsFirstPlan, suitsNewton, suitsTree } from "./choose";
import { ExtensiveMaster } from "./extensive";
import { firstPlan } from "./first-plan";
import { RacingMaster } from "./race";
import { TreeMaster } from "./tree";
import type { MasterForm, MasterRequest, Proposal } from "./types";

/** Without integers, copies need the fewest iterations. Past this many scenarios, their LP costs more than that saves. */
const MOST_COPIES = 40;

export interface MasterOptions {
  start?: NewtonStart;
  /** Holds rows without recourse by their members alone, so that `witnesses` explains the bound. */
  byMembers?: boolean;
  /** The numbers needed nothing but scaling. */
  isPlain?: boolean;
  /** Plans are searched before they are proven, so most need no close bound. */
  mayDraft?: boolean;
}

/** Problem (4): the best plan for the scenarios found so far, in whichever form suits the problem. */
export class Master {
  readonly scenarios: Float64Array[] = [];
  private form: MasterForm;
  private mayUseTree: boolean;
  private wantsFirstPlan: boolean;
  private readonly candidates: Candidates;
  private earlierBound = -Infinity;

  constructor(
    private readonly context: SearchContext,
    { start, byMembers, isPlain, mayDraft }: MasterOptions = {},
  ) {
    const candidates = new Candidates(context.recourse);
    this.candidates = candidates;
    this.wantsFirstPlan = !byMembers && suitsFirstPlan(context);
    const isSmall = suitsNewton(context, isPlain);
    this.mayUseTree = !isSmall && !byMembers && suitsTree(context);
    if (isSmall) this.form = new BendersMaster(context, start, mayDraft);
    else if (this.mayUseTree && startsWithTree(context.instance)) this.form = new RacingMaster(context, candidates);
    else this.form = new ExtensiveMaster(context, { byMembers, candidates });
  }

  /** A proven lower bound on the robust optimum. */
  get bound(): number {
    return Math.max(this.earlierBound, this.form.bound);
  }

  /** The scenarios, and the members behind any cuts that are kept by member. After `infeasible`, no plan serves them all. */
  get witnesses(): Float64Array[] {
    const members = this.form instanceof ExtensiveMaster ? this.form.statics.members : [];
    return members.length > 0 ? [...this.scenarios, ...distinct(members, this.scenarios)] : this.scenarios;
  }

  get pending(): Float64Array | null {
    return this.form.pending;
  }

  get scenariosPerIteration(): number {
    return this.form.scenariosPerIteration;
  }

  get start(): NewtonStart | undefined {
    return this.form instanceof BendersMaster ? this.form.start : undefined;
  }

  /** False when the scenario is there already. */
  add(scenario: Float64Array): boolean {
    if (this.scenarios.some((known) => sameVector(known, scenario))) return false;
    checkConvexAt(this.context.instance, scenario);
    this.scenarios.push(scenario);
    this.form.add(scenario);
    return true;
  }

  /** Says that the scenarios now in the master leave it no direction of endless gain. */
  ruleOutRays(): void {
    if (this.form instanceof ExtensiveMaster) this.form.program.hasNoRay = true;
  }

  async solve(request: MasterRequest): Promise<Proposal | "infeasible" | "unbounded"> {
    if (this.wantsFirstPlan && this.offerFirstPlan()) return this.candidates.propose(true);
    if (this.hasOutgrownCopies()) this.turnTo(new TreeMaster(this.context));
    const { form } = this;
    const answer = await form.solve(request);
    if (typeof answer !== "string") return answer;
    if (!(form instanceof ExtensiveMaster)) {
      if (answer === "infeasible" && form instanceof BendersMaster) return answer;
      return this.solveExtensive(request, false);
    }
    const { held, byMembers } = form.statics;
    if (answer === "infeasible" && held.size > 0 && !byMembers) return this.solveExtensive(request, true);
    if (answer === "undecided" || (answer === "unbounded" && form.program.hasNoRay))
      throw new Stopped("numerical limit");
    return answer;
  }

  /** Tells whether there is one that serves the scenarios so far. */
  private offerFirstPlan(): boolean {
    const { context, candidates, scenarios } = this;
    this.wantsFirstPlan = false;
    const plan = firstPlan(context, scenarios[0], (bound) => {
      this.earlierBound = bound;
    });
    if (plan)
      candidates.offer({
        plan,
        known: [{ scenario: scenarios[0], cost: context.recourse.solve(plan, scenarios[0]).value }],
      });
    candidates.reprice(scenarios);
    return Number.isFinite(candidates.cost);
  }

  /** The extensive form has the last word on every problem. */
  private solveExtensive(request: MasterRequest, byMembers: boolean): ReturnType<Master["solve"]> {
    this.mayUseTree = false;
    this.turnTo(new ExtensiveMaster(this.context, byMembers ? { byMembers } : { candidates: this.candidates }));
    return this.solve(request);
  }

  private hasOutgrownCopies(): boolean {
    return this.mayUseTree && this.form instanceof ExtensiveMaster && this.scenarios.length > MOST_COPIES;
  }

  private turnTo(form: MasterForm): void {
    this.earlierBound = this.bound;
    this.form = form;
    for (const scenario of this.scenarios) form.add(scenario);
  }
}

function distinct(members: Float64Array[], known: Float64Array[]): Iterable<Float64Array> {
  const byText = new Map(members.map((member) => [member.join(), member]));
  for (const scenario of known) byText.delete(scenario.join());
  return byText.values();
}
