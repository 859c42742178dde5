import { expect, test, vi } from "vitest";
import { Stopped } from "../../src/numerics/budget";
import { Random } from "../../src/numerics/random";
import { indices } from "../../src/numerics/vector";
import { engine } from "../support/engine";

/** Random knapsack rows over n columns in [0, 1]. Every cost is negative, and so is the optimum. */
function knapsacks(workspace, n, rows, integer) {
  const random = new Random(1);
  const numbers = () => indices(n).map(() => random.uniform(1, 9));
  const lp = workspace.createLp();
  lp.addColumns(numbers().map((gain) => ({ lower: 0, upper: 1, cost: -gain, integer })));
  lp.addRows(indices(rows).map(() => ({ lower: -Infinity, upper: 2 * n, columns: indices(n), values: numbers() })));
  return lp;
}

test("a MILP that a limit stops keeps its bound, unless that is the 0 which HiGHS can report for none", () =>
  engine.run((workspace) => {
    const [lp, relaxed] = [true, false].map((integer) => knapsacks(workspace, 40, 20, integer));
    relaxed.solve();
    workspace.budget.limits = { workLimit: workspace.budget.work + 1 };
    expect(() => lp.solve()).toThrow(Stopped);
    expect(lp.bound).toBeGreaterThan(relaxed.objective - 1e-6);
    expect(lp.bound).toBeLessThan(lp.objective);
    lp.model = { info: { get: () => 0 }, dispose: lp.model.dispose.bind(lp.model) };
    expect(lp.bound).toBe(-Infinity);
  }));

test("a large LP on which the simplex fails goes to the interior point method next", () =>
  engine.run((workspace) => {
    const [failing, plain] = [0, 1].map(() => knapsacks(workspace, 100, 60, false));
    vi.spyOn(failing, "runHighs").mockReturnValueOnce(null);
    expect([failing.solve(), plain.solve()]).toEqual(["optimal", "optimal"]);
    expect(failing.model.info.get("ipm_iteration_count")).toBeGreaterThan(0);
    expect(failing.objective).toBeCloseTo(plain.objective, 7);
  }));
