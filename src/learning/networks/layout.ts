// Where each weight of the two networks lies. assembly/search/ reads them in this order, and stored models depend on it.
import type { Random } from "../../numerics/random";
import { padded } from "../compute/tensor";
import type { RidgeShape, SurrogateShape, WeightLayout, WeightView } from "./types";

export const MOST_HIDDEN_LAYERS = 4;
/** The heads, the LSTM's features and its outputs are each padded to one vector. */
export const VECTOR = 4;
export const LSTM_UNITS = 20;
/** A start's objective is scaled so that R = 1 moves a typical coordinate by this many half-widths of the set. */
export const REACH = 32;

type Block = [name: string, rows: number, columns: number];

function layer(name: string, inputs: number, outputs: number): Block[] {
  return [
    [`${name}.weight`, inputs, outputs],
    [`${name}.bias`, 1, outputs],
  ];
}

function layOut(blocks: readonly Block[]): WeightLayout {
  let size = 0;
  const views = blocks.map(([name, rows, columns]) => {
    size += rows * columns;
    return { name, offset: size - rows * columns, rows, columns };
  });
  return { views, size };
}

export type Encoder = "context" | "uncertain";

/** An encoder's number of inputs, and how many after the first share its identity. */
export function coordinatesOf(shape: SurrogateShape, encoder: Encoder): { count: number; tied: number } {
  const alike = encoder === "context" ? shape.plan : shape.uncertain;
  const count = encoder === "context" ? shape.plan + shape.parameters : shape.uncertain;
  return { count, tied: shape.identities ? 0 : Math.max(0, alike - 1) };
}

export function surrogateLayout(shape: SurrogateShape): WeightLayout {
  const { element, embedding, hidden } = shape;
  const fits = [element, embedding, ...hidden].every((width) => width > 0 && width % 4 === 0);
  if (!fits || hidden.length < 1 || hidden.length > MOST_HIDDEN_LAYERS) {
    throw new RangeError(
      `a surrogate has 1 to ${MOST_HIDDEN_LAYERS} hidden layers, and widths that are multiples of 4`,
    );
  }
  const encoder = (name: Encoder): Block[] => {
    const { count, tied } = coordinatesOf(shape, name);
    const identities: Block[] = [`${name}.slope`, `${name}.shift`].map((table) => [table, count - tied, element]);
    return [...identities, ...layer(name, element, embedding)];
  };
  const inputs = [2 * embedding, ...hidden];
  return layOut([
    ...encoder("context"),
    ...encoder("uncertain"),
    ...hidden.flatMap((width, i) => layer(`value${i}`, inputs[i], width)),
    ...layer("heads", inputs[hidden.length], VECTOR),
    ...(shape.ridge ? [RIDGE_SCALING, ...ridgeBlocks(shape, shape.ridge)] : []),
  ]);
}

/** Its first entry is the `scaling` of `ridgeFeatures`, which no gradient trains. */
const RIDGE_SCALING: Block = ["ridge.scaling", 1, VECTOR];

export const ridgeFeatureCount = ({ plan, parameters }: SurrogateShape): number => padded(2 * (plan + parameters) + 1);

/** The features and ξ are padded with zeros here, since they enter products. */
function ridgeBlocks(shape: SurrogateShape, { gates, count }: RidgeShape): Block[] {
  const { uncertain } = shape;
  return [
    ...layer("ridge.gates", ridgeFeatureCount(shape), 2 * gates),
    ...layer("ridge.coefficients", gates, padded(uncertain) + 2 * count),
    ["ridge.directions", padded(uncertain), count],
  ];
}

/** The ridge term's trained weights alone. They end the surrogate's. */
export function ridgeLayout(shape: SurrogateShape, ridge: RidgeShape): WeightLayout {
  return layOut(ridgeBlocks(shape, ridge));
}

/** A layer's input is the layer below, then its own last hidden state. */
export const OPTIMIZER_LAYOUT: WeightLayout = layOut([
  ...layer("lstm0", VECTOR + LSTM_UNITS, 4 * LSTM_UNITS),
  ...layer("lstm1", 2 * LSTM_UNITS, 4 * LSTM_UNITS),
  ...layer("controls", LSTM_UNITS, VECTOR),
]);

export function viewOf(layout: WeightLayout, name: string): WeightView {
  const view = layout.views.find((candidate) => candidate.name === name);
  if (!view) throw new RangeError(`no weights are named ${name}`);
  return view;
}

/** The multiplications and additions of one sample's forward and backward pass. Activations are not counted. */
export function surrogateFlops(shape: SurrogateShape): number {
  const matrices = surrogateLayout({ ...shape, ridge: undefined }).views.filter(({ name }) => name.endsWith(".weight"));
  const products = matrices.reduce((sum, { rows, columns }) => sum + rows * columns, 0);
  const ridges = (shape.ridge?.count ?? 0) * shape.uncertain;
  return 6 * (products + ridges + (shape.plan + shape.parameters + shape.uncertain) * shape.element);
}

function fill(layout: WeightLayout, entry: (view: WeightView, column: number, row: number) => number): Float32Array {
  const weights = new Float32Array(layout.size);
  for (const view of layout.views) {
    for (let i = 0; i < view.rows * view.columns; i++)
      weights[view.offset + i] = entry(view, i % view.columns, Math.floor(i / view.columns));
  }
  return weights;
}

export function initialSurrogate(shape: SurrogateShape, random: Random): Float32Array {
  return fill(surrogateLayout(shape), ({ name, rows }, column) => {
    if (name.endsWith(".slope")) return 1.5 * random.normal();
    if (name.endsWith(".shift")) return 0.5 * random.normal();
    if (name.endsWith(".bias")) return 0;
    if (name === "heads.weight") return column < 2 ? (0.5 * random.normal()) / Math.sqrt(rows) : 0;
    return random.normal() * Math.sqrt(2 / rows);
  });
}

/** A ridge bends over about half of the trained range. */
const RIDGE_SHARPNESS = 1.7;

/** The term starts at 0, with a ridge along each axis and the others at random. */
export function initialRidge(shape: SurrogateShape, ridge: RidgeShape, random: Random): Float32Array {
  const n = shape.uncertain;
  return fill(ridgeLayout(shape, ridge), ({ name, rows }, column, row) => {
    if (name === "ridge.gates.weight") return random.normal() / Math.sqrt(2 * rows);
    if (name === "ridge.gates.bias") return 0.3 * random.normal();
    if (name !== "ridge.directions" || row >= n) return 0;
    return RIDGE_SHARPNESS * (column < n ? Number(row === column) : random.normal() / Math.sqrt(n));
  });
}

// Before the sigmoid: a step that crosses the set, half of it by a momentum with a short memory.
const INITIAL_CONTROLS = [-2, -2, -2, 0];
// The input and output gates begin open, so that the features reach the controls from the first update on.
const INITIAL_GATES = [1, 0, 1, 0];

/** Close to projected gradient, so that training starts from an optimizer that works. */
export function initialOptimizer(random: Random): Float32Array {
  return fill(OPTIMIZER_LAYOUT, ({ name, rows }, column, row) => {
    if (name === "controls.bias") return INITIAL_CONTROLS[column];
    if (name === "controls.weight") return column < 3 ? 0.1 * random.normal() : 0;
    if (name.endsWith(".bias")) return INITIAL_GATES[Math.floor(column / LSTM_UNITS)];
    const below = rows - LSTM_UNITS;
    return random.normal() / Math.sqrt(row < below ? below : 4 * LSTM_UNITS);
  });
}
