// Branch-and-Benders-cut: the master in x alone, for continuous recourse. One tree lasts through all iterations, since
// a new scenario only adds cuts, and every node's bound stays true.
import { inOutPoint } from "../../../numerics/in-out";
import { clamp } from "../../../numerics/matrix";
import { allowedGap, GAP_SHARE, LP_FEASIBILITY, ROUNDING } from "../../../numerics/tolerances";
import { indices } from "../../../numerics/vector";
import type { SearchContext } from "../../adversary/types";
import { Candidates } from "../candidates";
import { cleaned } from "../rows";
import type { MasterAnswer, MasterForm, MasterRequest } from "../types";
import { BendersCuts, type Target } from "./cuts";
import { type Node, Search } from "./search";
import { withSwitchedRows } from "./switched-rows";

/** Further out than this, rounding would spoil a cut's offset. */
const FURTHEST = 1e4;
const MOST_NODES = 1e6;
/** A solution this near to whole is rounded and priced as a plan. */
const NEARLY_WHOLE = 1e-6;
const STILL = LP_FEASIBILITY / 10;
// Shares of the master's gap: by which a node may undercut the best plan and rest, and that perturbed costs may take.
const PRUNED_SHARE = 0.9;
const PERTURBED_SHARE = 0.1;

/** Cuts at a fractional point: the scenarios tried, the cuts kept, and the share of the open gap that one must close. */
const AT_NODE = { tries: 4, cuts: 2, depth: 0.1 };
const AT_ROOT = { tries: 8, cuts: 2, depth: 0.02 };
const WIDEST_GAP = 0.02;
const ROOT_STALLS = 10;

/** The work on one node. */
interface Visit {
  node: Node;
  rounds: number;
  /** The latest rounds that hardly raised its bound. */
  stalls: number;
  /** A trailing mean of its solutions. */
  centre?: Float64Array;
  /** It has given the best plan, whose continuous part is then taken all the way to its vertex. */
  isPolished?: boolean;
  isRefreshed?: boolean;
  /** The LP's solution at its last plan. */
  last?: Float64Array;
}

export class TreeMaster implements MasterForm {
  readonly scenariosPerIteration = 8;
  private readonly cuts: BendersCuts;
  private readonly search: Search;
  private readonly integers: number[];
  private readonly nx: number;
  /** The relative gap to which nodes are closed. */
  private readonly accuracy: number;
  private visit: Visit | undefined;
  private workAtAnswer = 0;

  constructor(
    private readonly context: SearchContext,
    readonly candidates = new Candidates(context.recourse),
  ) {
    const { firstStage, integer } = context.instance.problem;
    this.nx = firstStage.length;
    this.integers = indices(this.nx).filter((j) => integer[j]);
    this.accuracy = GAP_SHARE.master * context.tolerance;
    this.cuts = new BendersCuts(context, withSwitchedRows(context));
    this.search = new Search(this.cuts.lp, this.integers, context.instance);
  }

  get bound(): number {
    return this.search.bound < Infinity ? this.search.bound : -Infinity;
  }

  /** Those that were violated last come first. */
  get scenarios(): readonly Float64Array[] {
    return this.cuts.scenarios;
  }

  get pending(): Float64Array | null {
    return this.candidates.best?.plan ?? null;
  }

  add(scenario: Float64Array): void {
    this.cuts.add(scenario);
    if (this.visit) this.visit = { node: this.visit.node, rounds: 0, stalls: 0 };
  }

  /** `paused` once the job's work has reached `deadline`. */
  solve(request: MasterRequest): Promise<MasterAnswer>;
  solve(request: MasterRequest, deadline: number): Promise<MasterAnswer | "paused">;
  async solve({ gap, cutoff }: MasterRequest, deadline = Infinity): Promise<MasterAnswer | "paused"> {
    const { candidates, search } = this;
    const { budget } = this.context.workspace;
    // A better plan is shown to the adversary early, but not so often that the adversary does most of the work.
    const patience = 2 * budget.work - this.workAtAnswer;
    candidates.reprice(this.scenarios);
    for (;;) {
      await budget.breathe();
      const { cost } = candidates;
      const isWithin = cost - search.bound <= allowedGap(cost, Math.max(gap, this.accuracy));
      const isEarly = candidates.isNew && cost < cutoff && budget.work >= patience;
      if (cost < Infinity && (isWithin || isEarly) && !this.visit?.isPolished) {
        this.workAtAnswer = budget.work;
        return candidates.propose(!isWithin);
      }
      if (budget.work >= deadline) return "paused";
      const node = this.visit?.node ?? search.next();
      if (!node) return "infeasible";
      this.visit ??= { node, rounds: 0, stalls: 0 };
      if (search.size > MOST_NODES || !this.advance(this.visit)) return "undecided";
    }
  }

  /** A node with this bound needs no more work, as long as the best plan stands. */
  private get cutoff(): number {
    const { cost } = this.candidates;
    return cost - PRUNED_SHARE * allowedGap(cost, this.accuracy);
  }

  /** One LP solve at a node, and what follows from it. False when rounding or a ray leaves no way on. */
  private advance(visit: Visit): boolean {
    const { search, cuts } = this;
    const { node } = visit;
    if (node.bound < this.cutoff || visit.isPolished) {
      const status = cuts.lp.solve(visit.isPolished ? Infinity : this.cutoff);
      if (status === "failed") return false;
      const before = node.bound;
      node.bound = Math.max(before, status === "optimal" ? cuts.lp.bound : Infinity);
      if (node.bound < (visit.isPolished ? Infinity : this.cutoff)) {
        if (this.isFarOut) return this.cutRay();
        const isWhole = search.fractional(NEARLY_WHOLE).length === 0;
        visit.isPolished &&= isWhole;
        if (isWhole ? this.cutPlan(visit) : this.cutFraction(visit, node.bound - before)) return true;
      }
      visit.isPolished = false;
    }
    if (node.bound >= this.cutoff) search.shelve(node, this.cutoff);
    else if (!this.branch(node)) return this.refresh(visit);
    this.visit = undefined;
    return true;
  }

  private get isFarOut(): boolean {
    const { bound, x } = this.cuts.lp;
    return bound === -Infinity || x.some((value, j) => j < this.nx && Math.abs(value) > FURTHEST);
  }

  private branch(node: Node): boolean {
    const { search } = this;
    const clear = search.fractional(NEARLY_WHOLE);
    const fractional = clear.length > 0 ? clear : search.fractional(1000 * ROUNDING);
    if (fractional.length === 0) return false;
    if (!node.parent) this.cuts.lp.perturb(PERTURBED_SHARE * allowedGap(node.bound, this.accuracy));
    search.branch(node, fractional, this.cutoff);
    return true;
  }

  /** A plan that no cut reaches should have closed its node. It gets one more try, with nothing in the way. */
  private refresh(visit: Visit): boolean {
    if (visit.isRefreshed) return false;
    visit.isRefreshed = true;
    const { lp } = this.cuts;
    lp.perturb(Math.min(lp.loss, PERTURBED_SHARE * allowedGap(visit.node.bound, this.accuracy)));
    return true;
  }

  private target(slack: number): Target {
    const { lp } = this.cuts;
    return { x: lp.x.slice(0, this.nx), level: lp.objective + slack };
  }

  private cutRay(): boolean {
    const target = this.target(1);
    const point = target.x.map((value) => clamp(value, -FURTHEST / 10, FURTHEST / 10));
    return this.cuts.separate(point, target, Infinity, 1);
  }

  /** The LP's integers are whole. Tells whether the plan that they give was cut off. */
  private cutPlan(visit: Visit): boolean {
    const { candidates, cuts, nx } = this;
    const { instance } = this.context;
    const isMixed = this.integers.length < nx;
    const hasVertex = isMixed && instance.problem.quadratic.first.length === 0;
    const canPolish = hasVertex && this.integers.length > 0 && visit.rounds++ < 20 * nx;
    const target = this.target(allowedGap(cuts.lp.objective, canPolish ? 10 * LP_FEASIBILITY : this.accuracy) / 2);
    const plan = cleaned(instance, target.x, nx);
    // Cuts that are within the LP's tolerance leave its solution where it was, and would come again and again.
    const isStill = visit.last?.every((value, j) => Math.abs(value - cuts.lp.x[j]) <= STILL * (1 + Math.abs(value)));
    visit.last = cuts.lp.x.slice();
    // With a continuous part, a plan that is cut off is soon bettered, so its full cost is of no interest.
    const { known, isCut } = cuts.price(plan, target, isMixed && !isStill ? -Infinity : candidates.cost);
    if (known && cuts.admits(plan)) candidates.offer({ plan, known });
    visit.isPolished = canPolish && (visit.isPolished || candidates.best?.plan === plan);
    return isCut && !isStill;
  }

  /** One round at a node. At the root, rounds go on while they pay, at points that in-out stabilisation steadies. */
  private cutFraction(visit: Visit, gain: number): boolean {
    const { cuts, candidates } = this;
    const { objective } = cuts.lp;
    const isRoot = !visit.node.parent;
    const { tries, cuts: most, depth } = isRoot ? AT_ROOT : AT_NODE;
    const open = Math.min(candidates.cost - objective, WIDEST_GAP * Math.abs(objective));
    const slack = Math.max(allowedGap(objective, this.accuracy), depth * open);
    visit.stalls = gain < slack / 10 ? visit.stalls + 1 : 0;
    if (isRoot ? visit.stalls >= ROOT_STALLS : visit.rounds > 0) return false;
    visit.rounds++;
    const target = this.target(slack);
    if (isRoot) {
      visit.centre = (visit.centre ?? cuts.towardCore(target.x, 1)).map((value, j) => (value + target.x[j]) / 2);
      if (cuts.separate(inOutPoint(visit.centre, target.x), target, tries, most)) return true;
    }
    return cuts.separate(target.x, target, tries, most);
  }
}
