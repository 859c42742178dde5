// The default sizes of the networks and of their training. They follow from the problem's dimensions alone.
import { surrogateFlops } from "../learn/networks/layout";
import type { SurrogateShape } from "../learn/networks/types";
import type { CompiledProblem } from "../problem/types";
import { InputError } from "../runtime/errors";
import type { TrainSettings } from "./options";

export const DEFAULT_REACH = 1.75;
export const BATCH = 128;
export const ROLLOUTS = 24;
export const UNROLLED_STEPS = 8;

const MAX_UNCERTAIN = 256;
const MAX_CONTEXT = 1024;
const DEFAULT_LENGTH = { epochs: 100, optimizerSteps: 500, flopsPerWork: 1e7 };
/** A GPU emulated on the processor is some fifty times slower than WebAssembly. */
const SOFTWARE_LENGTH = { epochs: 20, optimizerSteps: 200, flopsPerWork: 4e5 };
/** A smaller dataset is gone through several times in an epoch. */
const ROWS_PER_EPOCH = 50_000;
const MAX_COPIES = 8;
const OPTIMIZER_FLOPS_PER_COORDINATE = 8e4;

export interface NetworkSizes {
  surrogate: SurrogateShape;
  relu: SurrogateShape;
  epochs: number;
  optimizerSteps: number;
  flopsPerWork: number;
}

export function checkTrainable({ firstStage, parameters, uncertain }: CompiledProblem): void {
  if (uncertain.length === 0) throw new InputError(["uncertain"], "nothing is uncertain, so there is nothing to learn");
  if (uncertain.length > MAX_UNCERTAIN) {
    throw new InputError(["uncertain"], `a model takes at most ${MAX_UNCERTAIN} uncertain names; solve without one`);
  }
  if (firstStage.length + parameters.length > MAX_CONTEXT) {
    const place = firstStage.length > parameters.length ? "firstStage" : "parameters";
    const limit = `at most ${MAX_CONTEXT} first-stage variables and parameters together`;
    throw new InputError([place], `a model takes ${limit}; solve without one`);
  }
}

export function networkSizes(problem: CompiledProblem, settings: TrainSettings, software = false): NetworkSizes {
  const length = software ? SOFTWARE_LENGTH : DEFAULT_LENGTH;
  const { identities = true, epochs = length.epochs, optimizerSteps = length.optimizerSteps } = settings;
  const { flopsPerWork } = length;
  const inputs = {
    plan: problem.firstStage.length,
    parameters: problem.parameters.length,
    uncertain: problem.uncertain.length,
    identities,
  };
  const { width = inputs.uncertain > 24 ? 96 : 64 } = settings;
  const pooled = inputs.uncertain > 12 ? width : 4 * Math.ceil(width / 8);
  return {
    surrogate: { ...inputs, element: pooled, embedding: pooled, hidden: [width, width], activation: "smooth" },
    // Each neuron is a binary of the MILP, and each of `element` is one for every coordinate.
    relu: { ...inputs, element: 8, embedding: 16, hidden: [16], activation: "relu" },
    epochs,
    optimizerSteps,
    flopsPerWork,
  };
}

export function copiesPerEpoch(rows: number): number {
  return Math.max(1, Math.min(MAX_COPIES, Math.round(ROWS_PER_EPOCH / rows)));
}

/** Roughly what each network's training takes, in the units of `Limits.workLimit`. */
export function networkWork(sizes: NetworkSizes, rows: number): Record<"surrogate" | "relu" | "optimizer", number> {
  const { surrogate, relu, epochs, optimizerSteps, flopsPerWork } = sizes;
  const passes = epochs * rows * copiesPerEpoch(rows);
  const perPoint = surrogateFlops(surrogate) + OPTIMIZER_FLOPS_PER_COORDINATE * surrogate.uncertain;
  return {
    surrogate: (passes * surrogateFlops(surrogate)) / flopsPerWork,
    relu: (2 * passes * surrogateFlops(relu)) / flopsPerWork,
    optimizer: (optimizerSteps * ROLLOUTS * UNROLLED_STEPS * perPoint) / flopsPerWork,
  };
}
