import { expect, test } from "vitest";
import { bindParameters } from "../../../src/model/problem/bind";
import { compileProblem } from "../../../src/model/problem/compile";
import { createRecourse } from "../../../src/solver/recourse/recourse";
import { engine } from "../../support/engine";
import { relativeError, solver } from "../../support/solver";

const list = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const declare = (count, name, bounds) => Object.fromEntries(list(count, (i) => [`${name}${i}`, bounds]));

test("many squares go to the interior point method, and meet their closed form", async () => {
  // Each y is its demand of at most 12 + i % 3, and x is half its price below that.
  const count = 150;
  const { status, objective, lowerBound } = await solver.solve({
    firstStage: declare(count, "x", { min: 0 }),
    uncertain: ["a", "b"],
    recourse: declare(count, "y", {}),
    minimize: list(count, (i) => `(x${i} - y${i})^2 + 2*x${i}`).join(" + "),
    constraints: list(count, (i) => `y${i} >= ${10 + (i % 3)} + 2*${i % 2 ? "a" : "b"}`),
    set: { type: "box", radius: 1 },
  });
  const optimum = count * (1 + 2 * 12);
  expect(status).toBe("optimal");
  expect(relativeError(objective, optimum)).toBeLessThan(1e-4);
  expect(lowerBound).toBeLessThan(optimum * (1 + 1e-8));
});

test("a large portfolio on an ellipsoid meets its closed form", async () => {
  // With equal means the best split is even, and its risk is radius / √count.
  const count = 144;
  const { status, objective } = await solver.solve({
    firstStage: declare(count, "x", { min: 0 }),
    uncertain: list(count, (i) => `z${i}`),
    maximize: list(count, (i) => `(2 + z${i})*x${i}`).join(" + "),
    constraints: [`${list(count, (i) => `x${i}`).join(" + ")} == 1`],
    set: {
      type: "ellipsoid",
      center: 0,
      radius: 3,
      covariance: list(count, (i) => list(count, (j) => Number(i === j))),
    },
  });
  expect(status).toBe("optimal");
  expect(objective).toBeCloseTo(2 - 3 / 12, 5);
});

test.each([
  ["linear", (i) => `${3 + (i % 4)}*y${i} + (2 + a/4)*w${i}`],
  ["quadratic", (i) => `(y${i} - w${i} + x${i % 5})^2 + w${i}^2 + b*y${i}`],
])("a %s recourse that is solved block by block agrees with HiGHS's route", async (_, costOf) => {
  const count = 450;
  const instance = bindParameters(
    compileProblem({
      firstStage: declare(5, "x", { min: 0 }),
      uncertain: ["a", "b"],
      recourse: { ...declare(count, "y", { min: 0, max: 4 }), ...declare(count, "w", { min: 0, max: 3 }) },
      minimize: `7 + a + x0^2 + 3*b*x1 + ${list(count, costOf).join(" + ")}`,
      constraints: [
        ...list(
          count,
          (i) => `x${i % 5} + y${i} + w${i} >= ${4 + Math.sin(i)} + ${1.5 + Math.cos(i)}*${i % 2 ? "a" : "b"}`,
        ),
        "x0 + a <= 9",
      ],
    }),
  );
  await engine.run((workspace) => {
    const [blocks, whole] = [
      createRecourse(instance, workspace),
      createRecourse(instance, workspace, { route: "highs" }),
    ];
    expect([blocks.loaded.suitsKernel, blocks.route]).toEqual([false, "kernel"]);
    const plan = Float64Array.of(0.3, 1.1, 0.7, 0.2, 1.9);
    for (const [method, scenario] of [
      ["solve", Float64Array.of(0.31, -0.47)],
      ["margin", Float64Array.of(3.1, 0.2)],
    ]) {
      const [found, expected] = [blocks[method](plan, scenario), whole[method](plan, scenario)];
      expect(relativeError(found.value, expected.value)).toBeLessThan(1e-7);
      for (const slopes of ["planGradient", "scenarioGradient"])
        for (const [j, slope] of expected[slopes].entries()) expect(found[slopes][j]).toBeCloseTo(slope, 2);
    }
    expect(blocks.solve(plan, Float64Array.of(3.1, 0.2)).value).toBe(Infinity);
  });
});

test("a large quadratic recourse with no room to spare meets its closed form", async () => {
  // Each y is held at its demand from both sides, so the feasible set has no interior.
  const count = 1200;
  const demand = (i) => 10 + (i % 7);
  const problem = {
    firstStage: { x: { min: 0 } },
    uncertain: ["a"],
    recourse: declare(count, "y", { min: 0 }),
    minimize: list(count - 1, (i) => `(y${i + 1} - y${i})^2`).join(" + "),
    constraints: list(count, (i) => [`y${i} <= ${demand(i)}*x`, `y${i} >= ${demand(i)} + a`]).flat(),
    set: { type: "scenarios", points: [[0]] },
  };
  const { objective } = await solver.evaluate(problem, { x: 1 - 1e-9 }, { workLimit: 3000 });
  const expected = list(count - 1, (i) => (demand(i + 1) - demand(i)) ** 2).reduce((a, b) => a + b);
  expect(relativeError(objective, expected)).toBeLessThan(1e-5);
});
