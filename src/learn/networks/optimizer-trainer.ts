import type { Device, Program } from "../../compute/device";
import { propose, proposeGradient, type Stage } from "../../compute/ops";
import { repeated, rowsOf, type Tensor } from "../../compute/tensor";
import type { Workspace } from "../../runtime/engine";
import type { SetOracle } from "../../sets/types";
import { Ascent } from "./ascent";
import { Climbs } from "./climbs";
import { REACH, VECTOR } from "./layout";
import { LstmNetwork } from "./lstm";
import type { Networks, OptimizerTrainer, Rollout } from "./types";
import { Adam } from "./weights";

export interface OptimizerSettings {
  /** The number of rollouts in every step: a multiple of 4. */
  rollouts: number;
  /** How far each is unrolled. */
  steps: number;
}

const TRUNCATION = 20;

export function createOptimizerTrainer(
  device: Device,
  workspace: Workspace,
  networks: Networks,
  oracle: SetOracle,
  settings: OptimizerSettings,
): OptimizerTrainer {
  const { rollouts, steps } = settings;
  if (!(rollouts > 0 && rollouts % 4 === 0 && steps > 0)) throw new RangeError("rollouts are a multiple of 4");
  return new Unrolled(
    device,
    networks,
    new Climbs(workspace.core, oracle, networks.surrogate.uncertain, rollouts),
    steps,
  );
}

/**
 * Equation (14). The gradient passes through the update (10), the prox and the LSTM's state. The features count as
 * given, as is usual for learned optimizers, which spares the surrogate's second derivatives.
 */
export class Unrolled implements OptimizerTrainer {
  readonly adam: Adam;
  readonly lstm: LstmNetwork;
  private readonly ascent: Ascent;
  private readonly jacobians: Tensor;
  private readonly jacobiansInCore: number;
  private readonly forward: Program[];
  private readonly backward: Program;

  constructor(
    private readonly device: Device,
    networks: Networks,
    private readonly climbs: Climbs,
    private readonly steps: number,
  ) {
    const rows = climbs.capacity * climbs.dimension;
    const ascent = new Ascent(device, networks.surrogate, climbs);
    const lstm = new LstmNetwork(device, networks.optimizer, rows, steps);
    this.ascent = ascent;
    this.lstm = lstm;
    this.adam = new Adam(device, lstm.weights, 1 / (rows * steps));
    this.jacobians = device.allocate(steps * rows, climbs.dimension);
    this.jacobiansInCore = climbs.core.allocate(4 * this.jacobians.rows * this.jacobians.stride);
    this.forward = Array.from({ length: steps + 1 }, (_, k) => {
      const look = ascent.look(lstm.features(k));
      if (k === steps) return device.compile(look);
      return device.compile([
        ...look,
        ...lstm.forward(k),
        propose(ascent.moves, lstm.features(k), lstm.controls(k), REACH),
      ]);
    });
    this.backward = device.compile([...this.throughTime(rows), ...this.adam.stages]);
  }

  async step(rollouts: readonly Rollout[], learningRate: number): Promise<number> {
    const { climbs, steps, jacobians } = this;
    if (rollouts.length !== climbs.capacity) throw new RangeError(`a step takes ${climbs.capacity} rollouts`);
    climbs.begin(rollouts, { method: "lstm", retire: false, trace: 0 });
    this.ascent.begin(rollouts.map(({ context }) => context));

    const floats = jacobians.rows * jacobians.stride;
    let gain = 0;
    for (let k = 0; k <= steps; k++) {
      const { heads, scales } = await this.ascent.evaluate(this.forward[k]);
      for (const [i, { mix }] of rollouts.entries()) {
        const value = scales[4 * i] * ((1 - mix) * heads[4 * i] + mix * heads[4 * i + 1]);
        gain += k === 0 ? -value : value / steps;
      }
      if (k < steps) climbs.advance(this.jacobiansInCore + 4 * k * (floats / steps));
    }
    this.device.write(jacobians, climbs.core.f32.subarray(this.jacobiansInCore / 4, this.jacobiansInCore / 4 + floats));
    this.adam.setRates(learningRate);
    this.backward.run();
    return -gain / (rollouts.length * climbs.dimension);
  }

  weights(): Promise<Float32Array> {
    return this.lstm.weights.read();
  }

  private throughTime(rows: number): Stage[] {
    const { device, lstm, steps } = this;
    const carries = [device.allocate(rows, VECTOR), device.allocate(rows, VECTOR)];
    const none = repeated(device.allocate(1, VECTOR));
    const stages = [lstm.prepare()];
    for (let k = steps - 1; k >= 0; k--) {
      const truncated = k === steps - 1 || (k + 1) % TRUNCATION === 0;
      const step = {
        features: lstm.features(k),
        laterFeatures: lstm.features(k + 1),
        jacobian: rowsOf(this.jacobians, k * rows, rows),
        carry: carries[k % 2],
        laterCarry: truncated ? none : carries[(k + 1) % 2],
      };
      stages.push(proposeGradient(lstm.controls(k), step, REACH), ...lstm.backward(k, truncated));
    }
    return [...stages, lstm.weightGradients(this.adam.gradient)];
  }
}
