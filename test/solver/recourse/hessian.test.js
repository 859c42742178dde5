import { expect, test } from "vitest";
import { building } from "../../../bench/support/building";
import { dispatch } from "../../../bench/support/dispatch";
import { Random } from "../../../src/numerics/random";
import { engine } from "../../support/engine";
import { randomProblem } from "./random-problem";
import { bareKernel, draw, instanceOf } from "./support";

const STEP = 1e-5;
const isClose = (a, b) => Math.abs(a - b) < 1e-4 * (1 + Math.abs(b));

/** Compares each column that has no kink within a step, and returns how many those were. */
function compareWithDifferences(instance, plan, scenario, label) {
  return engine.run((workspace) => {
    const { core } = workspace;
    const n = plan.length;
    const kernel = bareKernel(instance, workspace);
    const { outcome, planGradient } = kernel.cost(plan, scenario);
    if (outcome !== "optimal") return 0;
    const here = planGradient.slice();
    const address = core.upload(new Float64Array(n * n));
    core.exports().recourseHessian(kernel.address, address);
    const hessian = core.read(address, n * n);

    let compared = 0;
    for (let j = 0; j < n; j++) {
      const [up, down] = [STEP, -STEP].map((step) => {
        const moved = kernel.cost(plan.with(j, plan[j] + step), scenario);
        return moved.planGradient.map((slope, i) => (moved.outcome === "optimal" ? (slope - here[i]) / step : NaN));
      });
      if (!up.every((entry, i) => isClose(entry, down[i]))) continue;
      compared++;
      for (let i = 0; i < n; i++) expect(isClose(hessian[i * n + j], up[i]), `${label}: ${i}, ${j}`).toBe(true);
    }
    return compared;
  });
}

test.each(["some", "full"])(
  "the Hessian in the plan matches finite differences, with curvature: %s",
  async (curvature) => {
    let compared = 0;
    for (let seed = 0; seed < 150; seed++) {
      const random = new Random(seed);
      const instance = instanceOf(randomProblem(random, { curvature, fixedMatrix: seed % 2 === 0 }));
      const [plan, scenario] = [draw(random, 2, -0.3, 0.3), draw(random, 2, -0.3, 0.3)];
      compared += await compareWithDifferences(instance, plan, scenario, `seed ${seed}`);
    }
    expect(compared).toBeGreaterThan(100);
  },
);

test.each([building({ zones: 20, steps: 6, uncertainties: 12 }), dispatch({ buses: 16, units: 10, periods: 2 })])(
  "so it does on $name, whose plan takes several sweeps",
  async (problem) => {
    const instance = instanceOf(problem);
    const { firstStage, uncertain } = instance.problem;
    const random = new Random(1);
    const plan = Float64Array.from(firstStage, (_, j) => {
      const [low, high] = [instance.lower[j], instance.upper[j]];
      return low + random.uniform(0.4, 0.6) * (high - low);
    });
    const scenario = draw(random, uncertain.length, -0.01, 0.01);
    expect(await compareWithDifferences(instance, plan, scenario, problem.name)).toBe(plan.length);
  },
);
