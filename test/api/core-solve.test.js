// Solves that the library runs whole in the core, against brute force and against its own loop.
import { afterEach, describe, expect, test, vi } from "vitest";
import { Image } from "../../src/api/core-solve/image";
import { solverOf } from "../../src/api/solver";
import { Strategy } from "../../src/solver/strategy";
import { hvacModel, readExample } from "../abi/support";
import { bruteForce } from "../solver/brute-force";
import { randomProblem, written } from "../solver/random-problems";
import { cappedEngine } from "../support/capped";
import { readCase } from "../support/cases";
import { engine } from "../support/engine";
import { relativeError, solver } from "../support/solver";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 1);
const hvac = readCase("hvac.json");
const LEARNED = { model: solver.loadModel(hvacModel), adversary: "learned" };
const SEARCH = { proof: "off" };

/** Every run of the library's loop chooses a strategy. */
const loops = vi.spyOn(Strategy, "choose");
afterEach(() => loops.mockClear());

const timeless = (result) => JSON.parse(JSON.stringify(result, (key, value) => (key === "seconds" ? 0 : value)));

test.each([
  ["learned", LEARNED],
  ["gradient", SEARCH],
])("a %s solve has all that the library's loop gives", async (adversary, options) => {
  const reported = [];
  const whole = await solver.solve(hvac, { ...options, onIteration: (iteration) => reported.push(iteration) });
  expect(loops).not.toHaveBeenCalled();
  const looped = await solver.solve(hvac, { ...options, starts: 16 });
  expect(loops).toHaveBeenCalled();

  expect(Object.keys(whole)).toEqual(Object.keys(looped));
  const { sense, binding } = looped;
  expect(whole).toMatchObject({
    status: "converged",
    sense,
    adversary,
    binding,
    upperBound: null,
    proof: null,
    warnings: [],
  });
  expect(relativeError(whole.objective, 16.5655)).toBeLessThan(1e-4);
  expect(relativeError(whole.lowerBound, whole.objective)).toBeLessThan(1e-4);
  expect(reported.map(({ iteration }) => iteration)).toEqual(whole.iterations.map((_, k) => k + 1));
  expect(whole.iterations.at(-1).scenario).toEqual(whole.worstCase);
  const there = { type: "scenarios", points: [Object.values(whole.worstCase)] };
  expect((await solver.evaluate(hvac, whole.firstStage, { set: there })).objective).toBeCloseTo(whole.objective, 9);
});

test("no result depends on earlier solves, or on others that run beside it", async () => {
  const inputs = ["box", "gmm", "box", "ellipsoid", "box"].map((name, k) => ({
    ...LEARNED,
    set: readCase(`sets/hvac-${name}.json`),
    parameters: { "T[0,1]": k === 2 ? 1.5 : 1 },
    signal: new AbortController().signal,
  }));
  const alone = [];
  for (const options of inputs) alone.push(timeless(await solverOf(engine).solve(hvac, options)));
  for (let round = 0; round < 2; round++) {
    expect((await Promise.all(inputs.map((options) => solver.solve(hvac, options)))).map(timeless)).toEqual(alone);
  }
});

test("parameters within their ranges share one load, and get the answers of a problem that states them", async () => {
  const loads = vi.spyOn(Image, "load");
  const fresh = solverOf(engine);
  const values = [1, -2.5, 0.4, 2.9];
  const results = [];
  for (const value of values) results.push(await fresh.solve(hvac, { ...SEARCH, parameters: { "T[0,1]": value } }));
  expect(loads).toHaveBeenCalledTimes(1);
  await fresh.solve(hvac, { ...SEARCH, parameters: { "T[0,1]": 3.1 } });
  expect(loads).toHaveBeenCalledTimes(2);
  loads.mockRestore();

  for (const [k, value] of values.entries()) {
    const { objective } = await solver.solve({ ...hvac, parameters: { ...hvac.parameters, "T[0,1]": value } });
    expect(relativeError(results[k].objective, objective)).toBeLessThan(2e-4);
  }
});

test("a problem's own values need not be valid where a solve replaces them", async () => {
  const problem = {
    parameters: { price: { value: -1, min: -1, max: 2 } },
    firstStage: { x: { min: 0, max: 4 } },
    uncertain: ["d"],
    recourse: { y: {} },
    minimize: "x + price*y^2",
    constraints: ["x + y >= 2 + d"],
    set: { type: "box", radius: 1 },
  };
  const { objective } = await solver.solve(problem, { ...SEARCH, parameters: { price: 1 } });
  expect(objective).toBeCloseTo(2.75, 3);
});

test("nearly parallel cuts do not make the core's master give up", async () => {
  const state = [-2.4020400715526193, -0.5255167109426111, 0.3380224260035902, -0.4978436466772109];
  const parameters = Object.fromEntries(state.map((value, k) => [`T[0,${k + 1}]`, value]));
  const { objective } = await solver.solve(hvac, { ...SEARCH, parameters });
  expect(loops).not.toHaveBeenCalled();
  expect(relativeError(objective, 12.05846)).toBeLessThan(1e-4);
});

test("among tied scenarios, the worst case is the one that shaped the plan", async () => {
  const { worstCase, binding } = await solver.solve(readExample("stock"), SEARCH);
  expect([worstCase, binding.length]).toEqual([{ demand: 40 }, 2]);
});

describe("a limit", () => {
  test("on iterations leaves the plan with the worst case found for it", async () => {
    const { status, objective, lowerBound, iterations, warnings } = await solver.solve(hvac, {
      ...SEARCH,
      maxIterations: 1,
    });
    expect([status, iterations.length, warnings]).toEqual(["limit", 1, ["Stopped at the iteration limit."]]);
    expect(objective).toBeCloseTo(iterations[0].objective, 9);
    expect(lowerBound).toBeLessThan(16.5655);
    expect(loops).not.toHaveBeenCalled();
  });

  test("from a signal ends the solve after the iteration that fired it", async () => {
    const stop = new AbortController();
    const result = await solver.solve(hvac, { ...LEARNED, signal: stop.signal, onIteration: () => stop.abort() });
    expect([result.status, result.iterations.length, result.warnings]).toEqual(["limit", 1, ["Stopped on request."]]);
    expect(result.objective).toBeGreaterThan(16.5655);
  });

  test("on work gives bounds that hold, and says when no search has seen the plan", async () => {
    const seen = new Set();
    for (let workLimit = 0.01; workLimit < 20; workLimit *= 1.5) {
      const { status, lowerBound, objective, caveat, iterations } = await solver.solve(hvac, { ...SEARCH, workLimit });
      expect(lowerBound ?? 0).toBeLessThan(16.5656);
      expect(objective).toBeGreaterThanOrEqual(lowerBound ?? 0);
      expect(caveat).toBe(iterations.length === 0 ? "unsearched" : undefined);
      seen.add(caveat ?? status);
    }
    expect(seen).toEqual(new Set(["unsearched", "limit", "converged"]));
  });
});

describe("the library's loop takes over", () => {
  const stock = readExample("stock");

  test("to name a conflict", async () => {
    const problem = { ...stock, firstStage: { order: { max: 50 } }, constraints: ["sell <= order", "sell >= demand"] };
    const { status, conflict, iterations } = await solver.solve(problem, SEARCH);
    expect([status, conflict.scenarios]).toEqual(["infeasible", [{ demand: 60 }]]);
    expect(iterations.map(({ iteration }) => iteration)).toEqual([1]);
  });

  test("where there may be no optimum", async () => {
    const problem = { ...stock, constraints: ["sell <= order + demand"] };
    expect((await solver.solve(problem, SEARCH)).status).toBe("unbounded");
  });
});

describe("a prepared problem", () => {
  const priced = { ...readExample("stock"), parameters: { price: 5, size: 1 } };
  Object.assign(priced, { minimize: "2*order - price*sell", constraints: ["sell <= order", "sell <= size*demand"] });

  test("follows parameters far past the scales that it was loaded with", async () => {
    const prepared = solver.prepare(priced, SEARCH);
    for (const [price, size] of [
      [5, 1],
      [6, 1.5],
      [5e5, 2],
      [3, 1e-7],
      [1, 1],
      [7, 1e9],
      [5, 0],
      [5, 1],
    ]) {
      const { status, objective } = await prepared.solve({ parameters: { price, size } });
      expect(status).toBe("converged");
      expect(relativeError(objective, Math.min(0, (2 - price) * 40 * size))).toBeLessThan(1e-6);
    }
  });

  test("keeps its scenarios from step to step, with a proof or without, and drops those outside a new set", async () => {
    const prepared = solver.prepare(priced, SEARCH);
    const steps = [{}, {}, { proof: "auto" }, {}, { set: { type: "box", min: 45, max: 60 } }, {}];
    const results = [];
    for (const options of steps) results.push(await prepared.solve(options));
    expect(results.map(({ objective }) => objective)).toEqual([-120, -120, -120, -120, -135, -120]);
    expect(results.slice(0, 4).map(({ iterations }) => iterations.length)).toEqual([2, 1, 1, 1]);
  });
});

test("it fits a small capped core", async () => {
  const capped = solverOf((await cappedEngine()).engine);
  const results = await Promise.all([capped.solve(hvac, LEARNED), capped.solve(hvac, LEARNED)]);
  expect(results.map(({ status }) => status)).toEqual(["converged", "converged"]);
});

// On a box, the searches miss no worst case of problems this small.
test.each(["rhs", "quadratic"])(
  "random %s problems get their optimum, in any order and units",
  async (kind) => {
    let [whole, all] = [0, 0];
    for (let seed = 0; seed < 40 * RUNS; seed++) {
      const plain = randomProblem(seed, kind);
      if (kind === "quadratic" && plain.nx > 1) continue;
      for (const column of plain.columns) column.integer = false;
      const optimum = await bruteForce(plain);
      for (const spread of [0, 2]) {
        const { problem, factor } = written(plain, seed, spread);
        loops.mockClear();
        const { status, objective } = await solver.solve(problem, SEARCH);
        const expected = optimum === Infinity ? "infeasible" : optimum === -Infinity ? "unbounded" : "converged";
        expect(status, `seed ${seed}`).toBe(expected);
        if (expected !== "converged") continue;
        expect(Math.abs(objective / factor - optimum), `seed ${seed}`).toBeLessThan(1e-4 * Math.abs(optimum) + 2e-6);
        all++;
        if (loops.mock.calls.length === 0) whole++;
      }
    }
    expect(whole).toBeGreaterThan(all / 3);
  },
  60_000 * RUNS,
);
