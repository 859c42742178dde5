// A day of HVAC control, robust against nominal. README.md has the flags.
import { readFile, writeFile } from "node:fs/promises";
import { parseArgs } from "node:util";
import { createSolver } from "l2o-ccg";
import { mismatches } from "./building.js";
import { COMFORT, score, simulateDay } from "./day.js";
import { picture } from "./picture.js";

const flags = readFlags();
const solver = await createSolver();
const model = solver.loadModel(await readFile(new URL("../hvac.safetensors", import.meta.url)));
const { problem } = model;
const start = Object.values(problem.parameters).map(({ value }) => value);

// The two controllers differ only in what they plan for.
const controllers = {
  robust: () => solver.prepare(problem, { model }),
  nominal: () => solver.prepare(problem, { set: { type: "scenarios", points: [0] } }),
};

const buildings = [];
for (const mismatch of mismatches(flags.buildings, problem.uncertain, problem.set)) {
  const days = {
    robust: await simulateDay(controllers.robust(), start, mismatch, flags.hasGains),
    nominal: await simulateDay(controllers.nominal(), start, mismatch, flags.hasGains),
  };
  buildings.push({ mismatch, days, scores: { robust: score(days.robust), nominal: score(days.nominal) } });
}

const discomfort = ({ scores }) => scores.robust.degreeHours + scores.nominal.degreeHours;
const hardest = buildings.reduce((most, building) => (discomfort(building) > discomfort(most) ? building : most));
const title = `Building ${buildings.indexOf(hardest) + 1} of ${buildings.length}, the hardest to keep comfortable`;
await writeFile(flags.out, picture(hardest.days, hardest.scores, title));
console.log(flags.json ? JSON.stringify(buildings) : summary());

function summary() {
  const measures = Object.keys(hardest.scores.robust);
  const line = (label, cells) => label.padEnd(10) + cells.map((cell) => cell.padStart(20)).join("");
  const row = (label, pick) =>
    line(
      label,
      measures.map((measure) => ["robust", "nominal"].map((name) => pick(name, measure).toFixed(2)).join(" / ")),
    );
  const all = (name, measure) => buildings.map(({ scores }) => scores[name][measure]);
  return [
    `Robust / nominal control for one day. Comfort is ±${COMFORT} °C; lower is better throughout.`,
    line("building", ["zone-hours outside", "°C·h outside", "effort", "cost"]),
    ...buildings.map(({ scores }, k) => row(`${k + 1}`, (name, measure) => scores[name][measure])),
    row("mean", (name, measure) => all(name, measure).reduce((sum, value) => sum + value) / buildings.length),
    row("worst", (name, measure) => Math.max(...all(name, measure))),
    `The plot is in ${flags.out}.`,
  ].join("\n");
}

function readFlags() {
  try {
    const [text, flag] = [{ type: "string" }, { type: "boolean" }];
    const { values } = parseArgs({ options: { buildings: text, out: text, json: flag, "no-gains": flag } });
    const { buildings = "8", out = "closed-loop.svg", json } = values;
    if (!/^[1-9]\d{0,2}$/.test(buildings)) throw new Error("--buildings: expected a whole number from 1 to 999");
    return { buildings: Number(buildings), out, json, hasGains: !values["no-gains"] };
  } catch (error) {
    console.error(`error: ${error.message}`);
    process.exit(2);
  }
}
