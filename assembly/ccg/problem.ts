// A packed problem once it is loaded, with what one solve hands to the next. abi/problem.ts reads it from its block.

import { CARRIED_SCENARIOS } from "../../src/portable/warm-start";
import { Model } from "../abi/model";
import { Traits } from "../adversary/context";
import { Table } from "../adversary/findings";
import { Doubles, Ints } from "../linalg/vectors";
import { List } from "../list";
import { create } from "../memory";
import { Scales } from "../problem/binding";
import { Formulas } from "../problem/formulas";
import { Instance } from "../problem/instance";
import { LoadedSet } from "../sets/set";

@unmanaged
export class Learning {
  model: Model;
  starts: i32;
  steps: i32;
  /** The model's context, as places in the plan followed by the parameters. */
  order: Ints;
  /** The model is trusted while each parameter is within these, if `isTrusted`. */
  lowest: Doubles;
  highest: Doubles;
  isTrusted: bool;
  /** The arithmetic of one start's step. */
  stepSize: f64;
}

@unmanaged
export class WarmStart {
  scenarios: Table;
  /** The searches' maxima. */
  costly: Table;
  risky: Table;
  plan: Doubles;
  curvature: Doubles;
  hasCurvature: bool;
  /** The parameters at the last full search, and the solves that it has served since. */
  searchedAt: Doubles;
  served: i32;

  static create(form: Instance, parameterCount: i32): WarmStart {
    const start = create<WarmStart>();
    start.scenarios = Table.create(CARRIED_SCENARIOS, form.scenarioCount);
    start.costly = Table.create(CARRIED_SCENARIOS, form.scenarioCount);
    start.risky = Table.create(CARRIED_SCENARIOS, form.scenarioCount);
    start.plan = Doubles.allocate(form.planCount);
    start.curvature = Doubles.allocate(form.planCount * form.planCount);
    start.searchedAt = Doubles.allocate(parameterCount);
    return start;
  }
}

@unmanaged
export class Problem {
  /** An instance with no numbers. */
  form: Instance;
  formulas: Formulas;
  /** −1 when the user maximises. */
  sense: f64;
  /** Whether its numbers are of very different sizes. */
  isDelicate: bool;
  /** Whether a parameter can change a product of two different variables, or a square beside one. */
  hasParametricProducts: bool;
  /** Per parameter: its packed value, the width of its range, and 1 if the set names it. */
  parameters: Doubles;
  ranges: Doubles;
  isFixed: Ints;
  scales: Scales;
  /** `sizesOf` at the packed values. */
  sizes: Doubles;

  set: LoadedSet;
  traits: Traits;
  /** Every member, where they can be listed. */
  pointCount: i32;
  points: Doubles;
  /** The addresses of the pieces for spatial branch and bound. */
  pieces: List<i32>;
  /** What their description takes in the block. */
  pieceBytes: u64;
  learning: Learning | null;
  warmStart: WarmStart;
  /** More than a solve needs to set itself up, or allocates between two pauses. */
  room: u64;
}
