import * as Plot from "@observablehq/plot";
import { Random } from "../../src/numerics/random";
import { standardError } from "../../src/training/statistics";
import { train } from "../../src/training/train";
import { casesOf, compiled, engine, hvac, measure, solver } from "../support/hvac.js";
import { markdownTable } from "../support/report.js";
import { column, mean, median, repeat } from "../support/statistics.js";
import { figure } from "./figure.js";
import { percent } from "./methods.js";
import { contextAt, searchOn } from "./surrogate.js";

const SEEDS = 5;
const STEPS = 10;
const STATES = 400;
const STARTS = 16;
const STEP_SIZES = [0.1, 0.3, 1, 2, 4, 8, 16, 32, 100, 1000];

async function wholeSolves() {
  const blind = solver.loadModel(await train(engine, hvac, { identities: false }));
  const rows = [];
  for (const [variant, options] of Object.entries({
    "as shipped": {},
    "no polish": { polish: false },
    "no identities": { model: blind },
    "no identities, no polish": { model: blind, polish: false },
    "projected gradient, no polish": { optimizer: "projected-gradient", polish: false },
    "Frank–Wolfe, no polish": { optimizer: "frank-wolfe", polish: false },
  })) {
    const runs = [];
    for (const entry of casesOf("paper"))
      runs.push(...(await repeat(SEEDS, (seed) => measure("learned", entry, { ...options, seed }))));
    rows.push({
      variant,
      "mean gap, %": percent(mean(column(runs, "gap"))),
      "largest gap, %": percent(Math.max(...column(runs, "gap"))),
      "largest understatement, %": percent(Math.max(...column(runs, "understated"))),
      "median time, ms": median(column(runs, "milliseconds")),
    });
  }
  return markdownTable(rows);
}

/** Per optimizer and step: the mean share of the way from a start to the best value that any climb found. */
async function progressOn({ set, geometry }) {
  const random = new Random(3);
  const state = () =>
    Object.fromEntries(compiled.parameters.map(({ name, min, max }) => [name, random.uniform(min, max)]));
  const contexts = await repeat(STATES, () => contextAt(set, state()));
  const requests = [
    { method: "lstm" },
    { method: "frank-wolfe" },
    ...STEP_SIZES.map((stepSize) => ({ method: "projected-gradient", stepSize })),
  ];
  const shares = requests.map(() => new Float64Array(STEPS + 1));
  const ends = requests.map(() => []);
  await engine.run(async (workspace) => {
    const { members, trajectories } = searchOn(workspace, set, STARTS);
    for (const context of contexts) {
      const points = members();
      const climbs = await repeat(requests.length, (k) =>
        trajectories(points, { ...requests[k], context, steps: STEPS }),
      );
      const values = climbs.map((all) =>
        Array.from(shares[0], (_, step) => mean(all.map((climb) => climb[step].value))),
      );
      const best = climbs.flat(2).reduce((most, { value }) => Math.max(most, value), -Infinity);
      for (const [k, curve] of values.entries()) {
        const way = curve.map((value) => (100 * (value - curve[0])) / (best - curve[0]));
        for (const [step, share] of way.entries()) shares[k][step] += share / STATES;
        ends[k].push(way[STEPS]);
      }
    }
  });
  const fixed = shares.slice(2).reduce((a, b) => (b[STEPS] > a[STEPS] ? b : a));
  const curves = { LSTM: shares[0], "projected gradient": fixed, "Frank–Wolfe": shares[1] };
  const last = Object.entries(curves).map(([name, curve]) => [`${name}, %`, curve[STEPS].toFixed(2)]);
  const rival = shares.indexOf(fixed);
  const leads = ends[0].map((end, state) => end - ends[rival][state]);
  return {
    row: {
      set: geometry,
      ...Object.fromEntries(last),
      "best fixed step": requests[rival].stepSize,
      "lead of the LSTM ± standard error": `${mean(leads).toFixed(3)} ± ${standardError(leads).toFixed(3)}`,
    },
    points: Object.entries(curves).flatMap(([optimizer, curve]) =>
      Array.from(curve, (share, step) => ({ geometry, optimizer, step, share })),
    ),
  };
}

export async function ablations() {
  const cases = casesOf("paper");
  const races = await repeat(cases.length, (k) => progressOn(cases[k]));
  const points = races.flatMap((race) => race.points).filter(({ step }) => step > 0);
  return [
    await wholeSolves(),
    `On the surrogate alone, from the same ${STARTS} starts in each of ${STATES} random states: the share of the way to the best known value after ${STEPS} steps.`,
    markdownTable(column(races, "row")),
    figure("optimizers", "Progress on the surrogate by step", [...new Set(column(points, "optimizer"))], {
      x: { label: "Step" },
      fx: { label: null },
      y: { label: "Share of the way to the best value, %", grid: true },
      marks: [Plot.line(points, { fx: "geometry", x: "step", y: "share", stroke: "optimizer" })],
    }),
  ];
}
