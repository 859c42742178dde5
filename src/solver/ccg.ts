// Column-and-constraint generation: the master proposes a plan, and an adversary looks for a scenario that refutes it.
import { Stopped } from "../numerics/budget";
import { allowedGap, GAP_SHARE, proofTarget, refutingCost } from "../numerics/tolerances";
import { companionsOf } from "./adversary/local/jumps";
import type { Query, SearchContext } from "./adversary/types";
import type { Bounds } from "./bounds";
import type { InOutStabilisation } from "./in-out";
import { InterimBounds } from "./interim";
import type { Master } from "./master";
import type { Proposal } from "./master/types";
import { price } from "./salvage";
import { usedShare, withShare } from "./share";
import type { Strategy } from "./strategy";

const LOOSEST_GAP = 0.02;
/** While the best plan lacks a search or a close bound, the master leaves this share of a limit for them. */
const RESERVE = 0.25;
/** The same for an integer master, while no plan has passed a search. */
const FIRST_RESERVE = 0.7;

export interface CcgRun {
  context: SearchContext;
  master: Master;
  strategy: Strategy;
  bounds: Bounds;
  stabilisation: InOutStabilisation;
  tolerance: number;
  maxIterations: number;
}

/** Algorithm 1. `unbounded` is about the master as it stands: the loop can go on once more scenarios are in it. */
export async function runCcg(run: CcgRun): Promise<"optimal" | "converged" | "infeasible" | "unbounded"> {
  const { context, master, strategy, bounds, stabilisation, tolerance, maxIterations } = run;
  const interim = strategy.provesLast && strategy.proofPlan && new InterimBounds(context, bounds, strategy.proofPlan);
  const tight = GAP_SHARE.master * tolerance;
  let isUnrefuted = false;
  for (let gap = Math.max(tight, LOOSEST_GAP); bounds.entries.length < maxIterations; ) {
    const missed = interim && (await interim.update(isUnrefuted));
    if (missed && master.add(missed.scenario)) gap = looseGap(bounds, tight);
    const proposal = await propose(run, gap, interim ? interim.isOwed : bounds.estimate === Infinity);
    if (typeof proposal === "string") return proposal;
    bounds.lower = Math.max(bounds.lower, master.bound);
    if (bounds.proven && interim && bounds.meets(bounds.upper)) {
      bounds.record(bounds.proven, "exact");
      return "optimal";
    }
    if (!proposal) continue;

    const { plan, known } = proposal;
    const query = queryFor(proposal, bounds.lower, tolerance);
    const couldBeLast = known[0].cost - bounds.lower <= allowedGap(known[0].cost, tight);
    const mustProve = bounds.entries.length + 1 === maxIterations;
    const { findings, bound, proof, by, stoppedBy } = await strategy.search(query, { couldBeLast, mustProve });
    const worst = findings[0]?.cost >= known[0].cost ? findings[0] : known[0];
    // A proof that was stopped is no search, unless one went before it.
    if (!stoppedBy || strategy.provesLast || bound < Infinity) bounds.record({ plan, worst, bound, proof }, by);
    if (bounds.meets(bounds.upper)) return "optimal";
    if (stoppedBy) throw new Stopped(stoppedBy);

    const refuting = findings.filter(({ cost }) => cost > query.threshold).slice(0, master.scenariosPerIteration);
    // A master takes its first new scenario in at once, and the others only if they refute it.
    if (refuting.length > 0) for (const member of companionsOf(context, query, refuting[0])) master.add(member);
    const added = refuting.filter((finding) => master.add(finding.scenario));
    isUnrefuted = added.length === 0;
    if (!isUnrefuted) {
      const between = await stabilisation.probe({ plan, worst, bound, proof });
      if (between) {
        bounds.offer(between);
        master.add(between.worst.scenario);
      }
      gap = looseGap(bounds, tight);
    } else if (couldBeLast && bounds.meets(worst.cost)) return "converged";
    else if (gap > tight) gap = tight;
    else if (!proposal.isEarly) throw new Stopped("numerical limit");
  }
  throw new Stopped("iteration limit");
}

/** There is no use in solving the master much closer than the bounds still are. */
function looseGap({ estimate, lower }: Bounds, tight: number): number {
  const open = (estimate - lower) / Math.abs(estimate);
  return Math.max(tight, open < 10 * LOOSEST_GAP ? open / 10 : LOOSEST_GAP);
}

/** The master's plan. If it runs into the reserve, the plan that it had in hand, or null. */
async function propose(
  { context, master, bounds, tolerance }: CcgRun,
  gap: number,
  needsReserve: boolean,
): Promise<Proposal | "infeasible" | "unbounded" | null> {
  const { budget } = context.workspace;
  const { estimate } = bounds;
  const request = { gap, cutoff: estimate - allowedGap(estimate, tolerance) };
  const left = 1 - usedShare(budget);
  // A search tree has plans long before it ends, and the first of them often fail in some scenario.
  const isFirst = estimate === Infinity && left > FIRST_RESERVE && context.instance.problem.integer.includes(1);
  const reserve = isFirst ? FIRST_RESERVE : RESERVE;
  if (!needsReserve || left <= reserve) return master.solve(request);
  const answer = await withShare(budget, 1 - reserve / left, () => master.solve(request));
  if (answer) return answer;
  const plan = master.pending;
  const known = plan && price(context.recourse, plan, master.scenarios);
  return known && Number.isFinite(known[0].cost) ? { plan, known, isEarly: true } : null;
}

function queryFor({ plan, known }: Proposal, lower: number, tolerance: number): Query {
  return { plan, known, threshold: refutingCost(known[0].cost, tolerance), target: proofTarget(lower, tolerance) };
}
