import type { Device, Program } from "../compute/device";
import { features, type Stage } from "../compute/ops";
import { columnsOf, type Tensor, whole } from "../compute/tensor";
import { type Climbs, scaleContext } from "./climbs";
import { ridgeFeatureCount, surrogateLayout, VECTOR, viewOf } from "./layout";
import { RidgeTerm } from "./ridge";
import { ridgeFeatures } from "./ridge-features";
import { SurrogateNetwork } from "./surrogate";
import type { ScaledSurrogate } from "./types";

/**
 * A frozen surrogate on a device, following a batch of climbs. Each step is one round trip: the device proposes
 * moves, and WebAssembly takes them through the prox.
 */
export class Ascent {
  /** A row (ξ̄ − ξ, step, v, 0) for each coordinate of each start. */
  readonly moves: Tensor;
  private readonly contexts: Tensor;
  private readonly inputs: Tensor;
  private readonly normals: Tensor;
  private readonly gradient: Tensor;
  private readonly span: Tensor;
  private readonly scales: Tensor;
  private readonly share: Tensor;
  private readonly network: SurrogateNetwork;
  private readonly ridgeContexts: Tensor | null;
  private readonly ridge: RidgeTerm | null;
  private readonly embedContexts: Program;

  constructor(
    private readonly device: Device,
    private readonly surrogate: ScaledSurrogate,
    private readonly climbs: Climbs,
  ) {
    const { capacity, dimension } = climbs;
    const { plan, parameters, hidden } = surrogate.shape;
    this.moves = device.allocate(capacity * dimension, VECTOR);
    this.contexts = columnsOf(device.allocate(capacity, Math.max(1, plan + parameters)), 0, plan + parameters);
    this.inputs = device.allocate(capacity, dimension);
    this.normals = device.allocate(capacity, dimension);
    this.gradient = device.allocate(capacity, dimension);
    this.span = device.allocate(1, dimension);
    this.scales = device.allocate(capacity, 1);
    this.share = device.allocate(capacity, hidden[0]);
    this.network = new SurrogateNetwork(device, surrogate, { context: this.contexts, uncertain: this.inputs });
    this.ridgeContexts = surrogate.shape.ridge ? device.allocate(capacity, ridgeFeatureCount(surrogate.shape)) : null;
    this.ridge = this.ridgeContexts && new RidgeTerm(device, this.network.weights, this.ridgeContexts, this.inputs);
    device.compile([this.network.prepare(), ...(this.ridge ? [this.ridge.prepare()] : [])]).run();
    this.embedContexts = device.compile([...this.network.contextShare(this.share), ...(this.ridge?.embed() ?? [])]);
  }

  /** Evaluates the surrogate at the present points, and writes the optimizer's features. */
  look(out: Tensor): Stage[] {
    const { gradient, span, normals, moves, scales, network, ridge } = this;
    const { value, gradient: seeds } = network.heads;
    return [
      ...network.scenarioGradient(this.share, ridge ? { ...ridge.direct, columns: gradient.columns } : gradient),
      ...(ridge?.evaluate({ value, gradient: whole(gradient) }, seeds, true) ?? []),
      features(out, { gradient, span, normals, moves, scales }),
    ];
  }

  /** Call after `climbs.begin`, with each start's context. */
  begin(contexts: readonly Float64Array[]): void {
    const { rows, stride } = this.contexts;
    const scaled = new Float32Array(rows * stride);
    for (const [i, context] of contexts.entries()) scaleContext(context, this.surrogate.context, scaled, i * stride);
    this.device.write(this.contexts, scaled);
    if (this.ridgeContexts) this.describe(scaled, this.ridgeContexts);
    this.upload(this.span, "span");
    for (const tensor of [this.moves, this.scales]) this.device.write(tensor, new Float32Array(4 * tensor.rows));
    this.upload(this.network.heads.gradient, "seeds");
    this.embedContexts.run();
  }

  /** Runs a program that begins with `look`, and hands its heads and moves to the climbs. */
  async evaluate(program: Program): Promise<{ heads: Float32Array; scales: Float32Array }> {
    this.upload(this.inputs, "inputs");
    this.upload(this.normals, "normals");
    program.run();
    const [heads, moves, scales] = await this.device.read(this.network.heads.value, this.moves, this.scales);
    this.climbs.floats("heads", heads.length).set(heads);
    this.climbs.floats("moves", moves.length).set(moves);
    this.climbs.observe();
    return { heads, scales };
  }

  private describe(scaled: Float32Array, out: Tensor): void {
    const { shape, weights } = this.surrogate;
    const scaling = weights[viewOf(surrogateLayout(shape), "ridge.scaling").offset];
    const { rows, columns, stride } = this.contexts;
    const described = new Float32Array(rows * out.stride);
    for (let i = 0; i < rows; i++) {
      described.set(ridgeFeatures(scaled.subarray(i * stride, i * stride + columns), scaling), i * out.stride);
    }
    this.device.write(out, described);
  }

  private upload(tensor: Tensor, buffer: "span" | "seeds" | "inputs" | "normals"): void {
    this.device.write(tensor, this.climbs.floats(buffer, tensor.rows * tensor.stride));
  }
}
