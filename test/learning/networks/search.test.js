import { expect, test } from "vitest";
import { WasmDevice } from "../../../src/learning/compute/wasm/device";
import { calibrateOptimizer } from "../../../src/learning/networks/calibrate";
import { initialOptimizer, initialSurrogate, REACH } from "../../../src/learning/networks/layout";
import { createOptimizerTrainer } from "../../../src/learning/networks/optimizer-trainer";
import { createSearch } from "../../../src/learning/networks/search";
import { createSurrogateTrainer } from "../../../src/learning/networks/surrogate-trainer";
import { Random } from "../../../src/numerics/random";
import { engine } from "../../support/engine.js";
import { oracleOf, RIDGE, randomNetworks, randomRollouts, relativeError, SETS, SHAPE, uniforms } from "./fixtures.js";
import { lstmOf, objectiveOf, unroll } from "./reference.js";

function setUp(workspace, name, count, networks = randomNetworks(1)) {
  const oracle = oracleOf(name, workspace);
  const drawn = randomRollouts(networks, oracle, count, new Random(2));
  const starts = drawn.map((start) => ({ ...start, context: drawn[0].context }));
  const search = createSearch(workspace, networks, oracle, { starts: count });
  const run = (request) => search.run({ context: starts[0].context, starts, steps: 12, ...request });
  return { networks, oracle, starts, run };
}

const CASES = [
  ...Object.keys(SETS).map((name) => [name, {}]),
  ["box", { activation: "relu", hidden: [8] }],
  ["box", { identities: false, hidden: [8, 4, 8, 4] }],
  ["box", { plan: 0, parameters: 0 }],
  ["ellipsoid", { ridge: RIDGE }],
  ["box", { ridge: RIDGE, plan: 0, parameters: 0 }],
];

test.each(CASES)("trajectories on a %s follow the equations (%o)", (name, changes) =>
  engine.run(async (workspace) => {
    const { networks, oracle, starts, run } = setUp(workspace, name, 5, randomNetworks(1, changes));
    const optimizers = {
      lstm: () => lstmOf(networks.optimizer),
      "projected-gradient": () => () => [0.4 / REACH, 0, 0],
    };
    for (const [method, optimizer] of Object.entries(optimizers)) {
      const { trajectories } = await run({ method, stepSize: 0.4, steps: 6, record: true });
      for (const [i, start] of starts.entries()) {
        const { points } = unroll(networks.surrogate, optimizer, oracle, start, 6);
        const values = trajectories[i].map(({ value }) => value);
        expect(relativeError(values, points.map(objectiveOf(networks.surrogate, start)))).toBeLessThan(1e-3);
      }
    }
  }),
);

test.each(Object.keys(SETS))("on a %s, every method's pool is ranked, distinct, and as good as brute force", (name) =>
  engine.run(async (workspace) => {
    const { networks, oracle, starts, run } = setUp(workspace, name, 32);
    const objective = objectiveOf(networks.surrogate, starts[0]);
    const sampled = randomRollouts(networks, oracle, 500, new Random(3)).map(({ point }) => objective(point));
    for (const method of ["lstm", "projected-gradient", "frank-wolfe"]) {
      const { pool } = await run({ method, steps: 30 });
      expect(pool).toEqual(pool.toSorted((a, b) => a.mix - b.mix || b.value - a.value));
      expect(new Set(pool.map(({ mix }) => mix))).toEqual(new Set([0, 0.25, 1]));
      expect(new Set(pool.map(({ mix, point }) => `${mix} ${point}`)).size).toBe(pool.length);
      expect(pool.every(({ point }) => oracle.contains(point))).toBe(true);
      expect(pool[0].value).toBeCloseTo(objective(pool[0].point), 4);
      expect(pool[0].value).toBeGreaterThan(Math.max(...sampled) - 1e-5);
    }
  }),
);

test("retiring saves most evaluations, loses nothing, and a search allocates nothing", () =>
  engine.run(async (workspace) => {
    const { run } = setUp(workspace, "box", 32);
    const position = workspace.core.mark();
    const [full, retired] = [await run({ retire: false }), await run({})];
    expect(full.evaluations).toBe(32 * 13);
    expect(retired.evaluations).toBeLessThan(full.evaluations / 2);
    expect(retired.pool[0].value).toBeCloseTo(full.pool[0].value, 4);
    expect(await run({})).toEqual(retired);
    expect(workspace.core.mark()).toBe(position);
    expect(workspace.budget.work).toBeGreaterThan(0);
  }));

test("starts outside the set, a wild context, a flat surrogate and no starts still give members", () =>
  engine.run(async (workspace) => {
    const flat = randomNetworks(1);
    flat.surrogate.weights.fill(0);
    for (const networks of [randomNetworks(1), flat]) {
      const { oracle, run } = setUp(workspace, "ellipsoid", 4, networks);
      const starts = [{ point: Float64Array.of(1e9, 0, -4), mix: 0 }];
      for (const steps of [0, 5]) {
        const { pool } = await run({ starts, steps, context: new Float64Array(5).fill(1e300) });
        expect(pool.map(({ point, value }) => oracle.contains(point) && Number.isFinite(value))).toEqual([true]);
      }
      expect(await run({ starts: [] })).toEqual({ pool: [], evaluations: 0 });
    }
  }));

/** A surrogate trained on a function that is steep and concave in one direction and gently convex in another. */
async function saddleNetworks(device, random) {
  const count = 2000;
  const [contexts, scenarios] = [uniforms(random, 5 * count), uniforms(random, 3 * count).map((value) => 1.6 * value)];
  const targets = new Float32Array(2 * count);
  for (let i = 0; i < count; i++) {
    const [a, b, c] = scenarios.subarray(3 * i);
    targets[2 * i] = -((a + 0.5 * b - 0.5 * contexts[5 * i]) ** 2) + 0.1 * (b - c) ** 2 + 0.1 * c;
  }
  const shape = { ...SHAPE, element: 16, embedding: 16, hidden: [16] };
  const samples = { count, contexts, scenarios, targets, importance: new Float32Array(2 * count).fill(1) };
  const trainer = createSurrogateTrainer(device, { shape, weights: initialSurrogate(shape, random) }, samples, {
    batch: 64,
  });
  for (let epoch = 0; epoch < 60; epoch++) {
    await trainer.loss();
    trainer.epoch(0.02 * (1 - epoch / 60), random);
  }
  expect((await trainer.loss()).cost).toBeLessThan(0.01);
  const surrogate = { ...randomNetworks(1).surrogate, shape, weights: await trainer.weights() };
  return { surrogate, optimizer: initialOptimizer(random) };
}

test("a trained optimizer beats projected gradient with its best fixed step, also on a set it has not seen", () =>
  engine.run(async (workspace) => {
    const [device, random, box] = [new WasmDevice(workspace.core), new Random(4), oracleOf("box", workspace)];
    const networks = await saddleNetworks(device, random);
    const draw = (count) => randomRollouts(networks, box, count, random).map((rollout) => ({ ...rollout, mix: 0 }));
    networks.optimizer = await calibrateOptimizer(workspace, networks, box, draw(100));
    const trainer = createOptimizerTrainer(device, workspace, networks, box, { rollouts: 12, steps: 10 });
    for (let step = 0; step < 250; step++) await trainer.step(draw(12), 0.01 * (1 - step / 250));
    networks.optimizer = await trainer.weights();

    for (const name of ["box", "ellipsoid"]) {
      const { starts, run } = setUp(workspace, name, 200, networks);
      const total = async (request) => {
        const { trajectories } = await run({
          ...request,
          starts: starts.map(({ point }) => ({ point, mix: 0 })),
          steps: 10,
          record: true,
        });
        return trajectories.reduce((sum, path) => sum + path[10].value, 0);
      };
      const learned = await total({});
      for (const stepSize of [0.03, 0.1, 0.2, 0.3, 0.5, 1, 3, 30]) {
        expect(learned, `${name}, step ${stepSize}`).toBeGreaterThan(
          await total({ method: "projected-gradient", stepSize }),
        );
      }
    }
  }));
