import type { Candidate } from "../bounds";
export type Status = "optimal" | "converged" | "infeasible" | "unbounded" | "limit";

/** What a solve says, in the instance's units. */
export interface Claim {
  status: Status;
  best: Candidate | null;
  lower: number;
  /** The scenarios behind the lower bound. */
  scenarios: readonly Float64Array[];
  /** Rounding ended it. */
  isStuck?: boolean;
  /** The plan is the user's, and the bounds are on its own cost. */
  givenPlan?: Float64Array;
}

/** A plan with its response to its worst scenario, and their exact cost. */
export interface Solution extends Candidate {
  y: Float64Array;
  /** Per row: whether it is an inequality with no slack there. */
  binds: Int32Array;
}

/** Why a claim does not stand, and what another solve can learn from that. */
export interface Fault {
  kind: "residual" | "gap" | "big-M";
  /** It names the row or the numbers at fault. */
  message: string;
  /** The user's values of the variables where it showed. */
  point?: Float64Array;
  /** The gap that was allowed, in the user's units. */
  allowedGap?: number;
}

/** The part of a claim that stands, still in the instance's units. */
export interface Certificate {
  status: Status;
  solution: Solution | null;
  lower: number;
  upper: number;
  fault?: Fault;
}
