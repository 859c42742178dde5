import { describe, expect, test } from "vitest";
import { building } from "../../../bench/support/building";
import { knapsack } from "../../../bench/support/classics";
import { evaluateSlots, objectiveValue, rowValue } from "../../../src/model/problem/evaluate";
import { Stopped } from "../../../src/numerics/budget";
import { Random } from "../../../src/numerics/random";
import { concat, dot } from "../../../src/numerics/vector";
import { tangentSolver } from "../../../src/solver/recourse/highs/cost";
import { Stage } from "../../../src/solver/recourse/highs/stage";
import { LoadedInstance } from "../../../src/solver/recourse/loaded";
import { createRecourse } from "../../../src/solver/recourse/recourse";
import { readCase } from "../../support/cases";
import { engine } from "../../support/engine";
import { randomProblem } from "./random-problem";
import { bareKernel, draw, instanceOf, ROUTES, vector, withRecourse } from "./support";

function expectClose(actual, expected, tolerance, label) {
  if (!Number.isFinite(expected)) return expect(actual, label).toBe(expected);
  expect(Math.abs(actual - expected), label).toBeLessThan(tolerance * (1 + Math.abs(expected)));
}

/** Checks a solution against the problem's own rows and objective. */
function expectSound(instance, plan, scenario, { value, y }) {
  const { problem, lower, upper, rowLower, rowUpper } = instance;
  const [values, z] = [evaluateSlots(instance, scenario), concat(plan, y)];
  const excess = Array.from(y, (v, j) => Math.max(lower[plan.length + j] - v, v - upper[plan.length + j]));
  for (let i = problem.rows.firstStageCount; i < problem.rows.count; i++) {
    const held = rowValue(problem, values, z, i);
    excess.push(rowLower[i] - held, held - rowUpper[i]);
  }
  expect(Math.max(...excess)).toBeLessThan(2e-6);
  expectClose(value, objectiveValue(problem, values, z), 1e-9);
}

describe.each(["none", "some", "full"])("random problems with curvature: %s", (curvature) => {
  const forEachProblem = async (count, check) => {
    for (let seed = 0; seed < count; seed++) {
      const random = new Random(seed);
      const instance = instanceOf(randomProblem(random, { curvature, fixedMatrix: seed % 2 === 0 }));
      const point = (radius) => [draw(random, 2, -radius, radius), draw(random, 2, -radius, radius)];
      await engine.run((workspace) => check({ instance, workspace, point, label: `seed ${seed}` }));
    }
  };

  test("the kernel alone agrees with HiGHS, and declines only what is unbounded", () =>
    forEachProblem(60, ({ instance, workspace, point, label }) => {
      const kernel = bareKernel(instance, workspace);
      const highs = createRecourse(instance, workspace, { route: "highs" });
      for (const at of [0, 0.1, 1, 0.3].map(point)) {
        const expected = highs.solve(...at);
        const found = kernel.cost(...at);
        if (expected.value === -Infinity) expect(found.outcome, label).toBe("failed");
        else if (expected.value === Infinity) expect(found.outcome, label).toBe("infeasible");
        else {
          expect(found.outcome, label).toBe("optimal");
          expectClose(found.value, expected.value, 1e-6, label);
          for (const solution of [found, expected]) expectSound(instance, ...at, solution);
        }
        const margin = highs.margin(...at).value;
        expect(margin > 0, label).toBe(expected.value === Infinity);
        const room = kernel.margin(...at);
        if (room.outcome === "optimal") expectClose(room.value, margin, 1e-6, label);
        else expect([room.outcome, margin > 0], label).toEqual(["infeasible", true]);
      }
    }));

  test.each(ROUTES)("cuts from route %s are valid", (route) =>
    forEachProblem(25, ({ instance, workspace, point, label }) => {
      const recourse = createRecourse(instance, workspace, { route });
      const [, scenario] = point(0.3);
      const plans = [0.1, 0.3, 1, 3, 3].map((radius) => point(radius)[0]);
      const cutAt = (method, plan) => {
        const { value, planGradient } = recourse[method](plan, scenario);
        const heights = plans.map((other) => value + dot(planGradient, other) - dot(planGradient, plan));
        return { value, heights };
      };
      const costs = plans.map((plan) => cutAt("solve", plan));
      const margins = plans.map((plan) => cutAt("margin", plan));
      costs.forEach(({ value }, k) => {
        const allowed = value + 1e-5 * (1 + Math.abs(value));
        for (const cut of costs)
          if (Number.isFinite(cut.value)) expect(cut.heights[k], label).toBeLessThanOrEqual(allowed);
        for (const cut of margins)
          if (value < Infinity) expect(cut.heights[k], label).toBeLessThan(margins[k].value * (cut.value <= 0) + 1e-6);
      });
    }),
  );
});

test("tangents alone reach the kernel's cost", () =>
  engine.run((workspace) => {
    const instance = instanceOf(readCase("hvac.json"));
    const stage = new Stage(instance, new LoadedInstance(instance, workspace.core).exposure);
    const at = [vector(-0.5, 0.2), vector(0.1, -0.2, 0.3, 0, -0.1)];
    stage.load(...at, 0, 0);
    expect(tangentSolver(stage, workspace)()).toBe("optimal");
    expectClose(stage.objective(), bareKernel(instance, workspace).cost(...at).value, 1e-8);
  }));

test.each(["none", "full"])(
  "integer recourse with curvature %s is the best of all whole choices",
  async (curvature) => {
    for (let seed = 0; seed < 15; seed++) {
      const random = new Random(seed);
      const problem = randomProblem(random, { curvature, size: 5, integers: 2 });
      const instance = instanceOf(problem);
      const at = [draw(random, 2, -0.3, 0.3), draw(random, 2, -0.3, 0.3)];
      const relaxed = { ...instance.problem, integer: instance.problem.integer.map(() => 0) };
      await engine.run((workspace) => {
        let best = Infinity;
        for (let choice = 0; choice < 25; choice++) {
          const whole = [0, 0, (choice % 5) - 2, Math.floor(choice / 5) - 2];
          const fix = (bounds) => bounds.map((bound, j) => (instance.problem.integer[j] ? whole[j] : bound));
          const fixed = { ...instance, problem: relaxed, lower: fix(instance.lower), upper: fix(instance.upper) };
          best = Math.min(best, createRecourse(fixed, workspace).solve(...at).value);
        }
        const margins = ROUTES.map((route) => {
          const recourse = createRecourse(instance, workspace, { route });
          const solution = recourse.solve(...at);
          expectClose(solution.value, best, 1e-6, `seed ${seed}, ${route}`);
          expect(solution.bound).toBeLessThanOrEqual(best + 1e-7);
          if (Number.isFinite(best)) expectSound(instance, ...at, solution);
          return recourse.margin(...at).value;
        });
        expect(margins[0] > 0).toBe(best === Infinity);
        expectClose(margins[0], margins[1], 1e-6);
      });
    }
  },
);

function tightBuilding() {
  const problem = building({ zones: 10, steps: 12, uncertainties: 12 });
  for (const name of Object.keys(problem.recourse)) {
    if (/^T\[([6-9]|1\d),/.test(name)) problem.recourse[name] = { min: -0.9, max: 0.9 };
  }
  for (const [name, text] of Object.entries(problem.constraints))
    problem.constraints[name] = text.replaceAll("0.15 <=", "1 <=").replace("<= 0.15", "<= 1");
  return problem;
}

describe.each([
  ["hvac", readCase("hvac.json"), [-1, 1], [-0.3, 0.3]],
  ["hvac-comfort", readCase("hvac-comfort.json"), [-0.4, 0.1], [-0.3, 0.3]],
  ["a building", building({ zones: 10, steps: 12, uncertainties: 12 }), [-0.5, 0.5], [-0.3, 0.3]],
  ["a building with binding temperatures", tightBuilding(), [-0.5, 0.5], [-0.3, 0.3]],
  ["lot sizing", readCase("lot-sizing-8.json"), [5, 15], [0, 18]],
  ["location-transport", readCase("location-transport-6x10.json"), [100, 800], [0, 1]],
  ["unit commitment", readCase("unit-commitment.json"), [0.7, 1], [-1, 1]],
])("%s", (_, problem, planRange, scenarioRange) => {
  const instance = instanceOf(problem);
  const { firstStage, uncertain } = instance.problem;
  const pointsOf = (random, count) =>
    Array.from({ length: count }, () => [
      draw(random, firstStage.length, ...planRange),
      draw(random, uncertain.length, ...scenarioRange),
    ]);

  test("the kernel alone agrees with HiGHS", () =>
    engine.run((workspace) => {
      const kernel = bareKernel(instance, workspace);
      const highs = createRecourse(instance, workspace, { route: "highs" });
      for (const at of pointsOf(new Random(1), 12)) {
        const found = kernel.cost(...at);
        expect(found.outcome).not.toBe("failed");
        expectClose(found.outcome === "optimal" ? found.value : Infinity, highs.solve(...at).value, 1e-7);
        expectClose(kernel.margin(...at).value, highs.margin(...at).value, 1e-7);
      }
    }));

  test.each(ROUTES)("slopes from route %s match finite differences", (route) =>
    engine.run((workspace) => {
      const recourse = createRecourse(instance, workspace, { route });
      const random = new Random(2);
      for (const at of pointsOf(random, 4)) {
        for (const method of ["solve", "margin"]) {
          const direction = at.map((part) => draw(random, part.length, -1, 1));
          const { value, planGradient, scenarioGradient } = recourse[method](...at);
          if (value === Infinity) continue;
          const slope = dot(planGradient, direction[0]) + dot(scenarioGradient, direction[1]);
          const moved = (h) =>
            recourse[method](...at.map((part, p) => part.map((v, j) => v + h * direction[p][j]))).value;
          expectClose(slope, (moved(1e-5) - moved(-1e-5)) / 2e-5, 1e-3, method);
        }
      }
    }),
  );
});

test("the states are eliminated, in any order of rows and variables", async () => {
  const problem = readCase("hvac.json");
  const random = new Random(3);
  const shuffle = (object) => {
    const keyed = Object.entries(object).map((entry) => [random.uniform(), entry]);
    return Object.fromEntries(keyed.sort((a, b) => a[0] - b[0]).map(([, entry]) => entry));
  };
  const instance = instanceOf({
    ...problem,
    recourse: shuffle(problem.recourse),
    constraints: shuffle(problem.constraints),
  });
  const { recourse } = instance.problem;
  const { columns } = await engine.run(({ core }) => new LoadedInstance(instance, core).pivots);
  const pivots = recourse.filter((_, j) => columns[j]);
  expect(pivots.toSorted()).toEqual(recourse.filter((name) => name.startsWith("T")).sort());
});

test("the largest building stays in the kernel, and a warm start does not change its answer", () =>
  engine.run((workspace) => {
    const instance = instanceOf(building({ zones: 40, steps: 24, uncertainties: 50 }));
    const random = new Random(4);
    const warm = bareKernel(instance, workspace);
    for (let trial = 0; trial < 4; trial++) {
      const at = [draw(random, 20, -0.3, 0.3), draw(random, 50, -0.3, 0.3)];
      const [found, cold] = [warm.cost(...at), bareKernel(instance, workspace).cost(...at)];
      expect([found.outcome, cold.outcome]).toEqual(["optimal", "optimal"]);
      expectClose(found.value, cold.value, 1e-12);
      expectSound(instance, ...at, found);
    }
  }));

test("branch and bound agrees with HiGHS on knapsacks, one after another", () =>
  engine.run((workspace) => {
    const instance = instanceOf(knapsack({ items: 14, budget: 3 }));
    const [kernel, highs] = ROUTES.map((route) => createRecourse(instance, workspace, { route }));
    const random = new Random(5);
    for (let trial = 0; trial < 15; trial++) {
      const at = [draw(random, instance.problem.firstStage.length, 0.3, 1).map(Math.round), draw(random, 14, 0, 0.5)];
      const found = kernel.solve(...at);
      expectClose(found.value, highs.solve(...at).value, 1e-7);
      expectSound(instance, ...at, found);
      expect(found.y.every(Number.isInteger)).toBe(true);
    }
  }));

test("a job's answers do not depend on earlier jobs, to the last bit", async () => {
  const instance = instanceOf(readCase("hvac.json"));
  const job = (scale) => (workspace) =>
    createRecourse(instance, workspace).solve(vector(-scale, 0.1), vector(0.1, 0, -0.1 * scale, 0.2, 0));
  const first = await engine.run(job(0.5));
  await engine.run(job(2));
  expect(await engine.run(job(0.5))).toEqual(first);
});

test("the kernel counts its work", async () => {
  const endless = (recourse, workspace) => {
    workspace.budget.limits = { workLimit: 2 };
    for (;;) recourse.solve(vector(0, 0), new Float64Array(5));
  };
  await expect(withRecourse(readCase("hvac.json"), "kernel", endless)).rejects.toThrow(Stopped);
});
