import type { SetOracle } from "../../model/sets/types";
import type { Workspace } from "../../numerics/engine";
import type { Device, Program } from "../compute/device";
import { perturb, propose, proposeGradient, type Stage } from "../compute/ops";
import { repeated, rowsOf, type Tensor } from "../compute/tensor";
import { Ascent } from "./ascent";
import { Climbs } from "./climbs";
import { Exploration } from "./exploration";
import { REACH, VECTOR } from "./layout";
import { LstmNetwork } from "./lstm";
import type { Networks, OptimizerTrainer, Rollout } from "./types";
import { Adam } from "./weights";

export interface OptimizerSettings {
  /** The number of rollouts in every step: a multiple of 4. */
  rollouts: number;
  /** How far each is unrolled. */
  steps: number;
  /** Whether each rollout runs as two noisy twins, as exploration.ts explains. By default true; false is plain (14). */
  explore?: boolean;
}

const TRUNCATION = 20;

export function createOptimizerTrainer(
  device: Device,
  workspace: Workspace,
  networks: Networks,
  oracle: SetOracle,
  { rollouts, steps, explore = true }: OptimizerSettings,
): OptimizerTrainer {
  if (!(rollouts > 0 && rollouts % 4 === 0 && steps > 0)) throw new RangeError("rollouts are a multiple of 4");
  const climbs = new Climbs(workspace.core, oracle, networks.surrogate.uncertain, explore ? 2 * rollouts : rollouts);
  const exploration = explore ? new Exploration(steps, climbs.capacity, climbs.dimension) : null;
  return new Unrolled(device, networks, climbs, steps, exploration);
}

/**
 * Equation (14). The gradient passes through the update (10), the prox and the LSTM's state. The features count as
 * given, as is usual for learned optimizers, which spares the surrogate's second derivatives.
 */
class Unrolled implements OptimizerTrainer {
  readonly adam: Adam;
  private readonly rows: number;
  private readonly lstm: LstmNetwork;
  private readonly ascent: Ascent;
  // These three hold a block of rows for each step.
  private readonly jacobians: Tensor;
  private readonly odds: Tensor;
  private readonly loss: Tensor;
  private readonly jacobiansInCore: number;
  private readonly forward: Program[];
  private readonly backward: Program;

  constructor(
    private readonly device: Device,
    networks: Networks,
    private readonly climbs: Climbs,
    private readonly steps: number,
    private readonly exploration: Exploration | null,
  ) {
    this.rows = climbs.capacity * climbs.dimension;
    const allRows = steps * this.rows;
    this.ascent = new Ascent(device, networks.surrogate, climbs);
    this.lstm = new LstmNetwork(device, networks.optimizer, this.rows, steps);
    this.adam = new Adam(device, this.lstm.weights, 1 / allRows);
    this.jacobians = device.allocate(allRows, climbs.dimension);
    this.odds = device.allocate(allRows, VECTOR);
    this.loss = device.allocate(allRows, VECTOR);
    this.jacobiansInCore = climbs.core.allocate(4 * allRows * this.jacobians.stride);
    this.forward = Array.from({ length: steps + 1 }, (_, k) => device.compile(this.stepStages(k)));
    this.backward = device.compile([...this.throughTime(), ...this.adam.stages]);
    device.write(
      this.loss,
      new Float32Array(allRows * VECTOR).map((_, i) => Number(i % VECTOR === VECTOR - 1)),
    );
  }

  async step(given: readonly Rollout[], learningRate: number, oracle?: SetOracle): Promise<number> {
    const { device, climbs, exploration } = this;
    if (oracle) climbs.use(oracle);
    const rollouts = exploration ? given.flatMap((rollout) => [rollout, rollout]) : given;
    if (rollouts.length !== climbs.capacity) throw new RangeError("each step takes the stated number of rollouts");
    if (exploration) device.write(this.odds, exploration.draw());
    const values = await this.unroll(rollouts);

    if (exploration) device.write(this.loss, exploration.lossRows(values[this.steps]));
    const first = this.jacobiansInCore / 4;
    device.write(this.jacobians, climbs.core.f32.subarray(first, first + this.jacobians.rows * this.jacobians.stride));
    this.adam.setRates(learningRate);
    this.backward.run();

    const [start, ...later] = values.map((step) => step.reduce((sum, value) => sum + value) / this.rows);
    return start - later.reduce((sum, value) => sum + value) / this.steps;
  }

  weights(): Promise<Float32Array> {
    return this.lstm.weights.read();
  }

  /** Each rollout's value −f at each step, the start included. */
  private async unroll(rollouts: readonly Rollout[]): Promise<Float64Array[]> {
    this.climbs.begin(rollouts, { method: "lstm", retire: false, trace: 0 });
    this.ascent.begin(rollouts.map(({ context }) => context));
    const values: Float64Array[] = [];
    for (const [k, program] of this.forward.entries()) {
      const { heads, scales } = await this.ascent.evaluate(program);
      const mixed = ({ mix }: Rollout, i: number): number => (1 - mix) * heads[4 * i] + mix * heads[4 * i + 1];
      values.push(Float64Array.from(rollouts, (rollout, i) => scales[4 * i] * mixed(rollout, i)));
      if (k < this.steps) this.climbs.advance(this.jacobiansInCore + 4 * k * this.rows * this.jacobians.stride);
    }
    return values;
  }

  private stepStages(k: number): Stage[] {
    const { ascent, lstm } = this;
    const look = ascent.look(lstm.features(k));
    if (k === this.steps) return look;
    const noise = this.exploration?.isNoisy(k) ? [perturb(lstm.controls(k), this.at(this.odds, k))] : [];
    return [...look, ...lstm.forward(k), ...noise, propose(ascent.moves, lstm.features(k), lstm.controls(k), REACH, k)];
  }

  private throughTime(): Stage[] {
    const { device, lstm, steps } = this;
    const carries = [device.allocate(this.rows, VECTOR), device.allocate(this.rows, VECTOR)];
    const none = repeated(device.allocate(1, VECTOR));
    const stages = [lstm.prepare()];
    for (let k = steps - 1; k >= 0; k--) {
      const truncated = k === steps - 1 || (k + 1) % TRUNCATION === 0;
      const tape = {
        features: lstm.features(k),
        laterFeatures: lstm.features(k + 1),
        jacobian: this.at(this.jacobians, k),
        carry: carries[k % 2],
        laterCarry: truncated ? none : carries[(k + 1) % 2],
        loss: this.at(this.loss, k),
      };
      stages.push(proposeGradient(lstm.controls(k), tape, REACH, k), ...lstm.backward(k, truncated));
    }
    return [...stages, lstm.weightGradients(this.adam.gradient)];
  }

  private at(tape: Tensor, step: number): Tensor {
    return rowsOf(tape, step * this.rows, this.rows);
  }
}
