// Sobolev training of the ridge term: each exact solve teaches its value and every one of its slopes.
import type { Random } from "../../numerics/random";
import type { Device, Program } from "../compute/device";
import { gather, ridgeError } from "../compute/ops";
import { padded, repeated, rowsOf, type Tensor } from "../compute/tensor";
import { ridgeFeatureCount, ridgeLayout, VECTOR } from "./layout";
import { RidgeTerm } from "./ridge";
import { shuffled } from "./surrogate-trainer";
import type { RidgeShape, SurrogateShape } from "./types";
import { Adam, Weights } from "./weights";

/** Groups of scenarios, each with one context. Everything is scaled, and every row is padded to a multiple of 4. */
export interface Groups {
  count: number;
  /** A row of `ridgeFeatures` for each group. */
  contexts: Float32Array;
  /** A row for each scenario. */
  scenarios: Float32Array;
  /** For each scenario: the cost's gradient, then (cost, weight, 0, 0). A group's costs may share any offset. */
  targets: Float32Array;
}

export interface RidgeSettings {
  /** Groups in a batch: a multiple of 4. */
  batch: number;
  groupSize: number;
  /** The most groups that will be loaded. */
  room: number;
}

/** The weight of a squared error in the value, beside 1 for that of a slope. */
export const VALUE_WEIGHT = 0.3;
const WEIGHT_DECAY = 1e-2;
/** A slope mostly depends on few of the context's numbers, and an L1 decay finds those from fewer samples. */
const SPARSITY = 0.015;

export class RidgeTrainer {
  readonly adam: Adam;
  private readonly network: Weights;
  private readonly tables: Tensor[];
  private readonly order: Tensor;
  private readonly cursor: Tensor;
  private readonly values: Tensor;
  private readonly forward: Program;
  private readonly step: Program;
  private count = 0;

  constructor(
    private readonly device: Device,
    shape: SurrogateShape & { ridge: RidgeShape },
    weights: Float32Array,
    private readonly settings: RidgeSettings,
  ) {
    const { batch, groupSize, room } = settings;
    const [rows, n] = [batch * groupSize, padded(shape.uncertain)];
    const contexts = device.allocate(batch, ridgeFeatureCount(shape));
    const stacked = device.allocate(2 * rows, n);
    const [inputs, targets] = [rowsOf(stacked, 0, rows), device.allocate(rows, n + VECTOR)];
    const byGroup = ({ offset, stride }: Tensor): Tensor => {
      return { offset, rows: batch, columns: groupSize * stride, stride: groupSize * stride };
    };
    const batches = [contexts, byGroup(inputs), byGroup(targets)];
    this.tables = batches.map(({ columns }) => device.allocate(room, columns));
    this.order = device.allocate(1, room + batch);
    this.cursor = device.allocate(1, VECTOR);
    this.network = new Weights(device, ridgeLayout(shape, shape.ridge), weights);
    this.adam = new Adam(device, this.network, 1 / rows);

    const term = new RidgeTerm(device, this.network, contexts, inputs);
    const one = repeated(device.allocate(1, VECTOR));
    device.write(one, Float32Array.of(1, 0, 0, 0));
    this.values = device.allocate(rows, VECTOR);
    const predicted = { value: this.values, gradient: device.allocate(rows, n) };
    const errors = { value: device.allocate(rows, VECTOR), gradient: rowsOf(stacked, rows, rows) };
    const forward = [
      batches.map((tensor, i) => gather(tensor, this.tables[i], this.order, this.cursor)),
      term.prepare(),
      ...term.embed(),
      ...term.evaluate(predicted, one, false),
      ridgeError(errors, predicted, { targets, cursor: this.cursor }, groupSize, VALUE_WEIGHT),
    ];
    this.forward = device.compile(forward);
    this.step = device.compile([...forward, ...term.backward(this.adam.gradient, errors), ...this.adam.stages]);
  }

  load({ count, contexts, scenarios, targets }: Groups): void {
    if (count > this.settings.room) throw new RangeError(`there is room for ${this.settings.room} groups`);
    for (const [i, rows] of [contexts, scenarios, targets].entries()) this.device.write(this.tables[i], rows);
    this.count = count;
  }

  /** Queues one pass of Adam over the shuffled groups. */
  epoch(learningRate: number, random: Random): void {
    const steps = Math.ceil(this.count / this.settings.batch);
    this.adam.setRates(learningRate, WEIGHT_DECAY, SPARSITY);
    this.begin(shuffled(this.count, steps * this.settings.batch, random));
    this.step.run(steps);
  }

  /** Waits for the epochs in the queue. */
  async finish(): Promise<void> {
    await this.device.read(this.cursor);
  }

  /** The term's value at each loaded scenario. */
  async predict(): Promise<Float32Array> {
    const { batch, groupSize } = this.settings;
    const predictions = new Float32Array(this.count * groupSize);
    this.begin(Float32Array.from({ length: this.count + batch }, (_, i) => i % this.count));
    for (let first = 0; first < predictions.length; first += batch * groupSize) {
      this.forward.run();
      const [rows] = await this.device.read(this.values);
      const values = rows.filter((_, i) => i % VECTOR === 0);
      predictions.set(values.subarray(0, predictions.length - first), first);
    }
    return predictions;
  }

  weights(): Promise<Float32Array> {
    return this.network.read();
  }

  private begin(order: Float32Array): void {
    this.device.write(this.order, order);
    this.device.write(this.cursor, new Float32Array(VECTOR));
  }
}
