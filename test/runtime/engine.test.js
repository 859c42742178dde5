import { expect, test } from "vitest";
import { Stopped } from "../../src/runtime/budget";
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

test("counted work stops a job without a clock", async () => {
  const endless = (workspace) => {
    const lp = cover(workspace, false);
    for (;;) lp.solve();
  };
  await expect(engine.run(endless, { workLimit: 5 })).rejects.toThrow(new Stopped("work limit"));
});
