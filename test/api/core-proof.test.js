// Solves with a proof that the library runs whole in the core, and what it does where the core steps aside.
import { afterEach, describe, expect, test, vi } from "vitest";
import { building } from "../../bench/support/building";
import { CoreRun } from "../../src/api/core-solve/run";
import { SpatialTree } from "../../src/solver/adversary/exact/spatial/tree";
import { Strategy } from "../../src/solver/strategy";
import { hvacModel, readExample } from "../abi/support";
import { trueWorstCost } from "../learning/reference";
import { randomProblem } from "../solver/adversary/exact/spatial/random-problem";
import { casesOf, readCase } from "../support/cases";
import { engine } from "../support/engine";
import { relativeError, solver } from "../support/solver";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 1);
const hvac = readCase("hvac.json");
const model = solver.loadModel(hvacModel);
const [ellipsoid] = casesOf("paper").filter(({ set }) => set.type === "ellipsoid");
/** The core has only the default starts. */
const LOOPED = { starts: 16 };
/** Too many names for a proof. */
const large = building({ zones: 20, steps: 10, uncertainties: 25 });

/** Every run of the library's loop chooses a strategy. */
const loops = vi.spyOn(Strategy, "choose");
afterEach(() => loops.mockClear());

test.each([
  ["learned", { model }],
  ["exact", {}],
])("a proven solve has all that the library's loop gives, as %s", async (adversary, options) => {
  for (const { set, objective } of casesOf("paper")) {
    const reported = [];
    const whole = await solver.solve(hvac, { ...options, set, onIteration: (iteration) => reported.push(iteration) });
    expect(whole).toMatchObject({ status: "optimal", adversary, proof: "spatial branch and bound", warnings: [] });
    expect(relativeError(whole.objective, objective)).toBeLessThan(1e-4);
    expect(reported.map(({ adversary }) => adversary).slice(-2)).toEqual([
      options.model ? "learned" : "gradient",
      "exact",
    ]);
    expect(reported.at(-1).upperBound).toBe(whole.upperBound);
  }
  expect(loops).not.toHaveBeenCalled();
  const [whole, looped] = [await solver.solve(hvac, options), await solver.solve(hvac, { ...options, ...LOOPED })];
  expect(loops).toHaveBeenCalledOnce();
  expect([Object.keys(whole), whole.adversary]).toEqual([Object.keys(looped), looped.adversary]);
});

test.each(["matrix", "loop"])(
  "random %s problems get bounds that a search from many starts and the library's loop agree with",
  async (kind) => {
    let whole = 0;
    for (let seed = 0; seed < 12 * RUNS; seed++) {
      const problem = { ...randomProblem(seed, kind), firstStage: { x: { min: -1, max: 1 } } };
      loops.mockClear();
      const { status, lowerBound, upperBound, firstStage } = await solver.solve(problem);
      if (loops.mock.calls.length === 0) whole++;
      const looped = await solver.solve(problem, LOOPED);
      expect(status, `seed ${seed}`).toBe(looped.status);
      if (status !== "optimal") continue;
      const above = (bound) => bound + 1e-6 * Math.abs(bound);
      expect(await trueWorstCost(engine, { problem }, firstStage, 100), `seed ${seed}`).toBeLessThan(above(upperBound));
      expect(lowerBound, `seed ${seed}`).toBeLessThan(above(looped.upperBound));
    }
    expect(whole).toBeGreaterThan(4 * RUNS);
  },
  60_000 * RUNS,
);

describe("a list of scenarios", () => {
  const stock = readExample("stock");
  const set = { type: "scenarios", points: Array.from({ length: 3001 }, (_, k) => [40 + k / 150]) };

  test("is tried point by point", async () => {
    const result = await solver.solve(stock, { set });
    expect(result).toMatchObject({ status: "optimal", adversary: "exact", proof: "enumeration" });
    expect([result.objective, result.upperBound]).toEqual([expect.closeTo(-120, 9), expect.closeTo(-120, 9)]);
    expect(loops).not.toHaveBeenCalled();
  });

  test("with no recourse at half its points gives the most violated at once", async () => {
    const problem = { ...stock, minimize: "2*order + sell", constraints: ["sell <= order", "sell >= demand"] };
    const { status, objective, iterations } = await solver.solve(problem, { set });
    expect([status, objective, iterations.length]).toEqual(["optimal", expect.closeTo(180, 9), 2]);
    expect(loops).not.toHaveBeenCalled();
  });
});

describe("a limit", () => {
  // The image is scaled for the problem's own parameters, and the library's loop for these.
  const options = { set: ellipsoid.set, parameters: { "T[0,1]": -2.9, "T[0,2]": 2.9 } };

  test("on work gives bounds that hold, and both as soon as a plan has been searched", async () => {
    const best = await solver.solve(hvac, options);
    const seen = new Set();
    for (let workLimit = 0.02; workLimit < 60; workLimit *= 1.4) {
      loops.mockClear();
      const { status, lowerBound, upperBound, iterations } = await solver.solve(hvac, { ...options, workLimit });
      expect(lowerBound ?? 0).toBeLessThanOrEqual(best.upperBound);
      expect(upperBound ?? Infinity).toBeGreaterThanOrEqual(best.lowerBound);
      if (workLimit > 1) expect(upperBound).toBeLessThan(1.2 * best.objective);
      expect(iterations.map(({ iteration }) => iteration)).toEqual(iterations.map((_, k) => k + 1));
      seen.add(`${status} in the ${loops.mock.calls.length > 0 ? "library" : "core"}`);
    }
    expect([...seen]).toEqual(
      expect.arrayContaining(["limit in the library", "limit in the core", "optimal in the core"]),
    );
  });

  test.each([1, 2, 3])("of %d iterations ends with a bound", async (maxIterations) => {
    const result = await solver.solve(hvac, { set: ellipsoid.set, maxIterations });
    expect([result.status, result.iterations.length]).toEqual(["limit", maxIterations]);
    expect(result.lowerBound).toBeLessThan(ellipsoid.objective);
    expect(result.upperBound).toBeGreaterThan(ellipsoid.objective);
  });

  test("from a signal ends a full proof, which keeps its bound", async () => {
    let looks = 0;
    const result = await solver.solve(large, { proof: "full", interrupted: () => ++looks > 200 });
    expect(result).toMatchObject({
      status: "limit",
      proof: "spatial branch and bound",
      warnings: ["Stopped on request."],
    });
    expect(relativeError(result.lowerBound, result.objective)).toBeLessThan(1e-4);
    expect(result.upperBound).toBeGreaterThan(result.objective);
    expect(loops).not.toHaveBeenCalled();
  });
});

describe("a proof that is out of reach", () => {
  test("is given up once, and the library searches that plan a last time", async () => {
    const [proofs, lastSearches] = [
      vi.spyOn(SpatialTree.prototype, "restart"),
      vi.spyOn(Strategy.prototype, "searchLast"),
    ];
    const result = await solver.solve(large);
    expect([proofs.mock.calls.length, lastSearches.mock.calls.length]).toEqual([0, 1]);
    const looped = await solver.solve(large, LOOPED);
    expect(result).toMatchObject({ status: "converged", proof: looped.proof, warnings: looped.warnings });
    expect(relativeError(result.objective, looped.objective)).toBeLessThan(1e-4);
    expect(relativeError(result.upperBound, looped.upperBound)).toBeLessThan(0.05);
    expect(result.iterations.at(-1)).toMatchObject({
      adversary: "exact",
      objective: expect.closeTo(result.objective, 8),
    });
  });

  test("leaves a prepared problem its warm start", async () => {
    const prepared = solver.prepare(large);
    const begun = vi.spyOn(CoreRun.prototype, "begin");
    const [first, second] = [await prepared.solve(), await prepared.solve()];
    expect([begun.mock.calls.length, second.status]).toEqual([1, "converged"]);
    expect(second.iterations.length).toBeLessThan(first.iterations.length / 2);
  });
});

test("the price of robustness leaves the answer as it is", async () => {
  const options = { parameters: { "T[0,1]": -2.9 }, priceOfRobustness: true };
  const { robustness, firstStage } = await solver.solve(hvac, options);
  expect(firstStage).toEqual((await solver.solve(hvac, { parameters: options.parameters })).firstStage);
  const set = { type: "scenarios", points: [Object.values(robustness.nominalScenario)] };
  const { objective } = await solver.evaluate(hvac, firstStage, { set, parameters: options.parameters });
  expect(robustness.robustPlanNominal).toBeCloseTo(objective, 8);
});

test("a prepared problem proves every step in the core", async () => {
  const prepared = solver.prepare(hvac, { model });
  const results = [];
  for (const value of [1, 1.1, 1.2]) results.push(await prepared.solve({ parameters: { "T[0,1]": value } }));
  expect(results.map(({ status }) => status)).toEqual(["optimal", "optimal", "optimal"]);
  expect(results[2].iterations.length).toBe(1);
  expect(loops).not.toHaveBeenCalled();
});
