// The ridge term's data and training loop.
import { padded } from "../learning/compute/tensor";
import { initialRidge, surrogateLayout, VECTOR, viewOf } from "../learning/networks/layout";
import { contextSize, ridgeDivisor, ridgeFeatures } from "../learning/networks/ridge-features";
import { type Groups, RidgeTrainer } from "../learning/networks/ridge-trainer";
import type { RidgeShape, ScaledSurrogate } from "../learning/networks/types";
import type { SetOracle } from "../model/sets/types";
import { dot } from "../numerics/vector";
import { GROUP_SIZE } from "./label";
import { contextOf, costTarget, type Encoding, scaled } from "./samples";
import { repeat, type Session } from "./session";
import type { Example } from "./shard";
import { batchesOf, copiesPerEpoch, type NetworkSizes, RIDGE_BATCH } from "./sizes";
import { centred, mean } from "./statistics";

export interface Split {
  training: Example[];
  heldOut: Example[];
  encoding: Encoding;
}

export interface Fitted {
  surrogate: ScaledSurrogate;
  /** Both heads on the held-out samples, in the units of their targets. */
  predictions: Float32Array;
}

const RIDGE_RATE = 1e-2;
/** A cheap group's errors count for more than a typical one's, but at most this many times. */
const HEAVIEST = 10;

/** The surrogate with a ridge term in place of its own cost head. Null if the training diverges. */
export async function fitRidge(
  session: Session,
  plain: Fitted,
  { set }: SetOracle,
  { ridge, epochs, ridgePasses }: NetworkSizes & { ridge: RidgeShape },
  { training, heldOut, encoding }: Split,
): Promise<Fitted | null> {
  const { device, random } = session;
  const shape = { ...plain.surrogate.shape, ridge };
  // The slope of a name that cannot move does not matter, and its scale is arbitrary.
  const spans = encoding.uncertain.scale.map((scale, j) => (set.upper[j] > set.lower[j] ? scale : 0));
  const table = new GroupTable(encoding, spans, training);
  const settings = { batch: batchesOf(device) * RIDGE_BATCH, groupSize: GROUP_SIZE, room: training.length };
  const trainer = new RidgeTrainer(device, shape, initialRidge(shape, ridge, random), settings);
  trainer.load(table.groups(training));
  const passes = batchesOf(device) * ridgePasses * copiesPerEpoch(training.length * GROUP_SIZE);
  await repeat(session, epochs, async (rate) => {
    for (let pass = 0; pass < passes; pass++) {
      trainer.epoch(RIDGE_RATE * rate, random);
      await session.workspace.budget.breathe();
    }
    await trainer.finish();
  });
  const weights = await trainer.weights();
  if (!weights.every(Number.isFinite)) return null;

  trainer.load(table.groups(heldOut));
  const values = await trainer.predict();
  const predictions = plain.predictions.slice();
  for (const [row, value] of values.entries()) {
    const group = Math.floor(row / GROUP_SIZE);
    predictions[2 * row] = costTarget((value - values[group * GROUP_SIZE]) / table.unitOf(heldOut[group]), encoding);
  }
  return { surrogate: withRidge(plain.surrogate, ridge, table.scaling, weights), predictions };
}

function withRidge(surrogate: ScaledSurrogate, ridge: RidgeShape, scaling: number, own: Float32Array): ScaledSurrogate {
  const shape = { ...surrogate.shape, ridge };
  const layout = surrogateLayout(shape);
  const weights = new Float32Array(layout.size);
  weights.set(surrogate.weights);
  weights[viewOf(layout, "ridge.scaling").offset] = scaling;
  weights.set(own, layout.size - own.length);
  for (const { offset, rows } of [viewOf(layout, "heads.weight"), viewOf(layout, "heads.bias")]) {
    for (let row = 0; row < rows; row++) weights[offset + row * VECTOR] = 0;
  }
  return { ...surrogate, shape, weights };
}

/**
 * The costs' unit here follows the context's size alone, and a typical slope is 1. A slope is often a simple function of
 * a few of the context's numbers, and dividing by the group's own unit would make it depend on all of them.
 */
class GroupTable {
  /** Of `ridgeFeatures`: half the power of the context's size by which slopes grow, within 0 and 1. */
  readonly scaling: number;
  private readonly unit: number;

  constructor(
    private readonly encoding: Encoding,
    private readonly spans: Float64Array,
    training: readonly Example[],
  ) {
    const sized = training
      .map((example) => ({ context: this.scaledContext(example), slope: example.costUnit * this.slopeSize(example) }))
      .filter(({ slope }) => slope > 0);
    const logSizes = centred(sized.map(({ context }) => Math.log(contextSize(context))));
    const logSlopes = centred(sized.map(({ slope }) => Math.log(slope)));
    this.scaling = Math.fround(Math.min(1, Math.max(0, dot(logSizes, logSlopes) / dot(logSizes, logSizes) / 2)) || 0);
    const units = sized.map(({ context, slope }) => slope / ridgeDivisor(context, this.scaling) ** 2);
    this.unit = units.sort((a, b) => a - b)[Math.floor(units.length / 2)] ?? 1;
  }

  unitOf(example: Example): number {
    return example.costUnit / this.unit / ridgeDivisor(this.scaledContext(example), this.scaling) ** 2;
  }

  groups(examples: readonly Example[]): Groups {
    const { context, uncertain } = this.encoding;
    const [count, width, n] = [examples.length, padded(2 * context.center.length + 1), padded(this.spans.length)];
    const contexts = new Float32Array(count * width);
    const scenarios = new Float32Array(count * GROUP_SIZE * n);
    const targets = new Float32Array(count * GROUP_SIZE * (n + VECTOR));
    for (const [i, example] of examples.entries()) {
      contexts.set(ridgeFeatures(this.scaledContext(example), this.scaling), i * width);
      const unit = this.unitOf(example);
      const weight = Math.min(HEAVIEST, (unit * this.slopeSize(example)) ** -2);
      for (const [k, cost] of example.costs.entries()) {
        const row = i * GROUP_SIZE + k;
        scenarios.set(scaled(example.scenarios[k], uncertain), row * n);
        if (!cost) continue;
        targets.set(
          cost.slope.map((slope, j) => slope * this.spans[j] * unit),
          row * (n + VECTOR),
        );
        targets.set([cost.value * unit, weight], row * (n + VECTOR) + n);
      }
    }
    return { count, contexts, scenarios, targets };
  }

  private scaledContext(example: Example): Float64Array {
    return scaled(contextOf(example), this.encoding.context);
  }

  /** The root mean square of a group's slopes, in its own unit. */
  private slopeSize({ costs }: Example): number {
    const { spans } = this;
    const squares = costs.flatMap((cost) =>
      cost ? cost.slope.reduce((sum, s, j) => sum + (s * spans[j]) ** 2, 0) : [],
    );
    return Math.sqrt(mean(squares) / spans.length) || 0;
  }
}
