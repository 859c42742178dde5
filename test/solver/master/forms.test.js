import { expect, test } from "vitest";
import { commitment, microgrid, outages } from "../../../bench/support/operations";
import { bindParameters } from "../../../src/model/problem/bind";
import { compileProblem } from "../../../src/model/problem/compile";
import { scaleInstance } from "../../../src/model/problem/scale";
import { compileSet } from "../../../src/model/sets/compile";
import { Random } from "../../../src/numerics/random";
import { createContext } from "../../../src/solver/context";
import { ExtensiveMaster } from "../../../src/solver/master/extensive";
import { RacingMaster } from "../../../src/solver/master/race";
import { TreeMaster } from "../../../src/solver/master/tree";
import { engine } from "../../support/engine";
import { bruteForce } from "../brute-force";
import { randomProblem, written } from "../random-problems";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 1);
const TIGHT = { gap: 4e-5, cutoff: -Infinity };
const list = (count, make) => Array.from({ length: count }, (_, i) => make(i));

const FORMS = {
  tree: (context) => new TreeMaster(context),
  extensive: (context) => new ExtensiveMaster(context),
  // The trial comes at once.
  race: (context) => new RacingMaster(context, undefined, 0.01),
};

/** Gives a form the points one by one, as CCG would. Returns its last answer, and its highest bound on the way. */
function solveAs(form, problem, pointsOf) {
  return engine.run(async (workspace) => {
    const compiled = compileProblem(problem);
    const set = compileSet(problem.set, compiled.uncertain, workspace);
    const instance = scaleInstance(bindParameters(compiled), set);
    const context = createContext(workspace, instance, set, {});
    const master = FORMS[form](context);
    let [answer, bound] = [null, -Infinity];
    for (const point of pointsOf(context)) {
      master.add(point);
      answer = await master.solve(TIGHT);
      bound = Math.max(bound, master.bound * instance.costScale);
    }
    return { answer, bound, cost: answer.known?.[0].cost * instance.costScale };
  });
}

/** Sparse, so that it falls into blocks, with switches and capacities, and scenarios that agree on some names. */
function sparseProblem(seed) {
  const random = new Random(seed, 3);
  const whole = (low, high) => low + random.below(high - low + 1);
  const [nx, ny, n] = [whole(3, 7), whole(3, 8), 3];
  const certain = (value) => [value, 0, 0, 0];
  const varying = (value) => certain(value).with(whole(1, n), random.below(2) ? whole(-2, 2) : 0);
  const rowOf = (entries, constant) => ({ entries: list(nx + ny, (j) => certain(entries[j] ?? 0)), constant });
  const columns = list(nx + ny, (j) => ({
    integer: j < nx && j !== seed % 9,
    min: 0,
    max: j < nx - 1 ? 1 : whole(3, 8),
  }));
  const rows = list(ny, (k) => [
    rowOf(
      { [nx + k]: -whole(1, 3), [nx + random.below(k + 1)]: -1, [random.below(nx)]: -whole(0, 6) },
      varying(whole(-1, 3)),
    ),
    ...(random.below(2) ? [rowOf({ [nx + k]: 1, [k % 2]: -whole(3, 9) }, certain(0))] : []),
    ...(k > 1 && random.below(2) ? [rowOf({ [nx + k]: 1, [nx + k - 2]: 2 }, certain(-whole(4, 12)))] : []),
  ]).flat();
  const costs = list(nx + ny, () => (random.below(4) ? certain : varying)(whole(-1, 9)));
  const set = { type: "scenarios", points: list(whole(2, 8), () => list(n, () => whole(-1, 1))) };
  return { kind: "scenarios", nx, n, columns, rows, costs, squares: costs.map(() => 0), constant: certain(5), set };
}

function quadraticProblem(seed) {
  const plain = randomProblem(seed, "quadratic");
  return { ...plain, set: { type: "scenarios", points: [plain.set.center, plain.set.min, plain.set.max] } };
}

test.each([
  ["sparse", 40, sparseProblem],
  ["quadratic", 20, quadraticProblem],
])(
  "every form agrees with brute force on %s problems",
  async (_, count, draw) => {
    let solved = 0;
    for (let seed = 0; seed < count * RUNS; seed++) {
      const plain = draw(seed);
      const optimum = bruteForce(plain);
      const { problem, factor } = written(plain, seed, 0);
      const rounding = 2e-6 * (1 + Math.abs(optimum));
      solved += Number(optimum < Infinity);
      for (const form of Object.keys(FORMS)) {
        const { answer, bound, cost } = await solveAs(form, problem, ({ oracle }) => oracle.geometry.points);
        const place = `${form}, seed ${seed}`;
        expect(typeof answer === "string" ? answer : "plan", place).toBe(optimum < Infinity ? "plan" : "infeasible");
        if (optimum === Infinity) continue;
        expect(bound / factor, place).toBeLessThan(optimum + rounding);
        expect(cost / factor, place).toBeGreaterThan(optimum - rounding);
        expect(cost - bound, place).toBeLessThan(1e-4 * Math.abs(optimum) + rounding);
      }
    }
    expect(solved).toBeGreaterThan((count * RUNS) / 3);
  },
  120_000 * RUNS,
);

test.each([
  ["commitment", (seed) => commitment({ units: 3, hours: 6, budget: 3, seed })],
  ["microgrid", (seed) => microgrid({ hours: 8, budget: 3, seed })],
  ["outages", (seed) => outages({ sites: 7, budget: 2, seed })],
])(
  "the tree and HiGHS's MILP agree on %s models",
  async (_, generate) => {
    const extremes = ({ oracle, random }) =>
      list(4, () => {
        const point = new Float64Array(oracle.set.dimension);
        oracle.support(
          point.map(() => random.normal() + 1),
          point,
        );
        return point;
      });
    for (let seed = 0; seed < RUNS; seed++) {
      const { problem } = generate(seed);
      const [tree, extensive] = [
        await solveAs("tree", problem, extremes),
        await solveAs("extensive", problem, extremes),
      ];
      expect(tree.bound).toBeLessThan(extensive.cost * (1 + 1e-7));
      expect(extensive.bound).toBeLessThan(tree.cost * (1 + 1e-7));
      expect(tree.cost / extensive.cost).toBeCloseTo(1, 4);
    }
  },
  60_000 * RUNS,
);
