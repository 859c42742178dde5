// The two networks from their equations, in f64 and with no tricks: the twins that the devices are tested against.
import { OPTIMIZER_LAYOUT, surrogateLayout, viewOf } from "../../src/learn/networks/layout";

const ACTIVATIONS = { relu: (z) => Math.max(0, z), smooth: (z) => (z + Math.sqrt(z * z + 1) - 1) / 2 };
export const sigmoid = (z) => 1 / (1 + Math.exp(-z));

function layerOf(layout, weights) {
  return (name, input) => {
    const { offset, columns } = viewOf(layout, `${name}.weight`);
    const bias = viewOf(layout, `${name}.bias`).offset;
    const output = Array.from(weights.slice(bias, bias + columns));
    for (let i = 0; i < input.length; i++) {
      for (let c = 0; c < columns; c++) output[c] += input[i] * weights[offset + i * columns + c];
    }
    return output;
  };
}

/** Equations (7) and (8): [cost, margin] at scaled inputs. */
export function surrogateOf({ shape, weights }) {
  const layout = surrogateLayout(shape);
  const layer = layerOf(layout, weights);
  const act = ACTIVATIONS[shape.activation];
  const embed = (name, inputs, alike) => {
    const [slope, shift] = ["slope", "shift"].map((table) => viewOf(layout, `${name}.${table}`).offset);
    const pooled = new Array(shape.element).fill(0);
    for (const [j, input] of inputs.entries()) {
      const row = shape.identities || alike === 0 ? j : Math.max(0, j - alike + 1);
      for (let c = 0, at = row * shape.element; c < shape.element; c++, at++) {
        pooled[c] += act(input * weights[slope + at] + weights[shift + at]) / Math.sqrt(inputs.length);
      }
    }
    return layer(name, pooled).map(act);
  };
  return (context, scenario) => {
    const embeddings = [...embed("context", context, shape.plan), ...embed("uncertain", scenario, shape.uncertain)];
    const hidden = shape.hidden.reduce((signal, _, i) => layer(`value${i}`, signal).map(act), embeddings);
    return layer("heads", hidden).slice(0, 2);
  };
}

/** Equation (12) for one coordinate: a function from features to [R, Q, B] that keeps its state. */
export function lstmOf(weights) {
  const layer = layerOf(OPTIMIZER_LAYOUT, weights);
  const states = [0, 1].map(() => ({ hidden: new Array(20).fill(0), memory: new Array(20).fill(0) }));
  return (features) => {
    let signal = [...features, 0];
    for (const [i, state] of states.entries()) {
      const gates = layer(`lstm${i}`, [...signal, ...state.hidden]);
      state.memory = state.memory.map(
        (c, u) => sigmoid(gates[20 + u]) * c + sigmoid(gates[u]) * Math.tanh(gates[60 + u]),
      );
      state.hidden = state.memory.map((c, u) => sigmoid(gates[40 + u]) * Math.tanh(c));
      signal = state.hidden;
    }
    return layer("controls", signal).map(sigmoid);
  };
}

/** The gradient of `f` by central differences. */
export function numericGradient(f, point, step = 1e-5) {
  const shifted = (j, by) => f(point.map((value, i) => (i === j ? value + by : value)));
  return point.map((_, j) => (shifted(j, step) - shifted(j, -step)) / (2 * step));
}
