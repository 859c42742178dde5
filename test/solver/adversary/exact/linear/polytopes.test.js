import { describe, expect, test } from "vitest";
import { lotSizing, newsvendors } from "../../../../../bench/support/classics";
import { microgrid } from "../../../../../bench/support/operations";
import { analyse } from "../../../../../src/model/problem/structure";
import { listVertices } from "../../../../../src/model/sets/polytope/vertices";
import { prove } from "../../../../../src/solver/adversary/exact";
import { affineRule } from "../../../../../src/solver/adversary/exact/linear/affine-rule";
import { hasWholeVertices } from "../../../../../src/solver/adversary/exact/linear/budgets";
import { dualMilp } from "../../../../../src/solver/adversary/exact/linear/dual-milp";
import { solver } from "../../../../support/solver";
import { randomRecourse, withPlan } from "./support";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 1);
const unit = { type: "polyhedron", min: 0, max: 1 };
const BUDGETS = {
  "a box": { type: "box", radius: 1 },
  "a whole budget": { type: "box", radius: 1, budget: 2 },
  "a fractional budget": { type: "box", radius: 1, budget: 2.4 },
  "unequal weights": { type: "box", radius: 1, budget: 2, scale: [1, 0.7, 1.3, 2, 0.4] },
  "nested groups": { ...unit, budget: 3, constraints: ["u[0] + u[1] + u[2] <= 2", "u[3] + u[4] <= 1"] },
  "an odd cycle": { ...unit, constraints: ["u[0] + u[1] <= 1", "u[1] + u[2] <= 1", "u[0] + u[2] <= 1"] },
  "weighted groups": { ...unit, constraints: ["2*u[0] + u[1] + 3*u[2] <= 3.5", "u[2] + u[3] + 0.5*u[4] <= 1.2"] },
};
const OTHERS = {
  "mixed signs": { type: "polyhedron", radius: 1, budget: 3, constraints: ["u[0] - 2*u[1] + u[3] <= 0.5"] },
  "a flat polyhedron": { ...unit, constraints: ["u[0] + u[1] + u[2] == 1.5", "u[3] >= u[4]"] },
  "absolute values": { type: "polyhedron", radius: 1, constraints: ["abs(u[0] - u[1]) + abs(u[2]) <= 0.8"] },
};

/** One method's verdict, from the nominal scenario alone, beside the worst cost over the listed vertices. */
function compare(definition, method, level = 1) {
  return withPlan(definition, level, async ({ context, set, cost, query }) => {
    if (query.known[0].cost === Infinity) return null;
    const { instance, oracle } = context;
    const prover = method.prepare({ instance, structure: analyse(instance), set, geometry: oracle.geometry });
    const verdict = await prove(
      context,
      { provers: [{ ...prover, method, needsBound: false }], staticRows: [] },
      query,
    );
    for (const { scenario } of verdict.findings) expect(oracle.contains(scenario)).toBe(true);
    const worst = Math.max(...listVertices(oracle.geometry.polytope).map(cost));
    expect(verdict.bound).toBeGreaterThanOrEqual(worst * (1 - 1e-9 * Math.sign(worst)));
    return { ...verdict, worst };
  });
}

const seedsFor = (name) => Array.from({ length: 3 * RUNS }, (_, k) => 100 * k + name.length);

describe.each(Object.entries({ ...BUDGETS, ...OTHERS }))("on %s", (name, set) => {
  test("an affine rule gives a true bound", async () => {
    for (const seed of seedsFor(name)) {
      expect((await compare(randomRecourse(seed, 5, set), affineRule)).bound).toBeLessThan(Infinity);
    }
  });

  test("no bound hides a scenario with no recourse", async () => {
    for (const method of name in BUDGETS ? [affineRule, dualMilp] : [affineRule]) {
      for (const seed of seedsFor(name)) await compare(randomRecourse(seed, 5, set, 1 + (seed % 3)), method);
    }
  });
});

test.each(Object.entries(BUDGETS))("on %s the dual MILP finds the worst vertex, and proves it", async (name, set) => {
  // Limited room leaves the big-Ms to a rule. Without a limit they come from the penalties.
  for (const room of [50, Infinity]) {
    for (const seed of seedsFor(name)) {
      const { bound, findings, worst } = await compare(randomRecourse(seed, 5, set, room), dualMilp);
      expect(bound - findings[0].cost).toBeLessThan(2e-5 * Math.abs(worst));
    }
  }
});

test.each(Object.entries(BUDGETS).slice(3))(
  "on %s chords bound a quadratic recourse, and closely",
  async (name, set) => {
    for (const seed of seedsFor(name)) {
      const linear = randomRecourse(seed, 5, set, seed % 2 ? 50 : Infinity);
      const squares = "(y[0] - 2*y[1] + x)^2 + 0.5*(y[2] - 3)^2 + x*y[3] + y[3]^2 + x^2 + 0.1*over[0]^2";
      const problem = { ...linear, minimize: `${linear.minimize} + ${squares}` };
      expect((await compare(problem, affineRule)).bound).toBeLessThan(Infinity);
      const { bound, worst } = await compare(problem, dualMilp);
      expect(bound / worst).toBeLessThan(1.02);
    }
  },
);

test("with storage the dual MILP proves the worst vertex", async () => {
  const { problem } = microgrid({ hours: 10, budget: 3, seed: 1 });
  const inPlan = (text) => text.replace(/on\[\d+\]/g, "0").replace(/charging\[(\d+)\]/g, (_, t) => `${1 - (t % 2)}*x`);
  const constraints = Object.values(problem.constraints).map(inPlan);
  const fixed = { ...problem, firstStage: { x: {} }, minimize: inPlan(problem.minimize), constraints };
  const { bound, worst } = await compare(fixed, dualMilp);
  expect(bound / worst).toBeCloseTo(1, 4);
});

test("a plan with nothing to spare gets a rule's bound, and from the MILP only scenarios", async () => {
  const { bound, worst } = await compare(lotSizing({ stores: 4 }), affineRule, 10);
  expect(bound).toBeLessThan(1.1 * worst);
  const guessed = await compare(lotSizing({ stores: 4 }), dualMilp, 10);
  expect(guessed.bound).toBe(Infinity);
  expect(guessed.findings[0].cost).toBeGreaterThan(0.98 * worst);
});

test("a rule that cannot serve the set leads to a scenario with no recourse", async () => {
  expect((await compare(lotSizing({ stores: 4 }), affineRule, 9.9)).findings[0].cost).toBe(Infinity);
});

test.each([
  [
    [
      [1, 1, 0],
      [0, 1, 1],
    ],
    1,
    true,
  ],
  [
    [
      [1, 1, 0, 0],
      [0, 0, 1, 1],
      [1, 0, 1, 0],
      [0, 1, 0, 1],
    ],
    1,
    true,
  ],
  [
    [
      [1, 1, 0],
      [0, 1, 1],
      [1, 0, 1],
    ],
    1,
    false,
  ],
  [[[1, 1, 1]], 1.5, false],
  [[[1, 0.5, 1]], 1, false],
])("budgets %j under %d have whole vertices: %s", (rows, limit, expected) => {
  expect(hasWholeVertices(rows.map((row) => ({ coefficients: Float64Array.from(row), limit })))).toBe(expected);
});

test("one rule proves a plan for 120 products, of which any 40 may surge", async () => {
  const problem = newsvendors({ products: 120, budget: 40 });
  const orders = problem.constraints
    .map((row) => /(\d+) \+ (\d+)\*d/.exec(row))
    .map(([, base, surge]) => +base + +surge - 8);
  const prices = [...problem.minimize.matchAll(/(\d+)\*order\[\d+\] \+ (\d+)\*rush/g)];
  const losses = prices.map(([, , rush]) => 8 * rush).sort((a, b) => b - a);
  const expected = [...orders.map((order, i) => order * prices[i][1]), ...losses.slice(0, 40)].reduce((a, b) => a + b);
  const plan = Object.fromEntries(orders.map((order, i) => [`order[${i + 1}]`, order]));
  const { status, proof, upperBound } = await solver.evaluate(problem, plan, { starts: 1 });
  expect([status, proof]).toEqual(["optimal", "affine rule"]);
  expect(upperBound / expected).toBeCloseTo(1, 8);
});
