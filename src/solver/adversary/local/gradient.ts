// Multi-start exact ascent, which needs no model. See assembly/adversary/gradient.ts.

import { subjectOf } from "../exact/method";
import type { Adversary, Finding, Query, SearchContext } from "../types";
import { tryPoints } from "../verify";
import { Searcher } from "./multistart";
import { stretchedStarts, suitsStretching } from "./stretch";

interface GradientExports {
  searchGradient(n: number, starts: number): number;
}

/** Stretched starts get as much work as the usual ones took, or this share of the job's if that is more. */
const STRETCHED_SHARE = 0.05;

/** Without `starts`, a search makes as many as the number of maxima that it finds calls for. */
export function createGradientAdversary(context: SearchContext, { starts = 0 }: { starts?: number } = {}): Adversary {
  const { points } = context.oracle.geometry;
  const find = points ? (query: Query) => tryPoints(context, query, points) : ascentOn(context, starts);
  return { search: async (query) => ({ findings: await find(query), bound: Infinity }) };
}

function ascentOn(context: SearchContext, starts: number): (query: Query) => Promise<Finding[]> {
  const searcher = new Searcher(context);
  const search = context.workspace.core.exports<GradientExports>().searchGradient(context.oracle.set.dimension, starts);
  const stretches = suitsStretching(subjectOf(context));
  const { budget } = context.workspace;
  return (query) =>
    searcher.search(query, async (multistart) => {
      const before = budget.work;
      const findings = await multistart.findings("gradient", search);
      if (!stretches || multistart.isRefuted()) return findings;
      const deadline = budget.work + Math.max(budget.work - before, STRETCHED_SHARE * before);
      for (const start of stretchedStarts(context, query.plan, query.known[0].scenario)) {
        await multistart.climbCost(start);
        if (multistart.isRefuted() || budget.work > deadline) break;
      }
      return multistart.findings();
    });
}
