import { expect, test } from "vitest";
import { Exploration } from "../../../src/learning/networks/exploration";

test("twins estimate the smoothed gradient of a jump, which backpropagation takes for 0", () => {
  const [steps, rollouts, dimension] = [5, 20_000, 2];
  const exploration = new Exploration(steps, rollouts, dimension);
  const at = (step, rollout, coordinate, control) =>
    4 * ((step * rollouts + rollout) * dimension + coordinate) + control;
  const odds = exploration.draw();
  // The final value jumps when B of the second coordinate is raised at step 2.
  const rowsFor = (jump) =>
    exploration.lossRows(Float64Array.from({ length: rollouts }, (_, i) => jump * (odds[at(2, i, 1, 2)] > 1)));
  const jump = 1e-3;
  const rows = rowsFor(jump);
  const gradient = (step, coordinate, control) => {
    let sum = 0;
    for (let i = 0; i < rollouts; i++) sum += rows[at(step, i, coordinate, control)];
    return sum / (rollouts * steps * jump);
  };
  const densityAtJump = 1 / (1.5 * Math.sqrt(2 * Math.PI));
  expect(gradient(2, 1, 2)).toBeCloseTo(-densityAtJump, 2);
  for (const other of [gradient(2, 0, 2), gradient(2, 1, 0), gradient(1, 1, 2)])
    expect(Math.abs(other)).toBeLessThan(0.01);
  expect(gradient(0, 1, 2)).toBe(0);
  // Large jumps all count alike, so that none drowns the others.
  expect(rowsFor(100)[at(2, 0, 1, 2)]).toBeCloseTo(rowsFor(1)[at(2, 0, 1, 2)], 6);
});
