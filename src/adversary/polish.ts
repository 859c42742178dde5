// Turns scenarios that some search has proposed into findings, by exact solves and exact local ascent.
import { sameVector } from "../runtime/vector";
import { defaultStarts } from "./ascent/explore";
import { Hunt } from "./ascent/hunt";
import type { Finding, Query, SearchContext } from "./types";

export interface PolishOptions {
  /** The most climbs on the cost from the starts, and again from the known scenarios. */
  climbs?: number;
  /** Members that are suspected to leave no recourse, the likeliest first. */
  risky?: readonly Float64Array[];
}

const DEFAULT_CLIMBS = 8;
const FIRST_RISKY = 3;
const KEPT_FINDINGS = 32;
/** A long list is left once the plan is refuted and this many more points have been tried. */
const BATCH = 256;

/**
 * Solves at each start, which must be a member, and climbs from the best ones and from the known scenarios until the
 * plan is refuted. If it is not, climbs the margin too. The findings are in the order of `Verdict.findings`.
 */
export async function polish(
  context: SearchContext,
  query: Query,
  starts: readonly Float64Array[],
  { climbs = DEFAULT_CLIMBS, risky = [] }: PolishOptions = {},
): Promise<Finding[]> {
  const { set } = context.oracle;
  if (set.kind === "finite") return tryPoints(context, query, [...starts, ...risky, ...set.points]);
  const hunt = new Hunt(context, query);
  const ranked = await hunt.survey(starts);
  for (const { scenario } of [...ranked.slice(0, climbs), ...query.known.slice(0, climbs)]) {
    await hunt.climbCost(scenario);
    if (hunt.isRefuted()) break;
  }
  // Other starts that refute the plan are paid for already.
  for (const probe of ranked) if (!probe.visited && probe.value > query.threshold) hunt.cost.addSummit(probe);
  await hunt.crossSteps();
  const suspects = [...risky.slice(0, FIRST_RISKY), hunt.cost.best?.scenario ?? set.nominal];
  await hunt.seekUnserved(suspects, 0, defaultStarts(set.dimension));
  return hunt.findings();
}

/** Solves at each member and moves none of them. Returns the worst ones, in the order of `Verdict.findings`. */
export async function verify(
  { recourse, workspace }: SearchContext,
  { plan }: Query,
  members: Iterable<Float64Array>,
): Promise<Finding[]> {
  let worst: Finding[] = [];
  for (const scenario of members) {
    await workspace.budget.breathe();
    if (worst.some((other) => sameVector(other.scenario, scenario))) continue;
    const cost = recourse.solve(plan, scenario).value;
    if (worst.length === KEPT_FINDINGS && cost <= worst[KEPT_FINDINGS - 1].cost) continue;
    worst = [...worst, { scenario: scenario.slice(), cost }].sort(costliestFirst).slice(0, KEPT_FINDINGS);
  }
  const unserved = worst.filter(({ cost }) => cost === Infinity);
  if (unserved.length < 2) return worst;
  const margins = new Map(unserved.map((finding) => [finding, recourse.margin(plan, finding.scenario).value]));
  return worst.sort((a, b) => costliestFirst(a, b) || (margins.get(b) ?? 0) - (margins.get(a) ?? 0));
}

/** As `verify`, but it leaves a long list once a batch of it has refuted the plan. */
export async function tryPoints(context: SearchContext, query: Query, points: Float64Array[]): Promise<Finding[]> {
  let worst: Finding[] = [];
  for (let first = 0; first < points.length; first += BATCH) {
    const found = await verify(context, query, points.slice(first, first + BATCH));
    const isNew = ({ scenario }: Finding): boolean => !worst.some((other) => sameVector(other.scenario, scenario));
    worst = [...worst, ...found.filter(isNew)].sort(costliestFirst).slice(0, KEPT_FINDINGS);
    if (worst[0].cost > query.threshold) break;
  }
  return worst;
}

const costliestFirst = (a: Finding, b: Finding): number => b.cost - a.cost || 0;
