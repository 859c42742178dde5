import { expect, test } from "vitest";
import { Stopped } from "../../src/numerics/budget";
import { engine } from "../support/engine";

function cover(workspace, integer) {
  const lp = workspace.createLp();
  lp.addColumns([{ lower: 0, upper: 10, cost: 3, integer }]);
  lp.addRows([{ lower: 5, upper: Infinity, columns: [0], values: [2] }]);
  return lp;
}

test("an LP gives its optimum and dual, a MILP its bound", async () => {
  await engine.run((workspace) => {
    const lp = cover(workspace, false);
    expect(lp.solve()).toBe("optimal");
    expect([lp.objective, lp.solution().rowDual[0]]).toEqual([7.5, 1.5]);
    const milp = cover(workspace, true);
    expect(milp.solve()).toBe("optimal");
    expect(milp.bound).toBe(9);
  });
});

test("a job that traps does not harm the next", async () => {
  const trap = ({ core }) => core.exports().allocate(0xfffffff0);
  await expect(engine.run(trap)).rejects.toThrow(WebAssembly.RuntimeError);
  expect(await engine.run((workspace) => cover(workspace, false).solve())).toBe("optimal");
});

test("a core that a large job has grown serves the next one, unless it is huge", async () => {
  const grownBy = (mebibytes) =>
    engine.run(({ core }) => {
      core.allocate(mebibytes << 20);
      return core;
    });
  const large = await grownBy(20);
  expect((await grownBy(80)) === large).toBe(true);
  expect((await grownBy(0)) === large).toBe(false);
});

test("counted work stops a job without a clock", async () => {
  const endless = (workspace) => {
    const lp = cover(workspace, false);
    for (;;) lp.solve();
  };
  await expect(engine.run(endless, { workLimit: 5 })).rejects.toThrow(new Stopped("work limit"));
});

test("a MILP with an unbounded relaxation is not called infeasible", async () => {
  await engine.run((workspace) => {
    const lp = workspace.createLp();
    const bounds = [
      [-1, Infinity],
      [-1, 2],
      [-0.5, Infinity],
      [-Infinity, Infinity],
      [-2.5, 3.5],
      [-2.5, Infinity],
      [-1.25, 0.75],
    ];
    lp.addColumns(bounds.map(([lower, upper], j) => ({ lower, upper, cost: [-1.5, 1.25, 1, 1][j], integer: j === 1 })));
    lp.addRows([
      { lower: -Infinity, upper: -1.25, columns: [3, 4, 5, 6], values: [-1, -2.5, -0.5, -3] },
      { lower: -Infinity, upper: -0.125, columns: [0, 1, 2, 4, 5, 6], values: [-0.375, 0.125, 0.25, 0.875, 1, 0.5] },
      { lower: -Infinity, upper: -1, columns: [0, 2, 4, 5, 6], values: [0.25, 1.5, 0.75, -0.75, -1] },
    ]);
    expect(lp.solve()).toBe("unbounded");
  });
});
