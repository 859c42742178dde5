import type { Finding } from "../adversary/types";

/** A plan that serves every scenario in the master. */
export interface Proposal {
  plan: Float64Array;
  /** Its exact cost in each of them, worst first. An early plan may lack those that are far from the worst. */
  known: Finding[];
  /** It is not within the gap that was asked for, but worth a search. */
  isEarly?: true;
}

export interface MasterRequest {
  /** The relative gap to the master's own optimum that is good enough. */
  gap: number;
  /** A plan that is cheaper than this in the master's scenarios is worth trying, however far from that optimum. */
  cutoff: number;
}

/** `unbounded`: feasible, and its linear model has no lower limit. `undecided`: this form cannot settle it. */
export type MasterAnswer = Proposal | "infeasible" | "unbounded" | "undecided";

/** One way to write problem (4) for HiGHS. */
export interface MasterForm {
  /** A proven lower bound on the robust optimum. */
  readonly bound: number;
  /** A plan that was in hand when a limit ended the last solve. */
  readonly pending: Float64Array | null;
  /** How many scenarios are worth adding at once. */
  readonly scenariosPerIteration: number;
  add(scenario: Float64Array): void;
  solve(request: MasterRequest): Promise<MasterAnswer>;
}
