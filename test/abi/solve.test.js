import { describe, expect, test } from "vitest";
import { loadProblemOn } from "../../src/api/packing/solve";
import { Random } from "../../src/numerics/random";
import { casesOf, readCase } from "../support/cases";
import { relativeError, solver } from "../support/solver";
import { coreModule, hvacModel, loaded, pack, readExample } from "./support";

const hvac = readCase("hvac.json");
const stock = readExample("stock");
const stateOf = (value) => Object.fromEntries(Object.keys(hvac.parameters).map((name, j) => [name, value(j)]));

describe("the core alone", () => {
  test.each(casesOf("paper", "shift", "state", "feasibility"))("solves $id", async (entry) => {
    const { problem, set, parameters, objective, status = "optimal" } = entry;
    const hasModel = entry.group !== "feasibility";
    const packed = await loaded(problem, { set, model: hasModel ? hvacModel : undefined });
    for (const adversary of entry.group === "paper" ? ["learned", "gradient"] : ["learned"]) {
      const result = packed.solve({ parameters, adversary });
      expect(result.status).toBe(status);
      if (objective === undefined) continue;
      expect(relativeError(result.objective, objective)).toBeLessThan(1e-4);
      expect(result.upperBound - result.lowerBound).toBeLessThan(1.0001e-4 * result.objective);
    }
  });

  test("solves linear recourse to its vertex", async () => {
    const { firstStage, recourse, worstCase, objective } = (await loaded(stock)).solve({ parameters: { price: 7 } });
    const near = (value) => expect.closeTo(value, 9);
    expect([firstStage, recourse, worstCase.demand >= 40, objective]).toEqual([
      { order: near(40) },
      { sell: near(40) },
      true,
      near(-200),
    ]);
    const lots = (await loaded(readCase("lot-sizing-8.json"))).solve();
    expect([lots.status, lots.objective]).toEqual(["optimal", expect.closeTo(1334.21945, 4)]);
  });

  test("gives a plan whose cost the library confirms", async () => {
    const parameters = stateOf((j) => 1 - j);
    const { firstStage, objective, upperBound } = (await loaded(hvac)).solve({ parameters });
    const evaluation = await solver.evaluate(hvac, firstStage, { parameters });
    expect(relativeError(evaluation.objective, objective)).toBeLessThan(1e-4);
    expect(evaluation.objective).toBeLessThanOrEqual(upperBound);
  });

  test("works out every kind of formula in the parameters as the library does", async () => {
    const problem = {
      parameters: { a: 2, b: 3 },
      firstStage: { x: { min: 0 } },
      uncertain: ["d"],
      recourse: { y: { min: 0 }, z: { min: 0 } },
      maximize: "max(a, b, 1)^3*y/b^2 - min(a, b)*x/4 - abs(a - b)*z - a*(y - z)^2/50 + norm(a, b)",
      constraints: ["y <= x", "y + z/(a + b) == d*a*b", "x <= (a + 1)^2"],
      set: { type: "box", min: 1, max: 2 },
    };
    const packed = await loaded(problem);
    for (const parameters of [{}, { a: 4, b: 1.5 }, { a: 0.5, b: 7 }]) {
      const [ours, theirs] = [packed.solve({ parameters }), await solver.solve(problem, { parameters })];
      expect([ours.status, ours.sense]).toEqual(["optimal", "maximize"]);
      expect(relativeError(ours.objective, theirs.objective)).toBeLessThan(1e-4);
      expect(ours.lowerBound).toBeLessThanOrEqual(ours.objective);
    }
    for (const parameters of [{ b: 0 }, { a: -1 }, { a: 1e6 }]) {
      expect(() => packed.solve({ parameters })).toThrow(/^parameters: the packed problem cannot take these/);
    }
  });

  test("follows a parameter that empties an entry, or crosses two limits", async () => {
    const packed = await loaded({
      parameters: { p: 1, most: 9 },
      firstStage: { x: { min: 0 } },
      uncertain: ["d"],
      recourse: { y: { min: 0 }, w: { min: 0 } },
      minimize: "x + y + 3*w",
      constraints: ["p*y + w == d", "p*y <= x", "1 <= x <= most"],
      set: { type: "box", min: 1, max: 2 },
    });
    const costs = [{}, { p: 0 }, { most: 0.5 }].map((parameters) => packed.solve({ parameters }));
    expect(costs.map(({ objective }) => objective)).toEqual([expect.closeTo(4, 8), expect.closeTo(7, 8), null]);
    expect(costs[2].status).toBe("infeasible");
  });

  test.each([
    [2, true],
    [2 + 1e-10, true],
    [-2, true],
    [2 + 1e-6, false],
    [-3, false],
  ])("judges y² + %d yz + z² convex or not as the library does, in any units", async (weight, isConvex) => {
    const problem = {
      parameters: { a: 1, b: 1 },
      firstStage: { x: { min: 0, max: 1 } },
      uncertain: ["d"],
      recourse: { y: { min: 0, max: 9 }, z: { min: 0, max: 0.09 } },
      minimize: "x + y^2 + 100*a*y*z + 1e4*b*z^2",
      constraints: ["x + y >= d"],
      set: { type: "box", min: 1, max: 2 },
    };
    const packed = await loaded(problem);
    expect(() => packed.solve({ parameters: { b: 0 } })).toThrow(/convex/);
    const parameters = { a: weight };
    if (isConvex) {
      const { objective } = await solver.solve(problem, { parameters });
      expect(packed.solve({ parameters }).objective).toBeCloseTo(objective, 3);
    } else {
      await expect(solver.solve(problem, { parameters })).rejects.toThrow(/not convex/);
      expect(() => packed.solve({ parameters })).toThrow(/convex/);
    }
  });

  test("cuts off plans that fail where no uncertain name is involved", async () => {
    const { status, objective } = (
      await loaded({
        firstStage: { x: { min: 0 } },
        uncertain: ["d"],
        recourse: { y: {}, w: { min: 0 } },
        minimize: "2*x + w",
        constraints: ["y <= x", "y >= 5", "w >= d"],
        set: { type: "box", min: 1, max: 2 },
      })
    ).solve();
    expect([status, objective]).toEqual(["optimal", expect.closeTo(12, 8)]);
  });

  test("without a proof ends converged, and the same seed gives the same answer", async () => {
    const packed = await loaded(hvac, { set: readCase("sets/hvac-ellipsoid.json") });
    const result = packed.solve({ proof: "off", seed: 3 });
    expect(result).toMatchObject({ status: "converged", upperBound: null, stoppedBy: null });
    packed.solve({ parameters: stateOf(() => 1) });
    expect(packed.solve({ proof: "off", seed: 3 })).toEqual(result);
  });

  test("keeps to any work limit, with bounds that hold", async () => {
    const [{ problem, objective }] = casesOf("feasibility");
    const packed = await loaded(problem);
    for (const workLimit of [0.01, 0.1, 0.5, 2, 10, 40]) {
      const result = packed.solve({ workLimit });
      expect(result).toMatchObject({ status: "limit", stoppedBy: "work limit" });
      expect(result.work).toBeLessThan(workLimit + 2);
      expect(result.lowerBound ?? 0).toBeLessThan(objective * (1 + 1e-5));
      expect(result.upperBound ?? Infinity).toBeGreaterThan(objective * (1 - 1e-5));
      if (workLimit >= 10) expect(relativeError(result.objective, objective)).toBeLessThan(1e-3);
    }
  });

  test("a warm start saves work and keeps the answer", async () => {
    const [warm, cold] = [await loaded(hvac, { model: hvacModel }), await loaded(hvac, { model: hvacModel })];
    const work = { warm: 0, cold: 0 };
    for (let step = 0; step < 100; step++) {
      const parameters = stateOf((j) => 2 * Math.sin(step / 12 + 2 * j));
      const [ours, fresh] = [warm.solve({ parameters, warm: true, proof: "off" }), cold.solve({ parameters })];
      expect([ours.status, fresh.status]).toEqual(["converged", "optimal"]);
      expect(relativeError(ours.objective, fresh.objective)).toBeLessThan(1e-3);
      work.warm += ours.work;
      work.cold += cold.solve({ parameters, proof: "off" }).work;
    }
    expect(work.warm).toBeLessThan(0.7 * work.cold);
  });

  test("says nothing of a problem with no optimum", async () => {
    const result = (await loaded({ ...stock, constraints: ["sell <= order", "sell >= demand"] })).solve();
    expect(result).toMatchObject({ status: "limit", stoppedBy: "undecided", lowerBound: null });
  });
});

describe("packing refuses, with the reason,", () => {
  const many = Object.fromEntries(Array.from({ length: 700 }, (_, j) => [`y${j}`, { min: 0 }]));
  const squares = Object.keys(many).map((y) => `${y}^2`);
  test.each([
    [{ firstStage: { order: { type: "integer" } } }, /^firstStage.order: "order" is an integer variable; core.wasm/],
    [{ minimize: "order + abs(sell - 3)" }, /a function of its variables/],
    [{ minimize: "order + demand*sell^2" }, /^minimize: an uncertain name multiplies a product/],
    [{ set: { type: "box", min: 1e9, max: 1e9 + 5 } }, /"demand" is far from 0/],
    [{ firstStage: { order: { min: 1e9, max: 1e9 + 5 } } }, /"order" is far from 0/],
    [
      { recourse: many, minimize: squares.join(" + "), constraints: ["y0 >= demand - order"] },
      /^recourse: .* too large/,
    ],
    [{ set: undefined }, /^set: the problem has no uncertainty set/],
  ])("%#", (changes, reason) => expect(pack({ ...stock, ...changes })).rejects.toThrow(reason));

  test("a model of another problem", () =>
    expect(pack(stock, { model: hvacModel })).rejects.toThrow(/^model: it was trained on another problem/));
});

test("a parameter that the set names keeps its packed value", async () => {
  const problem = { ...stock, parameters: { price: 5, least: 40 }, set: { type: "box", min: "least", max: 60 } };
  const packed = await loaded(problem, { parameters: { least: 30 } });
  expect(packed.solve({ parameters: { price: 4, least: 30 } }).objective).toBeCloseTo(-60, 8);
  expect(() => packed.solve({ parameters: { least: 40 } })).toThrow(/^parameters.least: the set names it/);
});

test("bad options and bytes are refused by name", async () => {
  const { bytes } = await pack(stock);
  const packed = await loadProblemOn(coreModule, bytes);
  for (const [name, value] of Object.entries({ warm: 1, workLimit: 0, proof: "on", tolerance: 2, seed: -1, x: 1 })) {
    expect(() => packed.solve({ [name]: value })).toThrow(new RegExp(`^${name}: `));
  }
  expect(() => packed.solve({ parameters: { cost: 1 } })).toThrow(/^parameters.cost: .* no such parameter/);
  expect(() => packed.solve({ parameters: { price: "5" } })).toThrow(/^parameters.price: expected a finite/);
  await expect(loadProblemOn(coreModule, bytes.subarray(0, 100))).rejects.toThrow(/cut short/);
  await expect(loadProblemOn(coreModule, hvacModel)).rejects.toThrow(/not a packed problem/);
  await expect(loadProblemOn(coreModule, bytes.with(new Random(1).below(100) + 30, 255))).rejects.toThrow(/damaged/);
  await expect(loadProblemOn(coreModule, "problem.bin")).rejects.toThrow(/expected the bytes/);
});
