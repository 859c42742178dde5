// Multi-start exact ascent, which needs no model. See assembly/adversary/gradient.ts.

import { subjectOf } from "../exact/method";
import type { Adversary, Finding, Query, SearchContext, Verdict } from "../types";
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
  if (points) return { search: async (query) => unproven(await tryPoints(context, query, points)) };
  const searcher = new Searcher(context);
  const search = context.workspace.core.exports<GradientExports>().searchGradient(context.oracle.set.dimension, starts);
  const ascend = (query: Query): Promise<Verdict> =>
    searcher.search(query, async (multistart) => unproven(await multistart.findings("gradient", search)));
  if (!suitsStretching(subjectOf(context))) return { search: ascend };

  const { budget } = context.workspace;
  const ascendAndStretch = (query: Query): Promise<Verdict> =>
    searcher.search(query, async (multistart) => {
      const before = budget.work;
      const findings = await multistart.findings("gradient", search);
      if (multistart.isRefuted()) return unproven(findings);
      const deadline = budget.work + Math.max(budget.work - before, STRETCHED_SHARE * before);
      for (const start of stretchedStarts(context, query.plan, query.known[0].scenario)) {
        await multistart.climbCost(start);
        if (multistart.isRefuted() || budget.work > deadline) break;
      }
      return unproven(await multistart.findings());
    });
  return { search: ascendAndStretch, searchBriefly: ascend };
}

const unproven = (findings: Finding[]): Verdict => ({ findings, bound: Infinity });
