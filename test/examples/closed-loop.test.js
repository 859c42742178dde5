import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { advance, gainsAt, mismatches } from "../../examples/closed-loop/building.js";
import { score } from "../../examples/closed-loop/day.js";
import { readCase } from "../support/cases";
import { solver } from "../support/solver";

const hvac = readCase("hvac.json");
const start = Object.values(hvac.parameters).map(({ value }) => value);
const cwd = mkdtempSync(join(tmpdir(), "closed-loop-"));
afterAll(() => rmSync(cwd, { recursive: true }));

const solveAt = (temperatures, set) => {
  const parameters = Object.fromEntries(temperatures.map((value, zone) => [`T[0,${zone + 1}]`, value]));
  return solver.solve(hvac, { parameters, set });
};
const inputsOf = ({ firstStage }) => [firstStage["u[0,1]"], firstStage["u[0,2]"]];

test("with no gains, the building obeys the problem's equations at its mismatch", async () => {
  for (const mismatch of mismatches(3, hvac.uncertain, hvac.set)) {
    const result = await solveAt(start, { type: "scenarios", points: [mismatch] });
    const next = advance(start, inputsOf(result), mismatch, [0, 0, 0, 0]);
    for (const [zone, value] of next.entries()) expect(value).toBeCloseTo(result.recourse[`T[1,${zone + 1}]`], 7);
  }
});

test("violations count only what lies outside the band", () => {
  const steps = [{ temperatures: [1, -1.5, 3, 0], inputs: [1, -2] }];
  expect(score(steps)).toEqual({ hoursOutside: 0.5, degreeHours: 0.625, effort: 5, cost: 12.75 });
});

test("one command runs a day under both controllers, and each acts as a fresh solve would", async () => {
  const command = [resolve("examples/closed-loop/run.js"), "--buildings", "1", "--json"];
  const [{ mismatch, days, scores }] = JSON.parse(execFileSync(process.execPath, command, { cwd }));
  const picture = readFileSync(join(cwd, "closed-loop.svg"), "utf8");
  const sets = { robust: hvac.set, nominal: { type: "box", radius: 0 } };
  for (const [name, steps] of Object.entries(days)) {
    expect(steps).toHaveLength(96);
    const [before, after] = steps.slice(59, 61);
    expect(after.temperatures).toEqual(advance(before.temperatures, after.inputs, mismatch, gainsAt(before.hour)));
    const fresh = inputsOf(await solveAt(before.temperatures, sets[name]));
    for (const k of [0, 1]) expect(Math.abs(after.inputs[k] - fresh[k])).toBeLessThan(0.02);
    expect(picture).toContain(`${scores[name].hoursOutside} zone-hours outside`);
  }
});
