import { expect, test } from "vitest";
import { microgrid } from "../../../../bench/support/operations";
import { relativeError, solver } from "../../../support/solver";

// The optima are proven by the dual MILP, and the worst cases of the plans that ascent within the set settles for are 9% dearer.
test.each([
  [6, 11, 379.955944],
  [8, 2, 399.702253],
])("with no proof, a microgrid with budget %d gets a plan that sheds no load", async (budget, seed, optimum) => {
  const { problem } = microgrid({ budget, seed });
  const { firstStage, objective } = await solver.solve(problem, { proof: "off" });
  expect(relativeError(objective, optimum)).toBeLessThan(2e-4);
  for (const other of [1, 2, 3]) {
    const found = await solver.evaluate(problem, firstStage, { proof: "off", seed: other });
    expect(relativeError(found.objective, optimum)).toBeLessThan(2e-4);
  }
});
