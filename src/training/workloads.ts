// Each network's training on made-up data: the memory of the real one, and a few of its steps.
import type { Device } from "../learning/compute/device";
import { padded } from "../learning/compute/tensor";
import {
  initialOptimizer,
  initialRidge,
  initialSurrogate,
  ridgeFeatureCount,
  surrogateLayout,
  VECTOR,
} from "../learning/networks/layout";
import { createOptimizerTrainer } from "../learning/networks/optimizer-trainer";
import { RidgeTrainer } from "../learning/networks/ridge-trainer";
import { createSurrogateTrainer } from "../learning/networks/surrogate-trainer";
import type { RidgeShape, Scaling, SurrogateShape } from "../learning/networks/types";
import type { SetOracle } from "../model/sets/types";
import type { Workspace } from "../numerics/engine";
import { Random } from "../numerics/random";
import { GROUP_SIZE } from "./label";
import type { NetworkStage } from "./options";
import type { Workload } from "./placement";
import { BATCH, batchesOf, mostRowsPerEpoch, type NetworkSizes, RIDGE_BATCH, ROLLOUTS, UNROLLED_STEPS } from "./sizes";

/** Of a surrogate or of the ridge term. The optimizer's workload is one step. */
export const WORKLOAD_STEPS = 8;
const RATE = 1e-3;

/** For a dataset of at most `groups` groups. */
export function workloadsOf(
  workspace: Workspace,
  oracle: SetOracle,
  { surrogate, relu, ridge }: NetworkSizes,
  groups: number,
): Map<NetworkStage, Workload> {
  const rows = mostRowsPerEpoch(groups * GROUP_SIZE);
  const workloads = new Map<NetworkStage, Workload>();
  workloads.set("surrogate", (device) => surrogateSteps(device, surrogate, rows));
  if (ridge) workloads.set("ridge", (device) => ridgeSteps(device, { ...surrogate, ridge }, groups));
  workloads.set("optimizer", (device) =>
    optimizerStep(device, workspace, oracle, { ...surrogate, ridge: ridge ?? undefined }),
  );
  return workloads.set("relu", (device) => surrogateSteps(device, relu, rows));
}

const noise = (length: number, random: Random): Float32Array => Float32Array.from({ length }, () => random.uniform());

function surrogateSteps(device: Device, shape: SurrogateShape, room: number): ReturnType<Workload> {
  const random = new Random(0);
  const batch = batchesOf(device) * BATCH;
  const count = WORKLOAD_STEPS * batch;
  const widths = [shape.plan + shape.parameters, shape.uncertain, 2, 2];
  const [contexts, scenarios, targets, importance] = widths.map((width) => noise(count * width, random));
  const initial = { shape, weights: initialSurrogate(shape, random) };
  const samples = { count, contexts, scenarios, targets, importance };
  const trainer = createSurrogateTrainer(device, initial, samples, { batch, room });
  return () => {
    trainer.epoch(RATE, random);
    return trainer.loss();
  };
}

function ridgeSteps(
  device: Device,
  shape: SurrogateShape & { ridge: RidgeShape },
  groups: number,
): ReturnType<Workload> {
  const random = new Random(0);
  const batch = batchesOf(device) * RIDGE_BATCH;
  const [count, n] = [WORKLOAD_STEPS * batch, padded(shape.uncertain)];
  const widths = [ridgeFeatureCount(shape), GROUP_SIZE * n, GROUP_SIZE * (n + VECTOR)];
  const [contexts, scenarios, targets] = widths.map((width) => noise(count * width, random));
  const settings = { batch, groupSize: GROUP_SIZE, room: Math.max(count, groups) };
  const trainer = new RidgeTrainer(device, shape, initialRidge(shape, shape.ridge, random), settings);
  trainer.load({ count, contexts, scenarios, targets });
  return () => {
    trainer.epoch(RATE, random);
    return trainer.finish();
  };
}

function optimizerStep(
  device: Device,
  workspace: Workspace,
  oracle: SetOracle,
  shape: SurrogateShape,
): ReturnType<Workload> {
  const random = new Random(0);
  const { nominal, lower, upper } = oracle.set;
  const context = new Float64Array(shape.plan + shape.parameters);
  const scalings: Record<"context" | "uncertain", Scaling> = {
    context: { center: context, scale: context.map(() => 1) },
    uncertain: { center: nominal, scale: upper.map((high, j) => high - lower[j] || 1) },
  };
  const surrogate = {
    shape,
    weights: noise(surrogateLayout(shape).size, random).map((w) => (w - 0.5) / 8),
    ...scalings,
  };
  const networks = { surrogate, optimizer: initialOptimizer(random) };
  const trainer = createOptimizerTrainer(device, workspace, networks, oracle, {
    rollouts: ROLLOUTS,
    steps: UNROLLED_STEPS,
  });
  const rollouts = Array.from({ length: ROLLOUTS }, () => ({ context, point: nominal, mix: 0 }));
  return async () => {
    await trainer.step(rollouts, RATE);
    return trainer.weights();
  };
}
