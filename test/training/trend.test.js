import { expect, test } from "vitest";
import { Random } from "../../src/numerics/random";
import { PlanTrend } from "../../src/training/trend";

test("the trend recovers a linear policy, in any units, and ignores a parameter that is fixed", () => {
  const parameters = [
    { min: 0, max: 1e4 },
    { min: -1e-3, max: 1e-3 },
    { min: 5, max: 5 },
  ];
  const policy = ([a, b]) => Float64Array.of(7 + a / 1e4 - 500 * b, 2000 * b);
  const random = new Random(1);
  const draw = () => Float64Array.from(parameters, ({ min, max }) => random.uniform(min, max));
  const paths = Array.from({ length: 400 }, draw).map((state) => ({
    state,
    plans: [Float64Array.of(9, 9), policy(state)],
  }));
  const [from, to] = [draw(), draw()];
  const expected = Array.from(policy(to), (value, j) => expect.closeTo(value - policy(from)[j], 1));
  expect(new PlanTrend(parameters, paths).between(from, to)).toEqual(expected);
  expect(new PlanTrend(parameters, paths.slice(0, 1)).between(from, to).map(Math.abs)).toEqual([0, 0]);
});

test("it follows a plan that saturates, also among the small changes where that is steep", () => {
  const random = new Random(2);
  const parameters = Array.from({ length: 20 }, () => ({ min: -3, max: 3 }));
  const draw = (share) => Float64Array.from(parameters, () => share * random.uniform(-3, 3));
  const policy = (state) => Float64Array.of(Math.tanh(2 * (state[3] + state[4])) + 0.1 * (state[3] + state[4]), 7);
  const paths = Array.from({ length: 300 }, () => draw(random.uniform(0.05, 1))).map((state) => ({
    state,
    plans: [policy(state)],
  }));
  const trend = new PlanTrend(parameters, paths);
  for (const share of [0.1, 1]) {
    const states = Array.from({ length: 50 }, () => draw(share));
    const changes = states.map((state) => trend.between(draw(0), state));
    const errors = states.map((state, k) => changes[k][0] - policy(state)[0]);
    expect(Math.hypot(...errors)).toBeLessThan(0.1 * Math.hypot(...states.map((state) => policy(state)[0])));
    expect(changes.every(([, change]) => change === 0)).toBe(true);
  }
});
