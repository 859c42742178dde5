// The worst case as one MILP over the recourse's dual, on a box or a polyhedron of budgets.
// Its big-Ms are proven limits on the cost's slopes. Where there are none, or they are too loose, it is solved once
// with guessed limits, which finds scenarios and proves nothing.

import { clamp } from "../../../../numerics/matrix";
import { obstacleToRules } from "../conditions";
import type { Incumbent } from "../incumbent";
import type { Attempt, Proof, ProofMethod } from "../method";
import { ruleSettingOf } from "./affine-rule";
import { budgetsOf } from "./budgets";
import { DualSolver } from "./dual-solver";
import { GainLp } from "./gain-lp";
import { sharesOfPolytope } from "./outer";
import { dualOf, type RecourseDual } from "./recourse-dual";
import type { Shares } from "./shares";
import { guessedLimits, largestGain, lesserOf, RULE_GAIN, type SlopeLimits, slopeLimitsOf } from "./slope-limits";

/** HiGHS cannot resume a search, so each starts again with this many times the nodes. */
const GROWTH = 8;
/** Of the first search: its nodes times the number of duals, and the least and most nodes. */
const FIRST = { size: 5e5, least: 100, most: 2000 };
/** The limits are derived again once the gap has fallen to this share, since a rule's shrink with it. */
const OUTDATED = 1 / 4;
/** Over this gap, a rule's limits are too loose, so the MILP waits for the work so far to double a few times. */
const WIDE_GAP = 0.02;
const MOST_WAITS = 3;
const MOST_NODES = 2 ** 30;

export const dualMilp: ProofMethod = {
  name: "dual MILP",
  prepare(subject) {
    const { polytope, name } = subject.geometry;
    const obstacle = obstacleToRules(subject);
    if (obstacle || !polytope) return obstacle ?? `${name} is not a polytope`;
    if (!budgetsOf(sharesOfPolytope(polytope))) return "the polyhedron's constraints are not all budgets";
    return { prove: proveByDuals, isPartial: true, needsBound: true };
  },
};

function* proveByDuals(incumbent: Incumbent): Attempt {
  const setting = yield* ruleSettingOf(incumbent);
  const { shares } = setting.outer;
  if (shares.moves.some(({ step }) => step === 0)) return false;
  const dual = dualOf(setting.pattern.recourse);
  const gains = new GainLp(incumbent.context.workspace, dual);
  try {
    yield* new DualProof(incumbent, shares, dual, gains).run();
    return false;
  } finally {
    gains.dispose();
  }
}

class DualProof {
  constructor(
    private readonly incumbent: Incumbent,
    private readonly shares: Shares,
    private readonly dual: RecourseDual,
    private readonly gains: GainLp,
  ) {}

  *run(): Proof {
    const { incumbent, shares } = this;
    const plain = yield* this.gains.limits(shares);
    // A rule's limits grow with its gap, and are only worth their LP if they could be the lower ones.
    const isRuleTighter = (): boolean => RULE_GAIN * this.gap < largestGain(plain, shares);
    let solver = this.solverWith(plain);
    if (!solver) yield* this.awaitRule();
    for (let limitsGap = Infinity; ; solver = null) {
      if (!solver) {
        limitsGap = this.gap;
        const byRule = yield* slopeLimitsOf(incumbent, yield* ruleSettingOf(incumbent));
        solver = this.solverWith(byRule ? lesserOf(plain, byRule) : plain);
        if (!solver) return this.guess();
      }
      yield* solver.strengthen(this.gains);
      for (let nodes = this.firstNodes; ; nodes *= GROWTH) {
        yield;
        if (nodes > MOST_NODES || !this.branch(solver, nodes)) return;
        if (this.gap < OUTDATED * limitsGap && isRuleTighter()) break;
      }
    }
  }

  private solverWith(limits: SlopeLimits, proven = true): DualSolver | null {
    return DualSolver.create(this.incumbent, this.dual, this.shares, limits, proven);
  }

  private *awaitRule(): Proof {
    const { incumbent } = this;
    for (let k = 0; k < MOST_WAITS && this.gap > WIDE_GAP * Math.abs(incumbent.worst.cost); k++, yield) {
      incumbent.defer(incumbent.context.workspace.budget.work - incumbent.allowance.searchWork);
    }
  }

  private get firstNodes(): number {
    return Math.round(clamp(FIRST.size / this.dual.columns.length, FIRST.least, FIRST.most));
  }

  private get gap(): number {
    return this.incumbent.bound - this.incumbent.worst.cost;
  }

  /** Tells whether more nodes could improve the bound. Where these did not, the other methods go first. */
  private branch(solver: DualSolver, nodes: number): boolean {
    const { incumbent } = this;
    const { budget } = incumbent.context.workspace;
    const [before, bound] = [budget.work, incumbent.bound];
    const isOpen = solver.search(nodes);
    const next = GROWTH * (budget.work - before);
    if (incumbent.bound >= bound) incumbent.defer(next / 2);
    incumbent.expect(next);
    return isOpen;
  }

  private guess(): void {
    this.solverWith(guessedLimits(this.incumbent, this.shares), false)?.search(this.firstNodes);
  }
}
