import { initialOptimizer, initialRidge, initialSurrogate } from "../../../src/learning/networks/layout";
import { compileSet } from "../../../src/model/sets/compile";
import { loadSet } from "../../../src/model/sets/oracle";
import { Random } from "../../../src/numerics/random";

// Widths of 12 and 20 leave half a register tile over.
export const SHAPE = {
  plan: 2,
  parameters: 3,
  uncertain: 3,
  element: 12,
  embedding: 8,
  hidden: [20, 8],
  activation: "smooth",
  identities: true,
};

export const RIDGE = { gates: 12, count: 20 };

/** In units of very different sizes, and away from 0. */
const UNITS = [1e3, 1, 1e-3];
const CENTER = [5e3, -2, 0];
const CORRELATION = [
  [1, 0.5, 0],
  [0.5, 1, -0.3],
  [0, -0.3, 1],
];
const covariance = (size) => CORRELATION.map((row, i) => row.map((value, j) => size * value * UNITS[i] * UNITS[j]));
const offCenter = (shift) => CENTER.map((value, j) => value + shift * UNITS[j]);
const box = { center: CENTER, radius: UNITS, scale: UNITS, budget: 1.6 };

export const SETS = {
  box: { type: "box", ...box },
  polyhedron: { type: "polyhedron", ...box, constraints: ["a/1000 + b <= 3.5"] },
  ellipsoid: { type: "ellipsoid", center: CENTER, covariance: covariance(1), radius: 0.9 },
  gmm: {
    type: "gmm",
    components: [-0.4, 0.4].map((shift) => ({ weight: 0.5, mean: offCenter(shift), covariance: covariance(0.1) })),
    density: 0.2,
  },
  flat: { type: "box", center: CENTER, radius: [1e3, 0, 1e-3] },
  scenarios: { type: "scenarios", points: [-1, 0, 0.5].map(offCenter) },
};

export const oracleOf = (name, workspace) => loadSet(compileSet(SETS[name], ["a", "b", "c"], workspace), workspace);

export const uniforms = (random, count) => Float32Array.from({ length: count }, () => random.uniform(-1, 1));

/** Random weights, with no bias left at 0. */
export function randomSurrogate(shape, random) {
  const own = initialSurrogate({ ...shape, ridge: undefined }, random);
  const weights = Float32Array.from([
    ...own,
    ...(shape.ridge ? [0.6, 0, 0, 0, ...initialRidge(shape, shape.ridge, random)] : []),
  ]);
  return { shape, weights: weights.map((weight) => weight + 0.1 * random.normal()) };
}

export function randomNetworks(seed, changes = {}) {
  const random = new Random(seed);
  const shape = { ...SHAPE, ...changes };
  const size = shape.plan + shape.parameters;
  const context = { center: new Float64Array(size).fill(10), scale: new Float64Array(size).fill(4) };
  const uncertain = {
    center: Float64Array.from(offCenter(0.1)),
    scale: Float64Array.from(UNITS, (unit) => 0.7 * unit),
  };
  return { surrogate: { ...randomSurrogate(shape, random), context, uncertain }, optimizer: initialOptimizer(random) };
}

export function randomRollouts({ surrogate }, oracle, count, random) {
  return Array.from({ length: count }, (_, i) => {
    const point = new Float64Array(oracle.set.dimension);
    oracle.sample(random, point);
    return { point, mix: [0, 0, 1, 0.25][i % 4], context: surrogate.context.center.map(() => random.uniform(6, 14)) };
  });
}

/** The largest difference, as a share of the largest expected value. NaN if the lengths differ. */
export function relativeError(actual, expected) {
  if (actual.length !== expected.length) return Number.NaN;
  const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return largest(Array.from(expected, (value, i) => actual[i] - value)) / (largest(Array.from(expected)) || 1);
}
