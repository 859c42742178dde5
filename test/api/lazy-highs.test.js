import { expect, test } from "vitest";
import { createSolverOn } from "../../src/api/solver";
import { nodeHost } from "../../src/apps/hosts/node/host";
import { hvacModel, readExample } from "../abi/support";
import { readCase } from "../support/cases";

async function watchedSolver(highs = nodeHost.highs) {
  const loads = [];
  const solver = await createSolverOn({ core: nodeHost.core, highs: () => loads[loads.push(highs()) - 1] });
  return { solver, loads };
}

/** Its conflict is found with HiGHS, after the nominal plan has been refuted. */
const NO_PLAN = {
  firstStage: { x: { min: 0, max: 3 } },
  uncertain: ["d"],
  recourse: { y: { min: 0, max: 1 } },
  minimize: "x + y^2",
  constraints: ["x + y >= d"],
  set: { type: "box", min: 1, max: 5 },
};

const timeless = (result) => JSON.parse(JSON.stringify(result, (key, value) => (key === "seconds" ? 0 : value)));

test("a small problem with quadratic recourse is solved and proven without HiGHS", async () => {
  const { solver, loads } = await watchedSolver();
  const hvac = readCase("hvac.json");
  const results = [
    await solver.solve(hvac),
    await solver.solve(hvac, { model: hvacModel, set: readCase("sets/hvac-gmm.json") }),
    await solver.evaluate(hvac, { "u[0,1]": -1, "u[0,2]": 0.5 }),
  ];
  expect(results.map(({ status }) => status)).toEqual(Array(3).fill("optimal"));
  expect(loads).toEqual([]);
  expect((await solver.solve(readExample("projects"))).status).toBe("optimal");
  expect(loads.length).toBe(1);
});

test("so is a small one with linear recourse, to the exact vertex", async () => {
  const { solver, loads } = await watchedSolver();
  const stock = await solver.solve(readExample("stock"));
  expect(stock).toMatchObject({ status: "optimal", objective: -120, lowerBound: -120, firstStage: { order: 40 } });
  // Every split of 60 between the two suppliers is optimal, and a vertex takes only one.
  const { firstStage } = await solver.solve({
    ...NO_PLAN,
    firstStage: { a: { min: 0, max: 70 }, b: { min: 0, max: 70 } },
    recourse: { y: { min: 0 } },
    minimize: "a + b + 3*y",
    constraints: ["a + b + y >= 12*d"],
  });
  expect(Object.values(firstStage).sort()).toEqual([0, 60]);
  expect(loads).toEqual([]);
});

test("a solve that comes to need it reports each iteration once, and gives what it would have with it loaded", async () => {
  const { solver, loads } = await watchedSolver();
  const [problem, reported] = [NO_PLAN, []];
  const first = await solver.prepare(problem).solve({ onIteration: ({ iteration }) => reported.push(iteration) });
  expect([first.status, loads.length]).toEqual(["infeasible", 1]);
  expect(reported.length).toBeGreaterThan(0);
  expect(reported).toEqual(first.iterations.map((_, k) => k + 1));
  expect(timeless(await solver.prepare(problem).solve())).toEqual(timeless(first));
});

test("if it cannot be loaded, only the solves that need it fail", async () => {
  const { solver } = await watchedSolver(() => Promise.reject(new Error("no such file")));
  await expect(solver.solve(readExample("projects"))).rejects.toThrow("no such file");
  expect((await solver.solve(readCase("hvac.json"))).objective).toBeCloseTo(16.5655, 3);
});
