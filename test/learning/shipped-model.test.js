import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { compileSet } from "../../src/model/sets/compile";
import { loadSet } from "../../src/model/sets/oracle";
import { Random } from "../../src/numerics/random";
import { Race } from "../../src/training/race";
import { contextOf } from "../../src/training/samples";
import { casesOf, readCase } from "../support/cases.js";
import { engine } from "../support/engine.js";
import { useSwiftShader } from "../support/gpu.js";
import { relativeError, solver } from "../support/solver.js";
import { trueWorstCost } from "./reference.js";

const model = solver.loadModel(readFileSync(new URL("../../examples/hvac.safetensors", import.meta.url)));
const hvac = readCase("hvac.json");
const paper = casesOf("paper");
const solve = ({ problem, set, parameters }, options) =>
  solver.solve(problem, { model, set, parameters, adversary: "learned", ...options });

async function expectWithin(share, entry, result, objective = entry.objective) {
  expect(result.status).toBe("converged");
  expect(relativeError(result.objective, objective)).toBeLessThan(share);
  expect(relativeError(await trueWorstCost(engine, entry, result.firstStage), objective)).toBeLessThan(share);
}

test("the model was trained for the nominal box", () => {
  expect(model.problem).toEqual(hvac);
});

test.each(casesOf("paper", "shift", "state"))("$id is within 0.1% for every seed", async (entry) => {
  for (const seed of [0, 1, 2]) {
    const result = await solve(entry, { seed });
    expect(result).toMatchObject({ adversary: "learned", backend: "wasm", warnings: [] });
    await expectWithin(1e-3, entry, result);
  }
});

test("so are other states, on any of the sets", async () => {
  const random = new Random(3);
  const sets = casesOf("paper", "shift").map(({ set }) => set);
  for (let round = 0; round < 40; round++) {
    const size = round % 4 === 0 ? 0.6 : 3;
    const parameters = Object.fromEntries(
      Object.keys(hvac.parameters).map((name) => [name, random.uniform(-size, size)]),
    );
    const entry = { problem: hvac, set: sets[random.below(sets.length)], parameters };
    const result = await solve(entry, { seed: round });
    await expectWithin(1e-3, entry, result, result.lowerBound);
  }
});

describe("the learning does real work", () => {
  test.each(paper)("$id is within 1% without polish", async (entry) => {
    for (const optimizer of ["lstm", "projected-gradient", "frank-wolfe"]) {
      await expectWithin(1e-2, entry, await solve(entry, { polish: false, optimizer }));
    }
  });

  test("one start and one step are not enough", async () => {
    const { objective } = await solve(paper[2], {
      polish: false,
      optimizer: "projected-gradient",
      starts: 1,
      steps: 1,
    });
    expect(objective).toBeLessThan(paper[2].objective * 0.9995);
  });

  test("after 10 steps the LSTM is ahead of projected gradient with its best fixed step", async () => {
    const random = new Random(8);
    const situations = [];
    for (let i = 0; i < 80; i++) {
      const state = Float64Array.from({ length: 4 }, () => random.uniform(-3, 3));
      const parameters = Object.fromEntries(Object.keys(hvac.parameters).map((name, j) => [name, state[j]]));
      const { firstStage } = await solve({ problem: hvac, parameters });
      situations.push({ state, plan: Float64Array.from(Object.values(firstStage)) });
    }
    const { optimizerGain, projectedGradientGain } = await engine.run((workspace) => {
      const oracle = loadSet(compileSet(hvac.set, hvac.uncertain, workspace), workspace);
      return new Race(workspace, oracle, Array(5).fill(situations.map(contextOf)).flat(), random).compare(
        model.networks,
      );
    });
    expect(optimizerGain).toBeGreaterThan(projectedGradientGain);
  });
});

test("the search runs on a GPU", async () => {
  useSwiftShader();
  const result = await solve(paper[0], { backend: "gpu", polish: false });
  expect(result.backend).toBe("gpu");
  await expectWithin(1e-2, paper[0], result);
});

test.each([
  ["box", paper[0]],
  ["ellipsoid", paper[2]],
])("neur2ro comes within 2%% on the %s", async (_, entry) => {
  const result = await solve(entry, { adversary: "neur2ro" });
  expect(result.adversary).toBe("neur2ro");
  await expectWithin(2e-2, entry, result);
});

test("neur2ro stops at a limit", async () => {
  expect((await solve(paper[3], { adversary: "neur2ro", workLimit: 30 })).status).toBe("limit");
});

describe("outside the trained ranges", () => {
  test.each([
    [
      { parameters: { "T[0,1]": 4.2, "T[0,3]": -4 } },
      /Parameters lie outside.*"T\[0,1\]" is 4.2 \(trained on -3 to 3\)/,
    ],
    [
      { set: { type: "box", radius: 0.9, budget: 2.2 } },
      /The set reaches outside.*"wall_outer" is -0.9 to 0.9.*2 more/,
    ],
  ])("%j gives a warning and still the right plan", async (inputs, warning) => {
    const entry = { problem: hvac, ...inputs };
    const result = await solve(entry);
    expect(result.warnings.join()).toMatch(warning);
    await expectWithin(1e-3, entry, result, result.lowerBound);
  });
});

describe("another problem", () => {
  test("fits if only the order of its names differs", async () => {
    const reversed = (record) => Object.fromEntries(Object.entries(record).reverse());
    const problem = {
      ...hvac,
      name: "reordered",
      parameters: reversed(hvac.parameters),
      firstStage: reversed(hvac.firstStage),
      uncertain: [...hvac.uncertain.slice(2), ...hvac.uncertain.slice(0, 2)],
    };
    const { objective } = await solve({ problem }, { polish: false });
    expect(relativeError(objective, paper[0].objective)).toBeLessThan(2e-3);
  });

  test("is refused with what differs", async () => {
    await expect(solve({ problem: readCase("hvac-comfort.json") })).rejects.toThrow(
      /model: .*another problem.*comfort/,
    );
  });
});
