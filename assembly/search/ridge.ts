// The ridge term at solve time: `RidgeShape` of src/learning/networks/types.ts, for one context.
import { CONSTANT_FEATURE, divisorOf, saturated, sizeOf } from "../../src/portable/features";
import { create } from "../memory";
import { LINEAR, PLAIN } from "../tensor/activation";
import { columnsOf, Matrix, padded, zeros } from "../tensor/matrix";
import { product, transposed } from "../tensor/product";
import { multiply, ridges } from "../tensor/ridge";
import { Climbs } from "./climbs";
import { Layer, WeightReader } from "./layer";

export function ridgeWeights(context: i32, uncertain: i32, gates: i32, count: i32): i32 {
  if (count == 0) return 0;
  const n = padded(uncertain);
  return 4 + (padded(2 * context + 1) + 1) * 2 * gates + (gates + 1) * (n + 2 * count) + n * count;
}

@unmanaged
export class Ridge {
  /** The part of the gradient that does not pass through a ridge. */
  direct: Matrix;
  private climbs: Climbs;
  private context: Matrix;
  private scaling: f32;
  private gates: Layer;
  private left: Matrix;
  private right: Matrix;
  private coefficients: Layer;
  private projections: Layer;
  private flipped: Matrix;
  private slopes: Matrix;
  private out: Matrix;

  static create(gates: i32, count: i32, reader: WeightReader, context: Matrix, climbs: Climbs): Ridge {
    const ridge = create<Ridge>();
    const n = padded(climbs.n);
    const halves = zeros(context.rows, 2 * gates);
    ridge.climbs = climbs;
    ridge.context = context;
    ridge.scaling = reader.matrix(1, 4).get(0, 0);
    ridge.gates = reader.layer(zeros(context.rows, padded(2 * context.columns + 1)), halves, LINEAR);
    ridge.left = columnsOf(halves, 0, gates);
    ridge.right = columnsOf(halves, gates, gates);
    ridge.coefficients = reader.layer(ridge.left, zeros(context.rows, n + 2 * count), LINEAR);
    const directions = reader.matrix(n, count);
    const projections = zeros(climbs.capacity, count);
    ridge.projections = Layer.create(columnsOf(climbs.inputs, 0, n), directions, projections, projections, PLAIN);
    ridge.flipped = zeros(count, n);
    transposed(ridge.flipped, directions);
    ridge.slopes = zeros(climbs.capacity, count);
    ridge.direct = zeros(climbs.capacity, n);
    ridge.out = columnsOf(ridge.direct, 0, n);
    return ridge;
  }

  private describeContext(): void {
    const context = this.context;
    const features = this.gates.input;
    const count = context.columns;
    let squares: f64 = 0;
    for (let j = 0; j < count; j++) squares += f64(context.get(0, j) * context.get(0, j)) / count;
    const divisor = divisorOf(sizeOf(squares), this.scaling);
    for (let j = 0; j < count; j++) {
      const value = context.get(0, j);
      features.set(0, j, f32(value / divisor));
      features.set(0, count + j, f32(saturated(value) / divisor));
    }
    features.set(0, 2 * count, f32(CONSTANT_FEATURE / divisor));
  }

  embedContext(): void {
    this.describeContext();
    this.gates.apply(this.left.rows);
    multiply(this.left, this.left, this.right);
    this.coefficients.apply(this.left.rows);
  }

  /** Sets `gradient`. With `adds`, the term is added to the climbs' heads, and its gradient to `direct`. */
  evaluate(rows: i32, gradient: Matrix, adds: bool): void {
    const climbs = this.climbs;
    const projections = this.projections;
    projections.apply(padded(rows));
    const coefficients = this.coefficients.output;
    const all = climbs.capacity;
    ridges(
      climbs.heads,
      this.direct,
      this.slopes,
      projections.input,
      projections.output,
      coefficients,
      climbs.seeds,
      all,
      adds,
    );
    this.out.data = gradient.data;
    this.out.rows = padded(rows);
    product(this.out, this.slopes, this.flipped, this.direct, LINEAR);
  }
}
