import type { Instance } from "../../model/problem/types";
import type { SetOracle } from "../../model/sets/types";
import type { Workspace } from "../../numerics/engine";
import type { Random } from "../../numerics/random";
import type { Recourse } from "../recourse/types";

/** What every adversary works with. Plans and costs are in the instance's units, scenarios in the user's. */
export interface SearchContext {
  workspace: Workspace;
  instance: Instance;
  oracle: SetOracle;
  recourse: Recourse;
  random: Random;
  /** The relative accuracy that the solve aims at. */
  tolerance: number;
}

/** A member of the set, and a plan's exact cost there: Infinity when it leaves no recourse. */
export interface Finding {
  scenario: Float64Array;
  cost: number;
}

export const worstFirst = (a: Finding, b: Finding): number => b.cost - a.cost || 0;

export interface Query {
  plan: Float64Array;
  /** The plan's cost in the scenarios already in the master, worst first. Never empty, none at Infinity. */
  known: readonly Finding[];
  /**
   * A cost above this refutes the plan, so the search may stop once it has a good such scenario.
   * Finding none ends the solve, so that search must be thorough. Infinity asks for the very worst case.
   */
  threshold: number;
  /** A proven bound at or under this ends the solve, so a proof need come no closer. */
  target?: number;
}

export interface Verdict {
  /** Distinct scenarios, worst first; among those with no recourse, the most violated first. */
  findings: Finding[];
  /** A proven upper bound on the plan's cost over the whole set, or Infinity. */
  bound: number;
  /** The name of the method behind `bound`. */
  proof?: string;
}

/** What the searches of a prepared problem pass from one solve to the next. */
export interface SearchWarmStart {
  /** The highest local maxima found, all members of the set. */
  maxima: Float64Array[];
  /** The problem has barely moved since a full search, so these maxima are still the ones that matter. */
  isRecent: boolean;
}

/** A search for a plan's worst case. */
export interface Adversary {
  /** Where its networks run, if it has any. */
  readonly backend?: "wasm" | "gpu";
  search(query: Query): Promise<Verdict>;
  /** The same without its costly last part, where it has one. */
  searchBriefly?(query: Query): Promise<Verdict>;
}
