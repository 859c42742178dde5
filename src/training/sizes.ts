// The default sizes of the networks and of their training. They follow from the problem's dimensions, never from a clock.
import type { Device } from "../learning/compute/device";
import { padded } from "../learning/compute/tensor";
import { surrogateFlops } from "../learning/networks/layout";
import type { RidgeShape, SurrogateShape } from "../learning/networks/types";
import { planNames } from "../model/problem/describe";
import type { CompiledProblem } from "../model/problem/types";
import { InputError } from "../numerics/errors";
import { GROUP_SIZE } from "./label";
import type { NetworkStage, TrainSettings } from "./options";

export const DEFAULT_REACH = 1.75;
export const BATCH = 128;
/** In groups. */
export const RIDGE_BATCH = 32;
/** A hardware GPU takes batches this many times as large, and as many more passes, so that Adam makes as many steps. */
export const HARDWARE_BATCHES = 4;
/** A network as small as the one for `neur2ro` depends much on its first weights, so the best of several is kept. */
export const RELU_TRIES = 3;
export const ROLLOUTS = 48;
export const UNROLLED_STEPS = 6;

const MAX_UNCERTAIN = 256;
const MAX_CONTEXT = 1024;
/** A smaller dataset is gone through several times in an epoch. */
const ROWS_PER_EPOCH = 50_000;
const MAX_COPIES = 8;
// A GPU emulated on the processor is dozens of times slower than WebAssembly, so by default it trains less.
const FLOPS_PER_WORK = { native: 1.2e7, software: 4e5 };
const SOFTWARE_LENGTH = { epochs: 8, optimizerSteps: 60 };
/** The default lengths: as much as this work pays for, within these limits. */
const EPOCHS = { work: 45_000, min: 20, max: 50 };
const OPTIMIZER_STEPS = { work: 30_000, min: 100, max: 1000 };
const RIDGE_PASSES = { work: 60_000, min: 1, max: 6 };
const WIDEST_RIDGE = 256;
const FLOPS_PER_ACTIVATION = 30;
const OPTIMIZER_FLOPS_PER_COORDINATE = 8e4;

export interface NetworkSizes {
  surrogate: SurrogateShape;
  relu: SurrogateShape;
  /** Null where none is tried. */
  ridge: RidgeShape | null;
  epochs: number;
  /** The ridge term's passes in an epoch. */
  ridgePasses: number;
  optimizerSteps: number;
  flopsPerWork: number;
}

export function checkTrainable(problem: CompiledProblem): void {
  const { parameters, uncertain } = problem;
  const firstStage = planNames(problem);
  if (uncertain.length === 0) throw new InputError(["uncertain"], "nothing is uncertain, so there is nothing to learn");
  if (uncertain.length > MAX_UNCERTAIN) {
    throw new InputError(["uncertain"], `a model takes at most ${MAX_UNCERTAIN} uncertain names; solve without one`);
  }
  if (firstStage.length + parameters.length > MAX_CONTEXT) {
    const place = firstStage.length > parameters.length ? "firstStage" : "parameters";
    const limit = `at most ${MAX_CONTEXT} first-stage variables, coefficients of rules and parameters together`;
    throw new InputError([place], `a model takes ${limit}; solve without one`);
  }
}

export function networkSizes(problem: CompiledProblem, settings: TrainSettings, software = false): NetworkSizes {
  const inputs = {
    plan: planNames(problem).length,
    parameters: problem.parameters.length,
    uncertain: problem.uncertain.length,
    identities: settings.identities ?? true,
  };
  // The pooled vector is all that later layers see, so it must have room for every coordinate.
  const { width = inputs.uncertain > 56 ? 128 : 64 } = settings;
  const pooled = Math.max(inputs.uncertain, inputs.plan + inputs.parameters) > 12 ? width : 4 * Math.ceil(width / 8);
  const hidden = [width, width];
  const surrogate: SurrogateShape = { ...inputs, element: pooled, embedding: pooled, hidden, activation: "smooth" };
  // Each neuron is a binary of the MILP, and each of `element` is one for every coordinate.
  const relu: SurrogateShape = { ...inputs, element: 8, embedding: 16, hidden: [16], activation: "relu" };
  const affordable = ({ work, min, max }: typeof EPOCHS, flops: number): number =>
    Math.max(min, Math.min(max, Math.round((work * FLOPS_PER_WORK.native) / flops)));
  const length = software
    ? SOFTWARE_LENGTH
    : {
        epochs: affordable(EPOCHS, ROWS_PER_EPOCH * sampleFlops(surrogate)),
        optimizerSteps: affordable(OPTIMIZER_STEPS, optimizerStepFlops(surrogate)),
      };
  const { epochs = length.epochs, optimizerSteps = length.optimizerSteps } = settings;
  const ridge = (settings.ridge ?? inputs.identities) && hasSlopes(problem) ? ridgeSizes(surrogate, width) : null;
  const perPass = length.epochs * ROWS_PER_EPOCH * ridgeFlops(surrogate, ridge);
  const ridgePasses = software && settings.epochs === undefined ? RIDGE_PASSES.min : affordable(RIDGE_PASSES, perPass);
  const flopsPerWork = FLOPS_PER_WORK[software ? "software" : "native"];
  return { surrogate, relu, ridge, epochs, ridgePasses, optimizerSteps, flopsPerWork };
}

/** With integer recourse a slope holds the integers fixed, and so says little about the next point. */
export function hasSlopes({ integer, firstStage }: CompiledProblem): boolean {
  return !integer.includes(1, firstStage.length);
}

function ridgeSizes({ plan, parameters, uncertain }: SurrogateShape, width: number): RidgeShape {
  const within = (wanted: number, least: number): number =>
    Math.min(WIDEST_RIDGE, 4 * width, Math.max(padded(least), 32 * Math.ceil(wanted / 32)));
  return { gates: within(2.25 * (plan + parameters + uncertain), width), count: within(2.5 * uncertain, width / 2) };
}

export function batchesOf({ backend, software }: Device): number {
  return backend === "gpu" && !software ? HARDWARE_BATCHES : 1;
}

export function copiesPerEpoch(rows: number): number {
  return Math.max(1, Math.min(MAX_COPIES, Math.round(ROWS_PER_EPOCH / rows)));
}

/** An epoch's rows for this many samples or fewer. Rounding the copies up adds at most a third. */
export function mostRowsPerEpoch(rows: number): number {
  return Math.max(rows, Math.min(MAX_COPIES * rows, Math.ceil((4 / 3) * ROWS_PER_EPOCH)));
}

/** Roughly what each network's training takes, in the units of `Limits.workLimit`. */
export function networkWork(sizes: NetworkSizes, rows: number): Record<NetworkStage, number> {
  const { surrogate, relu, ridge, epochs, ridgePasses, optimizerSteps, flopsPerWork } = sizes;
  const passes = epochs * rows * copiesPerEpoch(rows);
  return {
    surrogate: (passes * sampleFlops(surrogate)) / flopsPerWork,
    ridge: (ridgePasses * passes * ridgeFlops(surrogate, ridge)) / flopsPerWork,
    relu: (2 * RELU_TRIES * passes * sampleFlops(relu)) / flopsPerWork,
    optimizer: (optimizerSteps * optimizerStepFlops(surrogate)) / flopsPerWork,
  };
}

function sampleFlops(shape: SurrogateShape): number {
  const elements = (shape.plan + shape.parameters + shape.uncertain) * shape.element;
  return surrogateFlops(shape) + FLOPS_PER_ACTIVATION * elements;
}

/** For one sample, which shares its context with its group. */
function ridgeFlops({ plan, parameters, uncertain }: SurrogateShape, ridge: RidgeShape | null): number {
  if (!ridge) return 0;
  const contextWeights = ridge.gates * (4 * (plan + parameters) + uncertain + 2 * ridge.count);
  return (6 * contextWeights) / GROUP_SIZE + ridge.count * (10 * uncertain + 2 * FLOPS_PER_ACTIVATION);
}

function optimizerStepFlops(shape: SurrogateShape): number {
  return ROLLOUTS * UNROLLED_STEPS * (surrogateFlops(shape) + OPTIMIZER_FLOPS_PER_COORDINATE * shape.uncertain);
}
