// Where maxima lie at vertices, a small change of a step changes nothing, so backpropagation cannot tell that another
// step would have reached a higher vertex. Two early steps are therefore tried with opposite noise by twin rollouts,
// and the difference between the twins' final values estimates the gradient that is missing.
import { Random } from "../../numerics/random";
import { VECTOR } from "./layout";

const NOISY_STEPS: readonly number[] = [1, 2];
/** A detour may cost something on the way, so the values after these steps are left out of the loss. */
const UNJUDGED_STEPS: readonly number[] = [1, 2, 3];
/** The standard deviation of the noise before the sigmoid. */
const SPREAD = 1.5;
/** The weight of the backpropagated loss, beside 1 for the twins' estimate. */
const PATH_WEIGHT = 0.3;
/** For each coordinate. Values are in units of the start's gradient, so a flat start would drown all the others. */
const LARGEST_ADVANTAGE = 0.02;
const CONTROLS = 3;

/** Rollouts 2i and 2i + 1 are twins. Arrays have a row of 4 for each step, rollout and coordinate. */
export class Exploration {
  private readonly random = new Random(0);
  private readonly noise: Float32Array;

  constructor(
    private readonly steps: number,
    private readonly rollouts: number,
    private readonly dimension: number,
  ) {
    this.noise = new Float32Array(steps * rollouts * dimension * VECTOR);
  }

  isNoisy(step: number): boolean {
    return NOISY_STEPS.includes(step) && step < this.steps;
  }

  /** Draws fresh noise, and returns it as factors on the controls' odds. */
  draw(): Float32Array {
    const size = this.dimension * VECTOR;
    for (const step of NOISY_STEPS.filter((k) => this.isNoisy(k))) {
      for (let twin = 0; twin < this.rollouts; twin += 2) {
        const first = (step * this.rollouts + twin) * size;
        for (let i = 0; i < size; i++) {
          this.noise[first + i] = i % VECTOR < CONTROLS ? SPREAD * this.random.normal() : 0;
          this.noise[first + size + i] = -this.noise[first + i];
        }
      }
    }
    return this.noise.map((value) => (value === 0 ? 1 : Math.exp(value)));
  }

  /** The `loss` rows of the backward pass, from each rollout's final value. */
  lossRows(values: Float64Array): Float32Array {
    const size = this.dimension * VECTOR;
    const limit = LARGEST_ADVANTAGE * this.dimension;
    const rows = new Float32Array(this.noise.length);
    for (let step = 0, at = 0; step < this.steps; step++) {
      const weight = UNJUDGED_STEPS.includes(step) ? 0 : PATH_WEIGHT;
      for (let rollout = 0; rollout < this.rollouts; rollout++) {
        const advantage = limit * Math.tanh((values[rollout] - values[rollout ^ 1]) / 2 / limit);
        const factor = (-advantage * this.steps) / SPREAD ** 2;
        for (let i = 0; i < size; i++, at++) rows[at] = i % VECTOR < CONTROLS ? factor * this.noise[at] : weight;
      }
    }
    return rows;
  }
}
