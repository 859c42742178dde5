import { analyse, type Structure } from "../../../model/problem/structure";
import type { Instance } from "../../../model/problem/types";
import type { Geometry, UncertaintySet } from "../../../model/sets/types";
import type { Workspace } from "../../../numerics/engine";
import type { SearchContext } from "../types";
import type { Incumbent } from "./incumbent";

/** What decides whether a proof method applies. */
export interface Subject {
  instance: Instance;
  structure: Structure;
  set: UncertaintySet;
  geometry: Geometry;
  workspace: Workspace;
  /** Whether an earlier row of the table applies that closes the gap, given time. */
  hasCompleteProver?: boolean;
}

export function subjectOf({ instance, workspace, oracle: { set, geometry } }: SearchContext): Subject {
  return { instance, structure: analyse(instance), set, geometry, workspace };
}

/** A proof in small steps, so that it can be stopped, or raced against another. */
export type Proof = Generator<void, void>;

/** A proof that may step aside, by ending with false. */
export type Attempt = Generator<void, boolean>;

/** A proof method, made ready for one problem. */
export interface Prover {
  /** It covers the whole set, but for the rows with no recourse variable, which `checkStaticRows` has seen. */
  prove(incumbent: Incumbent): Proof | Attempt;
  /** A proof costs no more than a search, so `auto` makes none before it. */
  isCheap?: boolean;
  /** It always ends in good time, so no later method races it. */
  isEnough?: boolean;
  /** It visits every member, so the rows with no recourse variable need no check of their own. */
  isExhaustive?: boolean;
  /** It may end with a loose bound, however long it runs. */
  isPartial?: boolean;
  /** It closes the gap given time, but so slowly that the later methods should race it. */
  isLastResort?: boolean;
  /** It starts only once another method has published a bound. */
  needsBound?: boolean;
  /** The work that the other methods may do before this one starts. */
  delay?: number;
}

/** A row of the table in `methods.ts`. */
export interface ProofMethod {
  /** What a result reports. */
  name: string;
  /** The prover, or why the method does not apply. */
  prepare(subject: Subject): Prover | string;
}

export interface ProofPlan {
  /** Never empty. */
  provers: (Prover & { method: ProofMethod })[];
  /** The rows with ξ and no recourse variable that need a check of their own. */
  staticRows: number[];
  /** Why no method applies that always closes the gap, if none does. */
  obstacle?: string;
}
