// For integer recourse with ξ only in the objective, where CCG's master would hold a hard MILP per scenario.
// Here no MILP ever holds more than one scenario. Letting the plan wait for the scenario gives the bound
//   max over ξ of min over (x, y) of cost(x, y, ξ),
// which cutting planes compute, and which is exact once x is fixed. Branching on x closes the rest.
import { Envelope, type Peak, type Plane } from "../adversary/exact/envelope";
import { allowedGap } from "../adversary/gap";
import type { SearchContext } from "../adversary/types";
import { analyse } from "../problem/structure";
import { Stopped } from "../runtime/budget";
import { concat, indices } from "../runtime/vector";
import type { CcgRun } from "./loop";
import { OneScenario, type PlanBounds } from "./one-scenario";

interface Node extends PlanBounds {
  bound: number;
  /** The scenario that gave the bound. */
  scenario: Float64Array;
}

/** Branch once the node's own bounds are this close, as a share of their distance from the incumbent. */
const CLOSE_ENOUGH = 0.2;
/** The share of the tolerance within which a plan's worst case is pinned down. */
const PLAN_SHARE = 0.1;

export function suitsBranchAndPrice({ instance }: SearchContext): boolean {
  const { firstStage, integer, quadratic } = instance.problem;
  const { integerRecourse, staticRows } = analyse(instance);
  const isBoundedInteger = (j: number): boolean => integer[j] === 1 && instance.upper[j] - instance.lower[j] < Infinity;
  const isLinear = quadratic.first.length === 0;
  return integerRecourse && isLinear && staticRows.length === 0 && indices(firstStage.length).every(isBoundedInteger);
}

export function branchAndPrice(context: SearchContext, run: CcgRun): Promise<"optimal" | "infeasible" | "unbounded"> {
  return new Search(context, run).solve();
}

class Search {
  private readonly nx: number;
  private readonly envelope: Envelope;
  private readonly oracle: OneScenario;
  private readonly seen = new Set<string>();
  private readonly tried = new Set<string>();
  /** The lowest bound among the nodes that were closed. */
  private closedBound = Infinity;

  constructor(
    private readonly context: SearchContext,
    private readonly run: CcgRun,
  ) {
    this.nx = context.instance.problem.firstStage.length;
    this.envelope = new Envelope(context);
    this.oracle = new OneScenario(context);
  }

  async solve(): Promise<"optimal" | "infeasible" | "unbounded"> {
    const { instance, oracle } = this.context;
    const { ledger } = this.run;
    const [lower, upper] = [instance.lower.slice(0, this.nx), instance.upper.slice(0, this.nx)];
    const root: Node = { lower, upper, bound: -Infinity, scenario: oracle.set.nominal };
    const first = this.price(root, root.scenario);
    if (first === "unbounded" || first === "infeasible") return first;

    const open = [root];
    const raiseLower = (): void => {
      ledger.lower = open.reduce((least, node) => Math.min(least, node.bound), this.closedBound);
    };
    try {
      raiseLower();
      await this.tryPlan(first.z.slice(0, this.nx), root.scenario);
      while (open.length > 0 && !ledger.meets(ledger.upper)) {
        const node = open.reduce((a, b) => (b.bound < a.bound ? b : a));
        const children = await this.explore(node);
        open.splice(open.indexOf(node), 1, ...children);
        if (children.length === 0) this.closedBound = Math.min(this.closedBound, node.bound);
        raiseLower();
      }
    } finally {
      raiseLower();
    }
    if (!ledger.meets(ledger.upper) || !ledger.proven) throw new Stopped("numerical limit");
    ledger.record(ledger.proven, "exact");
    return "optimal";
  }

  /** A node whose bound reaches this holds no plan that is better by more than the tolerance. */
  private get cutoff(): number {
    const { upper } = this.run.ledger;
    return upper - 0.9 * allowedGap(upper, this.context.tolerance);
  }

  private async explore(node: Node): Promise<Node[]> {
    const isInside = ({ z }: Plane): boolean => node.lower.every((low, j) => low <= z[j] && z[j] <= node.upper[j]);
    if (!this.envelope.planes.some(isInside)) this.price(node, node.scenario);
    while (node.bound < this.cutoff) {
      await this.context.workspace.budget.breathe();
      const peak = this.envelope.peak(this.accuracy(node.bound), isInside);
      const isSettled = peak.bound - node.bound <= CLOSE_ENOUGH * (this.cutoff - node.bound);
      if (!isSettled && this.improves(node, peak)) continue;

      for (const plan of this.roundings(peak)) await this.tryPlan(plan, peak.scenario);
      if (node.bound >= this.cutoff) break;
      const children = this.branch(node, peak);
      if (children.length > 0 || !this.improves(node, peak)) return children;
    }
    return [];
  }

  /** Prices the node at the envelope's peak, and tells whether that gave a new plane or closed the node. */
  private improves(node: Node, peak: Peak): boolean {
    const planes = this.envelope.planes.length;
    this.price(node, peak.scenario);
    return this.envelope.planes.length > planes || node.bound >= this.cutoff;
  }

  private price(node: Node, scenario: Float64Array): ReturnType<OneScenario["solve"]> {
    const answer = this.oracle.solve(node, scenario);
    if (answer === "unbounded" && node.bound > -Infinity) throw new Stopped("numerical limit");
    if (answer === "infeasible") node.bound = Infinity;
    if (typeof answer === "string") return answer;
    if (answer.bound > node.bound) Object.assign(node, { bound: answer.bound, scenario });
    this.remember(answer.z);
    return answer;
  }

  private remember(z: Float64Array): boolean {
    const key = z.join();
    if (this.seen.has(key)) return false;
    this.seen.add(key);
    this.envelope.add(z);
    return true;
  }

  private accuracy(cost: number): number {
    return PLAN_SHARE * allowedGap(cost, this.context.tolerance);
  }

  private meanPlan({ mixture }: Peak): number[] {
    return indices(this.nx).map((j) => mixture.reduce((sum, { plane, weight }) => sum + weight * plane.z[j], 0));
  }

  private roundings(peak: Peak): Float64Array[] {
    const heaviest = peak.mixture.reduce((a, b) => (b.weight > a.weight ? b : a)).plane.z.slice(0, this.nx);
    const mean = this.meanPlan(peak);
    return [Float64Array.from(mean, Math.round), heaviest];
  }

  /** Splits on the variable that the mixture's plans disagree on most. */
  private branch(node: Node, peak: Peak): Node[] {
    const mean = this.meanPlan(peak);
    const spread = mean.map((centre, j) =>
      peak.mixture.reduce((sum, { plane, weight }) => sum + weight * Math.abs(plane.z[j] - centre), 0),
    );
    const j = spread.indexOf(Math.max(...spread));
    if (!(spread[j] > 1e-9)) return [];
    const at = Math.min(Math.floor(mean[j]), node.upper[j] - 1);
    const children = [
      { ...node, upper: node.upper.with(j, at) },
      { ...node, lower: node.lower.with(j, at + 1) },
    ];
    // A response found for one plan often serves its neighbour too.
    for (const { plane } of peak.mixture) {
      for (const value of [at, at + 1]) {
        const z = plane.z.with(j, value);
        if (this.oracle.admits(z)) this.remember(z);
      }
    }
    return children;
  }

  /** Finds the plan's worst case by cutting planes, but stops once that cannot beat the incumbent. */
  private async tryPlan(plan: Float64Array, start: Float64Array): Promise<void> {
    const { ledger, master, maxIterations } = this.run;
    const key = plan.join();
    if (this.tried.has(key) || !this.oracle.admitsPlan(plan)) return;
    this.tried.add(key);
    const isOwn = ({ z }: Plane): boolean => plan.every((value, j) => z[j] === value);
    let worst = { scenario: start, cost: -Infinity };
    for (let scenario = start; ; ) {
      await this.context.workspace.budget.breathe();
      const { value, y } = this.context.recourse.solve(plan, scenario);
      if (value === -Infinity) throw new Stopped("numerical limit");
      if (value >= ledger.upper) return;
      if (value > worst.cost) worst = { scenario, cost: value };
      const isNew = this.remember(concat(plan, y));
      const peak = this.envelope.peak(this.accuracy(value) / 2, isOwn);
      if (peak.bound - worst.cost <= this.accuracy(worst.cost) || (!isNew && scenario !== start)) {
        master.add(worst.scenario);
        ledger.record({ plan, worst, bound: Math.max(peak.bound, worst.cost) }, "exact");
        if (ledger.entries.length >= maxIterations && !ledger.meets(ledger.upper)) throw new Stopped("iteration limit");
        return;
      }
      scenario = peak.scenario;
    }
  }
}
