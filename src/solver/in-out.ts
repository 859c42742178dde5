// A linear master's plans swing from one extreme to another, and the scenarios that refute them say little about the
// optimum. Once a solve drags on, a plan only part of the way from the best one to the master's is searched too.
import { inOutPoint } from "../numerics/in-out";
import { type SearchContext, worstFirst } from "./adversary/types";
import type { Candidate } from "./bounds";
import { price } from "./salvage";
import type { Strategy } from "./strategy";

const SLOW_AFTER = 15;

export class InOutStabilisation {
  private best: Candidate | null = null;
  private seen = 0;

  constructor(
    private readonly context: SearchContext,
    private readonly strategy: Strategy,
  ) {}

  /** Notes the master's latest plan. Returns a plan between that and the best one, with what a search found for it. */
  async probe(latest: Candidate): Promise<Candidate | null> {
    const { best, context } = this;
    this.note(latest);
    if (++this.seen < SLOW_AFTER || !best || this.best !== best || !this.canBlend(best.plan, latest.plan)) return null;

    const plan = inOutPoint(best.plan, latest.plan);
    const known = price(context.recourse, plan, [best.worst.scenario, latest.worst.scenario]);
    if (known[0].cost === Infinity) return null;
    const query = { plan, known, threshold: best.worst.cost };
    const { findings, bound, proof } = await this.strategy.search(query, { couldBeLast: false, mustProve: false });
    const candidate = { plan, worst: [...findings, known[0]].sort(worstFirst)[0], bound, proof };
    this.note(candidate);
    return candidate;
  }

  private note(candidate: Candidate): void {
    if (candidate.worst.cost < (this.best?.worst.cost ?? Infinity)) this.best = candidate;
  }

  private canBlend(a: Float64Array, b: Float64Array): boolean {
    const { integer, quadratic } = this.context.instance.problem;
    return quadratic.first.length === 0 && integer.every((isWhole, j) => !isWhole || (j < a.length && a[j] === b[j]));
  }
}
