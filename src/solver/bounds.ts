import { allowedGap } from "../numerics/tolerances";
import { sameVector } from "../numerics/vector";
import type { AdversaryName } from "./adversary/adversaries";
import type { Finding, SearchContext } from "./adversary/types";

/** A plan, the worst scenario known for it, and a proven bound on its cost or Infinity. */
export interface Candidate {
  plan: Float64Array;
  worst: Finding;
  bound: number;
  /** The name of the method behind `bound`. */
  proof?: string;
  /** `unsearched`: no search of this plan finished. `borrowed bound`: the bound is another plan's, so only the optimum's. */
  caveat?: "unsearched" | "borrowed bound";
}

export interface Entry {
  lower: number;
  upper: number;
  candidate: Candidate;
  adversary: AdversaryName;
  seconds: number;
}

/** A plan's own bound gives way to another's whose gap is this many times smaller. */
const FAR_CLOSER = 4;

const byWorstCost = (a: Candidate, b: Candidate): number => a.worst.cost - b.worst.cost || 0;

/** The record of a solve: its bounds, and every plan that was tried. */
export class Bounds {
  lower = -Infinity;
  readonly entries: Entry[] = [];
  /** The plan with the lowest proven bound. */
  proven: Candidate | null = null;
  /** By rising worst cost. */
  candidates: readonly Candidate[] = [];

  constructor(
    private readonly context: Pick<SearchContext, "workspace" | "tolerance">,
    private readonly onEntry?: (entry: Entry) => void,
  ) {}

  get upper(): number {
    return this.proven?.bound ?? Infinity;
  }

  /** The plan with the lowest worst cost found. */
  get best(): Candidate | null {
    return this.candidates[0] ?? null;
  }

  /** A guess at the optimum from above. */
  get estimate(): number {
    return this.best?.worst.cost ?? Infinity;
  }

  /** Whether `cost` is within the tolerance of the lower bound. */
  meets(cost: number): boolean {
    return cost - this.lower <= allowedGap(cost, this.context.tolerance);
  }

  /** Takes a plan, or more news of one. Returns all that is known of it. */
  offer(news: Candidate): Candidate {
    const earlier = this.candidates.find(({ plan }) => sameVector(plan, news.plan));
    const candidate = earlier ? merge(earlier, news) : news;
    this.candidates = [candidate, ...this.candidates.filter((other) => other !== earlier)].sort(byWorstCost);
    if (earlier && earlier === this.proven) this.proven = null;
    if (candidate.bound <= this.upper && candidate.bound < Infinity) this.proven = candidate;
    return candidate;
  }

  record(news: Candidate, adversary: AdversaryName): void {
    const candidate = this.offer(news);
    const { upper } = this;
    const { seconds } = this.context.workspace.budget;
    const entry = { lower: Math.min(this.lower, upper), upper, candidate, adversary, seconds };
    this.entries.push(entry);
    this.onEntry?.(entry);
  }

  get last(): Candidate | null {
    const candidate = this.entries.at(-1)?.candidate;
    return candidate ? this.withAnyBound(candidate) : null;
  }

  /** The plan, with another's bound if its own is far looser. */
  withAnyBound(candidate: Candidate): Candidate {
    const { proven, lower } = this;
    const floor = lower > -Infinity ? lower : candidate.worst.cost;
    if (!proven || candidate.bound - floor <= FAR_CLOSER * (proven.bound - floor)) return candidate;
    return { ...candidate, bound: proven.bound, proof: proven.proof, caveat: "borrowed bound" };
  }
}

function merge(earlier: Candidate, later: Candidate): Candidate {
  const { worst } = later.worst.cost >= earlier.worst.cost ? later : earlier;
  const { bound, proof } = later.bound <= earlier.bound ? later : earlier;
  return { plan: later.plan, worst, bound: Math.max(bound, worst.cost), proof };
}
