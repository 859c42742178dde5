// The states and plans that the surrogate learns from: those that solves will ask it about.
import { planNames } from "../model/problem/describe";
import type { CompiledProblem, Parameter } from "../model/problem/types";
import type { Random } from "../numerics/random";
import { mean } from "./statistics";
import { PlanTrend } from "./trend";

/** Values for the parameters and for the first stage, in the user's units. */
export interface Situation {
  state: Float64Array;
  plan: Float64Array;
  /** For a state that was solved: the last plan of that solve. */
  optimum?: Float64Array;
}

/** A state, and the plans that its solve went through. The last is the nearest to the robust optimum. */
export interface Path {
  state: Float64Array;
  plans: Float64Array[];
}

const NEAR_STATED_SHARE = 0.15;
const SHRUNK_SHARE = 0.3;
const LEAST_SHARE = 0.05;
const OVERSHOOT = 1.05;
const LAST_PLAN_SHARE = 0.4;
const UNMOVED_SHARE = 0.3;
const LARGEST_MOVE = 0.35;
const LEAST_REACH = 0.1;

export function statedState(parameters: readonly Parameter[]): Float64Array {
  return Float64Array.from(parameters, ({ value }) => value);
}

/** Uniform draws alone would almost never come near the middle of the ranges, or near the stated values. */
export function drawState(parameters: readonly Parameter[], random: Random): Float64Array {
  const kind = random.uniform();
  let share = OVERSHOOT;
  if (kind < NEAR_STATED_SHARE) share = random.uniform(LEAST_SHARE, 1);
  // Near the middle a cost may take a new form each time that the distance halves.
  else if (kind < NEAR_STATED_SHARE + SHRUNK_SHARE) share = LEAST_SHARE ** random.uniform();
  return Float64Array.from(parameters, ({ value, min, max }) => {
    const origin = kind < NEAR_STATED_SHARE ? value : (min + max) / 2;
    return clamp(origin + share * (random.uniform(min, max) - origin), min, max);
  });
}

/** Draws situations about the solved paths. A state that has no path of its own borrows the nearest one, moved along the trend. */
export class SituationSampler {
  private readonly paths: Path[];
  private readonly spread: Float64Array;
  private readonly trend: PlanTrend;

  constructor(
    private readonly problem: CompiledProblem,
    paths: readonly Path[],
  ) {
    const state = statedState(problem.parameters);
    const { lower, upper } = problem.template;
    const solved = paths.filter((path) => path.plans.length > 0);
    const plainPlan = Float64Array.from(planNames(problem), (_, j) => clamp(0, lower[j], upper[j]));
    this.paths = solved.length > 0 ? solved : [{ state, plans: [plainPlan] }];
    this.spread = plainPlan.map((_, j) => spreadOf(this.paths, j, upper[j] - lower[j]));
    this.trend = new PlanTrend(problem.parameters, this.paths);
  }

  /** The first situations take the solved states themselves. */
  draw(index: number, random: Random): Situation {
    const state = this.paths[index]?.state ?? drawState(this.problem.parameters, random);
    const { plans, state: solved } = this.paths[index] ?? this.nearestPath(state, random);
    const shift = this.trend.between(solved, state);
    const pick = (): Float64Array =>
      plans[random.uniform() < LAST_PLAN_SHARE ? plans.length - 1 : random.below(plans.length)];
    const [from, to] = [pick(), pick()];
    const blend = random.uniform() ** 2;
    const move = random.uniform() < UNMOVED_SHARE ? 0 : LARGEST_MOVE * this.reachOf(state) * random.uniform() ** 1.5;
    const { lower, upper } = this.problem.template;
    const plan = from.map((value, j) => {
      const moved = value + shift[j] + blend * (to[j] - value) + move * this.spread[j] * random.normal();
      if (!this.problem.integer[j]) return clamp(moved, lower[j], upper[j]);
      return clamp(Math.round(moved + 0.5 * move * random.normal()), Math.ceil(lower[j]), Math.floor(upper[j]));
    });
    return { state, plan, optimum: this.paths[index]?.plans.at(-1) };
  }

  /**
   * How far a state is from the middle of the ranges, up to 1 for a typical one. Near the middle costs are often small,
   * and a move of the usual size would drown them.
   */
  private reachOf(state: Float64Array): number {
    const squares = this.problem.parameters.flatMap(({ min, max }, j) =>
      max > min ? ((2 * state[j] - min - max) / (max - min)) ** 2 : [],
    );
    return squares.length > 0 ? clamp(Math.sqrt(3 * mean(squares)), LEAST_REACH, 1) : 1;
  }

  private nearestPath(state: Float64Array, random: Random): Path {
    const { paths } = this;
    const weights = this.problem.parameters.map(({ min, max }) => (max > min ? 1 / (max - min) ** 2 : 0));
    // A random first candidate breaks the ties among paths of one state.
    const offset = random.below(paths.length);
    let nearest = paths[offset];
    let least = Infinity;
    for (let i = 0; i < paths.length; i++) {
      const path = paths[(i + offset) % paths.length];
      let distance = 0;
      for (let j = 0; j < state.length; j++) distance += weights[j] * (path.state[j] - state[j]) ** 2;
      if (distance < least) [nearest, least] = [path, distance];
    }
    return nearest;
  }
}

/** Half the range that the plans take. Where they all agree, another set may still move them. */
function spreadOf(paths: readonly Path[], j: number, room: number): number {
  const values = Float64Array.from(paths.flatMap(({ plans }) => plans.map((plan) => plan[j]))).sort();
  // Early plans of a master that is still unbounded lie far out, so the tails are left off.
  const tail = Math.floor(0.02 * values.length);
  const [low, high] = [values[tail], values[values.length - 1 - tail]];
  return Math.max((high - low) / 2, 0.25 * Math.min(room, Math.max(Math.abs(low), Math.abs(high)) || 1));
}

function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}
