import { expect, test } from "vitest";
import { building } from "../../../bench/support/building.js";
import { dispatch } from "../../../bench/support/dispatch.js";
import { bindParameters } from "../../../src/model/problem/bind";
import { compileProblem } from "../../../src/model/problem/compile";
import { scaleInstance } from "../../../src/model/problem/scale";
import { compileSet } from "../../../src/model/sets/compile";
import { Random } from "../../../src/numerics/random";
import { createContext } from "../../../src/solver/context";
import { BendersMaster } from "../../../src/solver/master/benders";
import { createRecourse } from "../../../src/solver/recourse/recourse";
import { engine } from "../../support/engine";
import { relativeError, solver } from "../../support/solver.js";

const TIGHT = { gap: 4e-5, cutoff: -Infinity };
const PROBLEMS = [building({ zones: 20, steps: 12, uncertainties: 12 }), dispatch({ buses: 16, units: 4, periods: 2 })];

function inContext(problem, job) {
  return engine.run((workspace) => {
    const compiled = compileProblem(problem);
    const set = compileSet(problem.set, compiled.uncertain, workspace);
    return job(createContext(workspace, scaleInstance(bindParameters(compiled), set), set, {}));
  });
}

function vertices({ oracle }, count) {
  const random = new Random(2);
  return Array.from({ length: count }, () => {
    const point = new Float64Array(oracle.set.dimension).map(() => random.normal());
    oracle.support(point, point);
    return point;
  });
}

test.each(PROBLEMS)("$name: drafts have exact costs and a true bound, and one more solve closes the gap", (problem) =>
  inContext(problem, async (context) => {
    const points = vertices(context, 12);
    const costOf = (plan, point) => createRecourse(context.instance, context.workspace).solve(plan, point).value;
    const [master, plain] = [new BendersMaster(context, undefined, true), new BendersMaster(context)];
    let drafts = 0;
    for (const point of points) {
      master.add(point);
      plain.add(point);
      const { plan, known, isEarly } = await master.solve(TIGHT);
      drafts += Number(isEarly ?? false);
      for (const { scenario, cost } of known) expect(relativeError(cost, costOf(plan, scenario))).toBeLessThan(1e-7);
    }
    expect(drafts).toBeGreaterThan(0);

    const { known, isEarly } = await master.solve(TIGHT);
    const { plan } = await plain.solve({ ...TIGHT, gap: 1e-7 });
    const optimum = Math.max(...points.map((point) => costOf(plan, point)));
    expect(isEarly).toBeUndefined();
    expect(known).toHaveLength(points.length);
    expect(master.bound).toBeLessThanOrEqual(optimum * (1 + 1e-8));
    expect(known[0].cost - master.bound).toBeLessThanOrEqual(TIGHT.gap * known[0].cost);
  }),
);

test.each(PROBLEMS)("$name: a solve ends on a closed gap, at the worst of its scenarios", async (problem) => {
  // The first runs in the core's loop, and the second in the library's.
  const results = [
    await solver.solve(problem, { proof: "off" }),
    await solver.solve(problem, { adversary: "sampling" }),
  ];
  for (const { status, objective, lowerBound, firstStage, scenarios } of results) {
    const check = await solver.evaluate(problem, firstStage, { set: { type: "scenarios", points: scenarios } });
    expect(status).toBe("converged");
    expect(relativeError(lowerBound, objective)).toBeLessThanOrEqual(1e-4);
    expect(check.objective).toBeLessThanOrEqual(objective * (1 + 1e-8));
  }
});
