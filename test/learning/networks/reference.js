// The two networks from their equations, in f64 and with no tricks: the twins that the devices are tested against.
import { OPTIMIZER_LAYOUT, REACH, surrogateLayout, viewOf } from "../../../src/learning/networks/layout";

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
    const [cost, margin] = layer("heads", hidden);
    return [
      cost + (shape.ridge ? ridgeOf(shape, layout, weights)(ridgeInputs(layout, weights, context), scenario).value : 0),
      margin,
    ];
  };
}

function ridgeInputs(layout, weights, context) {
  const size = Math.sqrt(context.reduce((sum, c) => sum + (c * c) / context.length, 1e-3)) / 0.6;
  const divisor = 1 + weights[viewOf(layout, "ridge.scaling").offset] * (size - 1);
  return [...context, ...context.map((c) => (0.4 * c) / Math.hypot(c, 0.2)), 0.1].map((input) => input / divisor);
}

/** The ridge term and its gradient by the scenario, from the context's features and a scaled scenario. */
export function ridgeOf({ ridge: { gates, count } }, layout, weights) {
  const layer = layerOf(layout, weights);
  const { offset, rows } = viewOf(layout, "ridge.directions");
  return (context, scenario) => {
    const halves = layer("ridge.gates", context);
    const gated = halves.slice(0, gates).map((left, i) => left * halves[gates + i]);
    const coefficients = layer("ridge.coefficients", gated);
    const gradient = coefficients.slice(0, rows);
    let value = scenario.reduce((sum, x, j) => sum + x * gradient[j], 0);
    for (let k = 0; k < count; k++) {
      const along = (j) => weights[offset + j * count + k];
      const t = scenario.reduce((sum, x, j) => sum + x * along(j), coefficients[rows + count + k]);
      value += coefficients[rows + k] * (Math.hypot(t, 1) - 1);
      for (let j = 0; j < rows; j++) gradient[j] += (coefficients[rows + k] * t * along(j)) / Math.hypot(t, 1);
    }
    return { value, gradient };
  };
}

/** Equation (12) for one coordinate: a function from features to [R, Q, B] that keeps its state. */
export function lstmOf(weights) {
  const layer = layerOf(OPTIMIZER_LAYOUT, weights);
  const states = [0, 1].map(() => ({ hidden: new Array(20).fill(0), memory: new Array(20).fill(0) }));
  return (features) => {
    let signal = features;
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

const scaled = (values, { center, scale }) => Array.from(values, (value, j) => (value - center[j]) / scale[j]);

/** The value that a start climbs, as a function of ξ in the user's units. */
export function objectiveOf(surrogate, { context, mix }) {
  const heads = surrogateOf(surrogate);
  return (point) => {
    const [cost, margin] = heads(scaled(context, surrogate.context), scaled(point, surrogate.uncertain));
    return (1 - mix) * cost + mix * margin;
  };
}

/**
 * Equations (10) to (14) from one start. Given the `features` of an earlier run, it holds them fixed, as the
 * backward pass does. `optimizer` makes the function from a coordinate's features to its controls.
 */
export function unroll(surrogate, optimizer, oracle, rollout, steps, fixed) {
  const objective = objectiveOf(surrogate, rollout);
  const half = Array.from(oracle.set.upper, (upper, j) => (upper - oracle.set.lower[j]) / 2);
  const zeros = half.map(() => 0);
  const slopesAt = (point) => numericGradient((u) => -objective(point.map((x, j) => x + u[j] * half[j])), zeros);
  const scale = Math.sqrt(half.length) / Math.hypot(...slopesAt(rollout.point));
  const controllers = half.map(() => optimizer());
  const run = { points: [rollout.point], features: [], loss: 0 };
  let [point, normal, momentum] = [rollout.point, zeros, zeros];
  for (let k = 0; k < steps; k++) {
    const featuresOf = (f, j) => [f, normal[j], momentum[j], (3 * (Math.abs(f) - 0.5)) / (Math.abs(f) + 0.5)];
    const z = fixed?.[k] ?? slopesAt(point).map((slope, j) => featuresOf(slope * scale, j));
    const [R, Q, B] = transposed(z.map((features, j) => controllers[j](features)));
    const fade = 0.25 ** Math.max(0, k - 3);
    momentum = momentum.map((v, j) => Q[j] * v + (1 - Q[j]) * z[j][0]);
    const target = point.map((x, j) => x - REACH * half[j] * (R[j] * z[j][0] + fade * B[j] * momentum[j]));
    point = new Float64Array(half.length);
    oracle.project(
      target,
      Float64Array.from(half, (h, j) => R[j] * (h || 1) ** 2),
      point,
    );
    normal = half.map((h, j) => (target[j] - point[j]) / ((h || 1) * REACH * R[j]));
    run.points.push(point);
    run.features.push(z);
    run.loss += (scale * (objective(rollout.point) - objective(point))) / (steps * half.length);
  }
  return run;
}

const transposed = (rows) => rows[0].map((_, column) => rows.map((row) => row[column]));
