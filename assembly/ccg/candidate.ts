import { Finding } from "../adversary/findings";
import { copy } from "../linalg/matrix";
import { Doubles, duplicate } from "../linalg/vectors";
import { create } from "../memory";

/**
 * A plan, the worst scenario known for it with its cost, and a proven bound on that cost or Infinity.
 * src/api/core-solve/run.ts reads its fields by their places.
 */
@unmanaged
export class Candidate extends Finding {
  bound: f64;
  plan: Doubles;
  /** A search of this plan has finished. */
  isSearched: i32;
  /** A proof has begun on it. */
  hasHadProof: i32;
  private n: i32;

  static create(plan: Doubles, planCount: i32, n: i32): Candidate {
    const candidate = create<Candidate>();
    candidate.plan = duplicate(plan, planCount);
    candidate.scenario = Doubles.allocate(n);
    candidate.n = n;
    candidate.value = -Infinity;
    candidate.bound = Infinity;
    return candidate;
  }

  /** Takes the cost in one more scenario. */
  note(scenario: Doubles, cost: f64): void {
    if (!(cost >= this.value)) return;
    this.value = cost;
    this.bound = max(this.bound, cost);
    copy(this.scenario, scenario, this.n);
  }
}
