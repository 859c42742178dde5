import type { SetOracle } from "../../model/sets/types";
import type { Random } from "../../numerics/random";

/**
 * The surrogate of equations (7) and (8). Its context is the plan followed by the parameters.
 *
 *   pooled = Σ_j act(input[j] · slope[j] + shift[j]) / √count    for the context, and for ξ
 *   Φ      = act(pooled · weight + bias)                         likewise
 *   heads  = a perceptron on [Φ context; Φ ξ]: cost and margin, with no activation at the end
 *
 * Coordinate j's rows of `slope` and `shift` are its identity. Every width is a multiple of 4.
 */
export interface SurrogateShape {
  plan: number;
  parameters: number;
  uncertain: number;
  /** The width of `pooled`. */
  element: number;
  /** The width of Φ. */
  embedding: number;
  /** The widths of the perceptron's one to four hidden layers. */
  hidden: readonly number[];
  /** `smooth` is (z + √(z² + 1) − 1) / 2. */
  activation: "smooth" | "relu";
  /** When false, the plan's coordinates share one row of `slope` and `shift`, and so do those of ξ. */
  identities: boolean;
  /** A term that is added to the cost head. */
  ridge?: RidgeShape;
}

/**
 * A sum of ridge functions of ξ (projection pursuit), whose coefficients a gated layer predicts from the context.
 *
 *   (g, w, b) = (left ∘ right) · weight + bias,   where (left, right) = features · weight + bias
 *   term      = g · ξ + Σ_k w_k (√((ξ · directions_k + b_k)² + 1) − 1)
 *
 * The features are those of ridge-features.ts. Each ridge is a parabola near its middle and a kink from afar, the two
 * shapes that an optimal value is made of.
 */
export interface RidgeShape {
  /** The width of `left` and of `right`. */
  gates: number;
  count: number;
}

/** A named block of a network's one weight buffer, row by row. A weight matrix is [inputs, outputs]. */
export interface WeightView {
  name: string;
  offset: number;
  rows: number;
  columns: number;
}

export interface WeightLayout {
  views: readonly WeightView[];
  size: number;
}

export interface Surrogate {
  shape: SurrogateShape;
  weights: Float32Array;
}

/** A network sees (value − center) / scale, which should lie within about ±1. Every scale is positive. */
export interface Scaling {
  center: Float64Array;
  scale: Float64Array;
}

/** A surrogate with the scalings of its inputs. */
export interface ScaledSurrogate extends Surrogate {
  context: Scaling;
  uncertain: Scaling;
}

/** What a search needs. `optimizer` holds the LSTM's weights. */
export interface Networks {
  surrogate: ScaledSurrogate;
  optimizer: Float32Array;
}

/** Scaled inputs, row by row. */
export interface Inputs {
  count: number;
  /** [count, plan + parameters] */
  contexts: Float32Array;
  /** [count, uncertain] */
  scenarios: Float32Array;
}

/** Both heads are higher where it is worse: a positive margin means that there is no recourse. */
export interface Samples extends Inputs {
  /** [count, 2]: cost and margin, finite and of about unit spread. */
  targets: Float32Array;
  /** [count, 2]: each target's weight in the squared error; 0 where it is undefined. */
  importance: Float32Array;
}

export interface SurrogateTrainer {
  /** Replaces the samples. The weights and Adam's state stay. */
  load(samples: Samples): void;
  /** Queues one pass of Adam over the shuffled samples. Nothing is read back. */
  epoch(learningRate: number, random: Random): void;
  /** Each head's weighted mean squared error over the epochs since the last call. Waits for them. */
  loss(): Promise<{ cost: number; margin: number }>;
  /** [count, 2]: both heads, under the present weights. */
  predict(inputs: Inputs): Promise<Float32Array>;
  weights(): Promise<Float32Array>;
}

/** Where one climb begins. It maximises (1 − mix) · cost + mix · margin. */
export interface Start {
  /** A member of the set, in the user's units. */
  point: Float64Array;
  mix: number;
}

export interface Rollout extends Start {
  /** Unscaled: the plan, then the parameters. */
  context: Float64Array;
}

export interface OptimizerTrainer {
  /**
   * Unrolls the optimizer from each start and takes one step of Adam. Returns the loss (14), lower being better.
   * With `oracle`, this and later steps climb on that set.
   */
  step(rollouts: readonly Rollout[], learningRate: number, oracle?: SetOracle): Promise<number>;
  weights(): Promise<Float32Array>;
}

export type SearchMethod = "lstm" | "projected-gradient" | "frank-wolfe";

export interface SearchRequest {
  /** Unscaled: the plan, then the parameters. */
  context: Float64Array;
  starts: readonly Start[];
  steps: number;
  /** By default `lstm`. */
  method?: SearchMethod;
  /** For projected gradient: the step, in half-widths of the set per unit of the start's gradient. By default 1. */
  stepSize?: number;
  /** Whether a start stops once it has settled or has met another. By default true. */
  retire?: boolean;
  /** Whether to return every iterate. No start retires then. */
  record?: boolean;
}

/** A member of the set, with the surrogate's scaled predictions there. */
export interface Candidate extends Start {
  cost: number;
  margin: number;
  /** (1 − mix) · cost + mix · margin */
  value: number;
}

export interface SearchResult {
  /** The best point of each climb, without repeats: by rising mix, and within one mix the highest value first. */
  pool: Candidate[];
  /** The number of points at which the surrogate was evaluated. */
  evaluations: number;
  /** With `record`: for each start, its steps + 1 iterates. */
  trajectories?: Candidate[][];
}

/** The multi-start search of Algorithm 1, lines 10 to 16, on one set. */
export interface Search {
  /** Where the networks run by now. */
  readonly backend: "wasm" | "gpu";
  /** The networks in WebAssembly, for searches there that read the surrogate themselves. */
  readonly inCore: { address: number; setContext(context: Float64Array): void };
  run(request: SearchRequest): Promise<SearchResult>;
}
