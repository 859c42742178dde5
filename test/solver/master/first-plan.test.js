import { expect, test } from "vitest";
import { commitment } from "../../../bench/support/operations";
import { Random } from "../../../src/numerics/random";
import { dot, indices } from "../../../src/numerics/vector";
import { dive } from "../../../src/solver/master/dive";
import { engine } from "../../support/engine";
import { solver } from "../../support/solver";

/** Dives on: minimise costs · x over whole x within `upper`, subject to `rows`. */
function diveOn(costs, upper, rows) {
  return engine.run((workspace) => {
    const lp = workspace.createLp();
    lp.addColumns(costs.map((cost) => ({ cost, lower: 0, upper })));
    lp.addRows(rows.map((row) => ({ ...row, columns: indices(costs.length) })));
    const relax = (least, most) => {
      lp.setColumnBounds(0, least, most);
      return lp.solve() === "optimal" ? { columns: lp.solution().colValue, value: lp.objective } : null;
    };
    return dive(relax, indices(costs.length), [costs.map(() => 0), costs.map(() => upper)]);
  });
}

test("a dive ends at a whole point that meets the rows, near the best of all such points", async () => {
  for (let seed = 0; seed < 20; seed++) {
    const random = new Random(seed);
    const draw = () => indices(10).map(() => 1 + random.below(9));
    const [costs, rows] = [draw(), indices(4).map(() => ({ values: draw(), lower: 25, upper: Infinity }))];
    const serves = (x) => rows.every(({ values, lower }) => dot(values, x) >= lower);
    const all = indices(1024).map((bits) => costs.map((_, j) => (bits >> j) & 1));
    const best = Math.min(...all.filter(serves).map((x) => dot(costs, x)));
    const { columns, value } = await diveOn(costs, 1, rows);
    for (const x of columns) expect(x).toBeCloseTo(Math.round(x), 9);
    expect(serves(columns.map(Math.round))).toBe(true);
    expect(value).toBeGreaterThan(best - 1e-9);
    expect(value).toBeLessThanOrEqual(best + 9);
  }
});

test("a dive gives up on unbounded integers that no whole point suits", async () => {
  expect(await diveOn([1, 1], Infinity, [{ values: [2, -2], lower: 1, upper: 1 }])).toBeNull();
});

test("the first plan of a large commitment sheds no load, and is within a few percent of the bound", async () => {
  const { problem } = commitment({ units: 16, budget: 6 });
  const { status, iterations, lowerBound, objective } = await solver.solve(problem, { maxIterations: 1, proof: "off" });
  expect([status, iterations.length]).toEqual(["limit", 1]);
  expect(objective / lowerBound).toBeLessThan(1.08);
}, 60_000);
