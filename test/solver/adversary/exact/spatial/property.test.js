import { describe, expect, test } from "vitest";
import { analyse } from "../../../../../src/model/problem/structure";
import { Random } from "../../../../../src/numerics/random";
import { prove } from "../../../../../src/solver/adversary/exact";
import { spatialBranchAndBound } from "../../../../../src/solver/adversary/exact/spatial";
import { SpatialTree } from "../../../../../src/solver/adversary/exact/spatial/tree";
import { withPlan } from "../../local/support";
import { KINDS, randomProblem } from "./random-problem";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 1);
const seedsOf = (count) => Array.from({ length: count * RUNS }, (_, seed) => seed);
const above = (bound) => bound + 1e-7 * (1 + Math.abs(bound));

const decision = () => 0.3;

function treeAlone({ instance, workspace, oracle: { set, geometry } }) {
  const prover = spatialBranchAndBound.prepare({ instance, structure: analyse(instance), set, geometry, workspace });
  return { provers: [{ ...prover, method: spatialBranchAndBound }], staticRows: [] };
}

/** A box of any size around a member. */
function randomCell({ oracle }, random) {
  const member = new Float64Array(oracle.set.dimension);
  if (random.below(2)) oracle.sample(random, member);
  else
    oracle.support(
      member.map(() => random.normal()),
      member,
    );
  const { lower, upper } = oracle.set;
  const share = 10 ** random.uniform(-2, 0);
  const reach = (j) => share * random.uniform() * (upper[j] - lower[j]);
  return {
    lower: member.map((value, j) => Math.max(value - reach(j), lower[j])),
    upper: member.map((value, j) => Math.min(value + reach(j), upper[j])),
  };
}

/** The highest cost among members of a box: at its corners and faces, inside it, and on the set's boundary. */
function highestSampled({ oracle, recourse }, plan, { lower, upper }, random) {
  let highest = -Infinity;
  const steps = lower.map(() => 1);
  for (let k = 0; k < 40; k++) {
    const point = lower.map((low, j) => [low, upper[j], random.uniform(low, upper[j])][random.below(3)]);
    oracle.project(point, steps, point);
    if (point.some((value, j) => value < lower[j] || value > upper[j])) continue;
    highest = Math.max(highest, recourse.solve(plan, point).value);
    if (highest === Infinity) break;
  }
  return highest;
}

/** The bounds that a tree on one cell goes through, as it explores it and its first parts. */
function* boundsOn(context, plan, cell, cutoff) {
  const { conditions } = context.oracle.geometry;
  const polytope = { ...conditions.polytope, ...cell };
  const tree = new SpatialTree(context, { ...conditions, polytope });
  tree.restart(plan);
  for (let step = 0, pause; step < 30 && pause !== "ended"; step++) {
    pause = tree.step(cutoff, cutoff, 1e-9);
    if (pause === "needs integers") tree.chooseIntegers(plan);
    yield tree.bound;
  }
}

function highestOnGrid({ oracle, recourse }, plan) {
  const { dimension, lower, upper } = oracle.set;
  const side = [400, 30, 10][dimension - 1];
  const steps = lower.map(() => 1);
  let highest = -Infinity;
  for (let k = 0; k < side ** dimension && highest < Infinity; k++) {
    const point = lower.map((low, j) => low + ((upper[j] - low) * (Math.floor(k / side ** j) % side)) / (side - 1));
    oracle.project(point, steps, point);
    highest = Math.max(highest, recourse.solve(plan, point).value);
  }
  return highest;
}

describe.each(KINDS)("%s", (kind) => {
  test("no sampled member of a cell costs more than its bound", async () => {
    let [cells, tight] = [0, 0];
    for (const seed of seedsOf(10)) {
      await withPlan(randomProblem(seed, kind), decision, ({ context, query: { plan } }) => {
        const random = new Random(seed);
        for (let round = 0; round < 5; round++) {
          const cell = randomCell(context, random);
          const highest = highestSampled(context, plan, cell, random);
          // A cutoff under the truth makes the tree cut and narrow cells, which must lose no member above it.
          const cutoff = Number.isFinite(highest) ? highest * (1 - 10 ** random.uniform(-5, -1)) : 0;
          const lowest = Math.min(...boundsOn(context, plan, cell, cutoff));
          expect(highest, `seed ${seed}, round ${round}`).toBeLessThanOrEqual(above(lowest));
          cells++;
          if (lowest <= 1.01 * highest) tight++;
        }
      });
    }
    expect(tight).toBeGreaterThan(cells / 2);
  });

  test("the proof agrees with a dense grid", async () => {
    const open = [];
    for (const seed of seedsOf(10)) {
      await withPlan(randomProblem(seed, kind), decision, async ({ context, query }) => {
        if (query.known[0].cost === Infinity) return;
        const { findings, bound, isClosed } = await prove(context, treeAlone(context), query, { work: 1000 });
        const [{ scenario, cost }] = findings;
        const highest = highestOnGrid(context, query.plan);
        expect(context.oracle.contains(scenario)).toBe(true);
        expect(context.recourse.solve(query.plan, scenario).value).toBeCloseTo(cost, 6);
        expect(highest, `seed ${seed}`).toBeLessThanOrEqual(above(bound));
        if (isClosed) expect(bound, `seed ${seed}`).toBeLessThanOrEqual(cost + 1e-4 * Math.abs(cost));
        else open.push(seed);
      });
    }
    expect(open).toEqual([]);
  });
});

test("a climb frees nothing that a solve has allocated in the core meanwhile", () =>
  withPlan(randomProblem(1, "matrix"), decision, async ({ context, query }) => {
    const { recourse, workspace } = context;
    const [solve, blocks] = [recourse.solve, []];
    recourse.solve = (...inputs) => {
      blocks.push(workspace.core.upload(Float64Array.of(blocks.length + 1)));
      return solve(...inputs);
    };
    await prove(context, treeAlone(context), query);
    expect(blocks.length).toBeGreaterThan(1);
    expect(Math.max(...blocks)).toBeLessThan(workspace.core.mark());
    expect(blocks.map((address) => workspace.core.f64[address / 8])).toEqual(blocks.map((_, k) => k + 1));
  }));

test("climbs start from open cells while every step waits for integers", () =>
  withPlan(randomProblem(89, "integers"), decision, ({ context, query: { plan } }) => {
    const tree = new SpatialTree(context, context.oracle.geometry.conditions);
    tree.restart(plan);
    // No member beats this incumbent, so the tree finds none; and no cell meets this cutoff, so it never ends.
    let climbs = 0;
    while (tree.progress.work < 20) {
      expect(tree.step(Infinity, 0, 2)).toBe("needs integers");
      climbs += tree.found.length;
      tree.chooseIntegers(plan);
    }
    expect(climbs).toBeGreaterThan(0);
  }));
