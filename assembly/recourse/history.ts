// The latest solves of a quadratic recourse. A master returns to each of its scenarios with a slightly different
// plan, and a search moves between neighbours, so the nearest of them is a far better start than the last.

import { copy } from "../linalg/matrix";
import { Doubles, Ints } from "../linalg/vectors";
import { List, newList } from "../list";
import { create } from "../memory";
import { Description } from "./description";

export const HISTORY_LENGTH: i32 = 96;
/** With fewer free columns, a poor start costs less than looking for a better one. */
const HISTORY_FROM_COLUMNS: i32 = 32;
/** Those keep just enough that a search need not repeat what its master has priced. */
const SHORT_LENGTH: i32 = 8;

@unmanaged
export class Solved {
  cost: f64;
  plan: Doubles;
  scenario: Doubles;
  planGradient: Doubles;
  scenarioGradient: Doubles;
  /** Per free column, as in `ReducedQp`. */
  value: Doubles;
  held: Ints;
}

function isSame(a: Doubles, b: Doubles, count: i32): bool {
  for (let j = 0; j < count; j++) if (a[j] != b[j]) return false;
  return true;
}

@unmanaged
export class History {
  private model: Description;
  /** The first `count` are in use, one for each scenario, and the first of them is the next to be forgotten. */
  private entries: List<Solved>;
  private count: i32;

  static create(model: Description): History {
    const history = create<History>();
    history.model = model;
    history.entries = newList<Solved>();
    const length = model.freeCount < HISTORY_FROM_COLUMNS ? SHORT_LENGTH : HISTORY_LENGTH;
    for (let k = 0; k < length; k++) {
      const entry = create<Solved>();
      entry.plan = Doubles.allocate(2 * (model.planCount + model.scenarioCount) + model.freeCount);
      entry.planGradient = entry.plan.from(model.planCount);
      entry.scenario = entry.planGradient.from(model.planCount);
      entry.scenarioGradient = entry.scenario.from(model.scenarioCount);
      entry.value = entry.scenarioGradient.from(model.scenarioCount);
      entry.held = Ints.allocate(model.freeCount);
      history.entries.push(entry);
    }
    return history;
  }

  /** The solve at just this plan and scenario, if it is still here. */
  find(plan: Doubles, scenario: Doubles): Solved | null {
    const k = this.indexOf(scenario);
    return k >= 0 && isSame(this.entries[k].plan, plan, this.model.planCount) ? this.entries[k] : null;
  }

  /** Each name counts by its slope in the last solve, so that units do not matter. */
  nearest(scenario: Doubles): Solved | null {
    if (this.count == 0 || this.model.freeCount < HISTORY_FROM_COLUMNS) return null;
    const slopes = this.entries[this.count - 1].scenarioGradient;
    let nearest = this.count - 1;
    let least = Infinity;
    for (let k = nearest; k >= 0 && least > 0; k--) {
      const other = this.entries[k].scenario;
      let distance: f64 = 0;
      for (let j = 0; j < this.model.scenarioCount; j++) distance += abs(slopes[j] * (other[j] - scenario[j]));
      if (distance < least) nearest = k;
      least = min(least, distance);
    }
    return this.entries[nearest];
  }

  /** The entry for a new solve, whose results the caller fills in. */
  enter(plan: Doubles, scenario: Doubles): Solved {
    const entries = this.entries;
    let k = this.indexOf(scenario);
    if (k < 0) k = this.count < entries.length ? this.count++ : 0;
    const entry = entries[k];
    for (; k < this.count - 1; k++) entries[k] = entries[k + 1];
    entries[k] = entry;
    copy(entry.plan, plan, this.model.planCount);
    copy(entry.scenario, scenario, this.model.scenarioCount);
    return entry;
  }

  private indexOf(scenario: Doubles): i32 {
    let k = this.count - 1;
    while (k >= 0 && !isSame(this.entries[k].scenario, scenario, this.model.scenarioCount)) k--;
    return k;
  }
}
