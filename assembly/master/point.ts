import { addScaled, Doubles, dot, duplicate } from "../linalg/vectors";
import { List, newList } from "../list";
import { create } from "../memory";
import { Cut, cutOf } from "./cut";

/** A plan with its cuts in the scenarios where it has been priced. */
@unmanaged
export class Point {
  /** The highest of their costs. */
  value: f64;
  plan: Doubles;
  cuts: List<Cut>;
  /** Estimates of the cuts in other scenarios. They guide the steps, and no bound rests on them. */
  guesses: List<Cut>;

  static create(plan: Doubles, n: i32): Point {
    const point = create<Point>();
    point.plan = duplicate(plan, n);
    point.cuts = newList<Cut>();
    point.guesses = newList<Cut>();
    point.value = -Infinity;
    return point;
  }

  /** This plan with one variable moved. */
  beside(j: i32, move: f64, n: i32): Point {
    const point = Point.create(this.plan, n);
    point.plan[j] += move;
    return point;
  }

  cutIn(scenario: i32): Cut | null {
    return findCut(this.cuts, scenario);
  }

  guessIn(scenario: i32): Cut | null {
    return findCut(this.guesses, scenario);
  }

  tangentIn(scenario: i32): Cut | null {
    const cut = this.cutIn(scenario);
    return cut ? cut : this.guessIn(scenario);
  }

  add(cut: Cut): void {
    const guesses = this.guesses;
    for (let k = 0; k < guesses.length; k++) if (guesses[k].scenario == cut.scenario) guesses.remove(k);
    this.cuts.push(cut);
    this.value = max(this.value, cut.cost);
  }

  /**
   * Carries another plan's tangent here, as if its cost had bent by `excess` and its slope had turned by `change`.
   * False, with nothing done, unless that leaves it below this plan's value.
   */
  guess(from: Cut, excess: f64, change: Doubles, n: i32): bool {
    const cost = from.at(this.plan, n) + excess;
    if (!from.isCost || !(cost < this.value)) return false;
    const guess = cutOf(from.scenario, cost, from.slope, n);
    addScaled(guess.slope, 1, change, n);
    guess.offset = cost - dot(guess.slope, this.plan, n);
    guess.doubt = from.doubt + abs(excess);
    this.guesses.push(guess);
    return true;
  }
}

function findCut(cuts: List<Cut>, scenario: i32): Cut | null {
  for (let k = 0; k < cuts.length; k++) if (cuts[k].scenario == scenario) return cuts[k];
  return null;
}
