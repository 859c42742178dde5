import { Stopped } from "../numerics/budget";
import { NumericalError } from "../numerics/errors";
import { allowedGap } from "../numerics/tolerances";
import { sameVector } from "../numerics/vector";
import type { AdversaryName } from "./adversary/adversaries";
import { type Finding, type SearchContext, worstFirst } from "./adversary/types";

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

const CANDIDATES_PRICED = 4;
/** A plan with a looser bound, or none, is preferred only if it seems better by this share. */
const WORTH_THE_RISK = 0.01;

/** A plan's own bound gives way to another's whose gap is this many times smaller. */
const FAR_CLOSER = 4;

const byWorstCost = (a: Candidate, b: Candidate): number => a.worst.cost - b.worst.cost || 0;

/** The record of a solve: its bounds, and every plan that was tried. */
export class Bounds {
  lower = -Infinity;
  readonly entries: Entry[] = [];
  /** The plan with the lowest proven bound. */
  proven: Candidate | null = null;
  private candidates: Candidate[] = [];

  constructor(
    private readonly context: SearchContext,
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

  /** The last plan, with another's bound if its own is far looser. */
  get last(): Candidate | null {
    const candidate = this.entries.at(-1)?.candidate;
    return candidate ? this.withAnyBound(candidate) : null;
  }

  /**
   * The best plan after an early stop, by its worst cost found. The likeliest plans with no bound are first priced
   * in all of `scenarios`, so that none is returned that a known scenario defeats.
   */
  salvage(scenarios: readonly Float64Array[], pending: Float64Array | null): Candidate | null {
    const clearlyUnder = (other: Candidate | null): number =>
      other ? other.worst.cost - WORTH_THE_RISK * Math.abs(other.worst.cost) : Infinity;
    const { proven } = this;
    // A worst cost under the lower bound shows only that its search was cut short.
    const atLeast = ({ cost }: Finding): number => Math.max(cost, this.lower);
    let best =
      this.candidates.find(({ worst, bound }) => bound < Infinity && atLeast(worst) < clearlyUnder(proven)) ?? proven;
    let toBeat = clearlyUnder(best);
    try {
      for (const { plan, worst } of this.candidates.slice(0, CANDIDATES_PRICED)) {
        const cost = atLeast(worst) < toBeat ? this.price(plan, [worst.scenario, ...scenarios])?.[0] : null;
        if (cost && cost.cost < toBeat) [best, toBeat] = [{ plan, worst: cost, bound: Infinity }, cost.cost];
      }
      // A plan that no adversary has seen always looks cheap, so it is only the last resort.
      const worst = !best && pending && this.price(pending, scenarios)?.[0];
      if (worst && pending) return { plan: pending, worst, bound: Infinity, caveat: "unsearched" };
    } catch (error) {
      if (!(error instanceof Stopped || error instanceof NumericalError)) throw error;
    }
    return best && this.withAnyBound(best);
  }

  /** A plan's cost in each scenario, worst first. Null unless the worst is finite. */
  price(plan: Float64Array, scenarios: readonly Float64Array[]): Finding[] | null {
    const { recourse } = this.context;
    const known = scenarios.map((scenario) => ({ scenario, cost: recourse.solve(plan, scenario).value }));
    return Number.isFinite(known.sort(worstFirst)[0].cost) ? known : null;
  }

  private withAnyBound(candidate: Candidate): Candidate {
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
