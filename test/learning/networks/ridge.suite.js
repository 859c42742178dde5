import { expect, test } from "vitest";
import { padded } from "../../../src/learning/compute/tensor";
import { ridgeLayout } from "../../../src/learning/networks/layout";
import { RidgeTrainer, VALUE_WEIGHT } from "../../../src/learning/networks/ridge-trainer";
import { Random } from "../../../src/numerics/random";
import { RIDGE, relativeError, SHAPE, uniforms } from "./fixtures.js";
import { numericGradient, ridgeOf } from "./reference.js";

const [COUNT, GROUP] = [8, 3];

/** Rows of `used` random numbers, padded with zeros. */
function rowsOf(count, used, random) {
  const width = padded(Math.max(1, used));
  return Array.from({ length: count }, () => [...uniforms(random, used), ...Array(width - used).fill(0)]);
}

export function ridgeSuite(onDevice) {
  test.each([
    ["with a context", {}],
    ["with none", { plan: 0, parameters: 0, uncertain: 6 }],
  ])("%s: values match the formula, and the loss's gradient finite differences", (_, changes) =>
    onDevice(async (device) => {
      const random = new Random(5);
      const shape = { ...SHAPE, ...changes, ridge: RIDGE };
      const layout = ridgeLayout(shape, RIDGE);
      const weights = uniforms(random, layout.size).map((weight) => weight / 2);
      const contexts = rowsOf(COUNT, 2 * (shape.plan + shape.parameters) + 1, random);
      const [scenarios, slopes] = [0, 1].map(() => rowsOf(COUNT * GROUP, shape.uncertain, random));
      // The first group has no cost at all, and the second lacks one.
      const labels = slopes.map((_, row) => [random.normal(), row <= GROUP ? 0 : random.uniform(), 0, 0]);
      const outputs = (values) =>
        scenarios.map((scenario, row) => ridgeOf(shape, layout, values)(contexts[Math.floor(row / GROUP)], scenario));
      const loss = (values) => {
        const rows = outputs(values).map(({ value, gradient }, row) => ({
          error: value - labels[row][0],
          squares: gradient.reduce((sum, slope, j) => sum + (slope - slopes[row][j]) ** 2, 0),
          weight: labels[row][1],
        }));
        const total = (group, of) => group.reduce((sum, row) => sum + row.weight * of(row), 0);
        let sum = 0;
        for (let first = GROUP; first < rows.length; first += GROUP) {
          const group = rows.slice(first, first + GROUP);
          const offset = total(group, ({ error }) => error) / total(group, () => 1);
          sum += total(group, ({ error, squares }) => squares + VALUE_WEIGHT * (error - offset) ** 2) / 2;
        }
        return sum;
      };

      const trainer = new RidgeTrainer(device, shape, weights, { batch: COUNT, groupSize: GROUP, room: COUNT });
      const flat = (rows) => Float32Array.from(rows.flat());
      const targets = flat(slopes.map((slope, row) => [...slope, ...labels[row]]));
      trainer.load({ count: COUNT, contexts: flat(contexts), scenarios: flat(scenarios), targets });
      const values = outputs(weights).map(({ value }) => value);
      expect(relativeError(await trainer.predict(), values)).toBeLessThan(1e-5);

      trainer.epoch(0, random);
      const gradient = await trainer.adam.gradient.read();
      for (const { name, offset, rows, columns } of layout.views) {
        const entries = Array.from({ length: 8 }, () => offset + random.below(rows * columns));
        const moved = (moves) => {
          const changed = Float64Array.from(weights);
          for (const [i, entry] of entries.entries()) changed[entry] += moves[i];
          return loss(changed);
        };
        const actual = entries.map((entry) => gradient[entry]);
        expect(relativeError(actual, numericGradient(moved, Array(8).fill(0), 1e-6)), name).toBeLessThan(2e-4);
      }
    }),
  );
}
