import { beforeAll, expect, test } from "vitest";
import { building } from "../../bench/support/building.js";
import { readModel } from "../../src/learning/model";
import { train } from "../../src/training/train";
import { trueWorstCost } from "../learning/reference.js";
import { engine } from "../support/engine.js";
import { relativeError, solver } from "../support/solver.js";

const problem = building({ zones: 4, steps: 6, uncertainties: 11 });
const SHORT = { samples: 6000, epochs: 3, width: 32, optimizerSteps: 2, threads: 1 };
let bytes;
let model;
let reference;

beforeAll(async () => {
  bytes = await train(engine, problem, SHORT);
  model = readModel(bytes);
  reference = await solver.solve(problem, { adversary: "gradient" });
});

test("the ridge term is kept where it follows the held-out costs better, in a file of version 2", () => {
  const { costCorrelation, encoderCorrelation, ridgeCorrelation } = model.validation;
  expect(ridgeCorrelation).toBeGreaterThan(Math.max(0.95, encoderCorrelation));
  expect(costCorrelation).toBe(ridgeCorrelation);
  expect(Buffer.from(bytes).includes('"version":"2"')).toBe(true);
});

test("without it, the file is of version 1", async () => {
  const plain = await train(engine, problem, { ...SHORT, samples: 120, epochs: 1, ridge: false });
  expect(Buffer.from(plain).includes('"version":"1"')).toBe(true);
  expect(readModel(plain).validation).not.toHaveProperty("ridgeCorrelation");
});

test.each([
  [true, 1e-3],
  [false, 1e-2],
])("with polish %s, answers are within %f, in any order of the names", async (polish, share) => {
  const uncertain = [...problem.uncertain.slice(4), ...problem.uncertain.slice(0, 4)];
  for (const asked of [problem, { ...problem, uncertain }]) {
    const { objective, firstStage } = await solver.solve(asked, { model, adversary: "learned", polish });
    expect(relativeError(objective, reference.objective)).toBeLessThan(share);
    expect((await trueWorstCost(engine, { problem }, firstStage)) / reference.objective - 1).toBeLessThan(share);
  }
});

const names = problem.uncertain;
const covariance = names.map((_, i) => names.map((_, j) => (i === j ? 0.06 : 0.01)));

test.each([
  ["a wider budget", { ...problem.set, budget: 4.5 }],
  ["names that cannot move", { ...problem.set, radius: names.map((_, j) => (j % 4 === 0 ? 0 : 0.3)) }],
  ["an ellipsoid", { type: "ellipsoid", covariance, radius: 1 }],
  ["a single point", { type: "box", radius: 0 }],
])("the corrected surrogate finds the worst case with %s, in both loops", async (_, set) => {
  const { objective } = await solver.solve(problem, { set, adversary: "gradient" });
  // Any `starts` takes the library's loop.
  for (const starts of [undefined, 5]) {
    const result = await solver.solve(problem, { set, model, adversary: "learned", starts });
    expect(relativeError(result.objective, objective)).toBeLessThan(1e-3);
  }
});

test("far outside the trained ranges, where the surrogate means nothing, the answer is still right", async () => {
  const set = { ...problem.set, radius: 0.9 };
  const parameters = Object.fromEntries(Object.keys(problem.parameters).map((name, j) => [name, j % 2 ? 7 : -5]));
  const { objective } = await solver.solve(problem, { set, parameters, adversary: "gradient" });
  const result = await solver.solve(problem, { set, parameters, model, adversary: "learned" });
  expect(relativeError(result.objective, objective)).toBeLessThan(1e-3);
});
