// The surrogate at solve time: one context, many scenarios, and the gradient by ξ only.
import { allocate, create } from "../memory";
import { LINEAR, PLAIN, RELU, RELU_SLOPE, SMOOTH_SLOPE } from "../tensor/activation";
import { encode, encodeInputGradient } from "../tensor/encode";
import { columnsOf, Matrix, padded, view, zeros } from "../tensor/matrix";
import { Climbs } from "./climbs";
import { Layer, WeightReader } from "./layer";
import { Ridge } from "./ridge";

export const MOST_HIDDEN_LAYERS = 4;
export const SHAPE_BYTES = 32 + 4 * MOST_HIDDEN_LAYERS;
// A product takes four rows at a time.
const CONTEXT_ROWS = 4;

/** `SurrogateShape` of src/learning/networks/types.ts. The widths of the hidden layers follow it. */
@unmanaged
export class Shape {
  plan: i32;
  parameters: i32;
  uncertain: i32;
  element: i32;
  embedding: i32;
  activation: u16;
  /** This and `ridges` are the ridge term's sizes, or 0. */
  gates: u16;
  identities: u16;
  ridges: u16;
  layers: i32;

  hidden(layer: i32): i32 {
    return load<i32>(changetype<usize>(this) + offsetof<Shape>() + (usize(layer) << 2));
  }

  /** How many of `alike` coordinates share the first one's identity. */
  tied(alike: i32): i32 {
    return this.identities ? 0 : max(0, alike - 1);
  }
}

@unmanaged
class Encoder {
  inputs: Matrix;
  slope: Matrix;
  shift: Matrix;
  tied: i32;
  post: Layer;

  static create(shape: Shape, reader: WeightReader, inputs: Matrix, tied: i32): Encoder {
    const encoder = create<Encoder>();
    encoder.inputs = inputs;
    encoder.tied = tied;
    encoder.slope = reader.matrix(inputs.columns - tied, shape.element);
    encoder.shift = reader.matrix(inputs.columns - tied, shape.element);
    const pooled = zeros(inputs.rows, shape.element);
    encoder.post = reader.layer(pooled, zeros(inputs.rows, shape.embedding), shape.activation);
    return encoder;
  }

  pool(rows: i32, activation: i32): void {
    this.post.input.rows = rows;
    encode(this.inputs, this.slope, this.shift, this.post.input, this.tied, activation);
  }
}

@unmanaged
export class Surrogate {
  /** The gradient of f by the inputs of the climbs. */
  gradient: Matrix;
  /** The counted work of the cost and its gradient at one point. */
  costSteps: f64;
  /** The plan's variables and the parameters. */
  contextSize: i32;
  private activation: i32;
  private context: Encoder;
  private uncertain: Encoder;
  /** The context's share of the first hidden layer. */
  private share: Layer;
  /** From the pooled scenario to the heads, and back again. */
  private path: usize;
  private pathLength: i32;
  private ridge: Ridge;
  /** Whether the cost is the ridge term alone. */
  private hasFlatCost: bool;

  static create(shape: Shape, weights: usize, climbs: Climbs): Surrogate {
    const net = create<Surrogate>();
    const reader = WeightReader.create(weights);
    const contextSize = shape.plan + shape.parameters;
    const contextInputs = columnsOf(zeros(CONTEXT_ROWS, max(1, contextSize)), 0, contextSize);
    net.contextSize = contextSize;
    net.activation = shape.activation;
    net.gradient = zeros(climbs.capacity, climbs.n);
    net.context = Encoder.create(shape, reader, contextInputs, shape.tied(shape.plan));
    net.uncertain = Encoder.create(shape, reader, climbs.inputs, shape.tied(shape.uncertain));
    net.path = allocate(2 * (MOST_HIDDEN_LAYERS + 2) * sizeof<usize>());
    net.layForward(shape, reader, climbs);
    if (shape.ridges > 0) net.ridge = Ridge.create(shape.gates, shape.ridges, reader, contextInputs, climbs);
    net.hasFlatCost = shape.ridges > 0 && net.layer(net.pathLength - 1).hasZeroFirstOutput();
    let weightCount = climbs.n * shape.ridges;
    if (!net.hasFlatCost) weightCount += (8 * climbs.n + shape.embedding + 2 * shape.hidden(0)) * shape.element;
    net.costSteps = f64(weightCount) / 2;
    let gradient = climbs.seeds;
    const slope = shape.activation == RELU ? RELU_SLOPE : SMOOTH_SLOPE;
    for (let i = net.pathLength - 1; i >= 0; i--)
      gradient = net.append(net.layer(i).reversed(gradient, i == 0 ? PLAIN : slope));
    return net;
  }

  private layForward(shape: Shape, reader: WeightReader, climbs: Climbs): void {
    const width = shape.hidden(0);
    const contextWeight = reader.matrix(shape.embedding, width);
    const scenarioWeight = reader.matrix(shape.embedding, width);
    const shares = zeros(CONTEXT_ROWS, width);
    this.share = Layer.create(this.context.post.output, contextWeight, reader.bias(width), shares, LINEAR);

    let signal = this.append(this.uncertain.post);
    const share = view(shares.data, 1, width, 0);
    signal = this.append(Layer.create(signal, scenarioWeight, share, zeros(climbs.capacity, width), shape.activation));
    for (let i = 1; i < shape.layers; i++) {
      signal = this.append(reader.layer(signal, zeros(climbs.capacity, shape.hidden(i)), shape.activation));
    }
    this.append(reader.layer(signal, climbs.heads, LINEAR));
  }

  private append(layer: Layer): Matrix {
    store<Layer>(this.path + usize(this.pathLength++) * sizeof<usize>(), layer);
    return layer.output;
  }

  private layer(index: i32): Layer {
    return load<Layer>(this.path + usize(index) * sizeof<usize>());
  }

  /** Its first row takes the scaled plan and parameters. */
  get contextInputs(): Matrix {
    return this.context.inputs;
  }

  private get hasRidge(): bool {
    return changetype<usize>(this.ridge) != 0;
  }

  embedContext(): void {
    this.context.pool(1, this.activation);
    this.context.post.apply(CONTEXT_ROWS);
    this.share.apply(CONTEXT_ROWS);
    if (this.hasRidge) this.ridge.embedContext();
  }

  /** The heads of the first `rows` slots, and their gradient. With `costOnly`, the margin may be left at 0. */
  evaluate(rows: i32, costOnly: bool): void {
    const ridgeAlone = costOnly && this.hasFlatCost;
    this.gradient.rows = rows;
    if (!ridgeAlone) this.evaluateEncoders(rows);
    if (this.hasRidge) this.ridge.evaluate(rows, this.gradient, !ridgeAlone);
  }

  private evaluateEncoders(rows: i32): void {
    const encoder = this.uncertain;
    encoder.pool(rows, this.activation);
    for (let i = 0; i < this.pathLength; i++) this.layer(i).apply(padded(rows));
    const pooled = this.layer(this.pathLength - 1).output;
    pooled.rows = rows;
    const out = this.hasRidge ? this.ridge.direct : this.gradient;
    encodeInputGradient(encoder.inputs, encoder.slope, encoder.shift, pooled, out, encoder.tied, this.activation);
  }
}
