import { clamp, Doubles, dot, duplicate } from "../linalg/vectors";
import { create } from "../memory";
import { Instance } from "../problem/instance";

/** offset + slope · x is at most the cost in one scenario or, for a feasibility cut, at most 0. */
@unmanaged
export class Cut {
  offset: f64;
  /** At the plan where it was made: Infinity for a feasibility cut. */
  cost: f64;
  /** Its multiplier in the last Newton step. */
  weight: f64;
  /** For a guess at a cut: how far off its cost may be. */
  doubt: f64;
  slope: Doubles;
  scenario: i32;

  get isCost(): bool {
    return this.cost < Infinity;
  }

  at(plan: Doubles, n: i32): f64 {
    return this.offset + dot(this.slope, plan, n);
  }
}

/** With a copy of the slope, and no offset yet. */
export function cutOf(scenario: i32, cost: f64, slope: Doubles, n: i32): Cut {
  const cut = create<Cut>();
  cut.slope = duplicate(slope, n);
  cut.cost = cost;
  cut.scenario = scenario;
  return cut;
}

/** Takes a solver's noise out of a plan. */
export function keepWithinBounds(instance: Instance, plan: Doubles): Doubles {
  for (let j = 0; j < instance.planCount; j++) plan[j] = clamp(plan[j], instance.lower[j], instance.upper[j]) + 0.0;
  return plan;
}

/** Writes a first-stage row's entries into a zeroed dense row, and returns its constant. */
export function writeRow(instance: Instance, i: i32, row: Doubles): f64 {
  for (let e = instance.rowStart[i]; e < instance.rowStart[i + 1]; e++) {
    row[instance.rowColumn[e]] = instance.constantPart(e);
  }
  return instance.constantPart(instance.rowConstantSlot + i);
}
