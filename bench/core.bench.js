// Whole solves in the core, through the library and through "l2o-ccg/core". Times are CPU times.
// CORE_RUNS sets the timed runs, and CORE_STEPS the long loop's; 0 skips that loop and the command line.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { packProblemOn } from "../src/api/packing/problem";
import { loadProblemOn } from "../src/api/packing/solve";
import { nodeHost } from "../src/apps/hosts/node/host";
import { casesOf, engine, highsSolve, hvac, model, solver } from "./support/hvac.js";
import { column, cpuTimed, median, percentile, repeat, timed } from "./support/statistics.js";

const RUNS = Number(process.env.CORE_RUNS ?? 300);
const LONG_LOOP = Number(process.env.CORE_STEPS ?? 100_000);
const [WARM_UP, BLOCK] = [250, 30];
const TARGETS = { box: 3, polyhedron: 3, ellipsoid: 5, gmm: 5 };
const LEARNED = { model, adversary: "learned" };

const packed = async (set) =>
  loadProblemOn(await nodeHost.core(), (await packProblemOn(engine, hvac, { set, model })).bytes);

/** V8's optimising threads count as CPU time too, and they are busy for the first thousand solves. */
async function warmUp() {
  for (let seed = 0; seed < WARM_UP; seed++) {
    for (const { set } of casesOf("paper")) await solver.solve(hvac, { ...LEARNED, set, seed });
  }
}

/** Times in units, with what each run returned. A machine's speed drifts, so each block of runs has its own unit. */
async function warmRuns(solve) {
  let k = 0;
  const block = () => repeat(BLOCK, () => cpuTimed(() => solve(k++)));
  await block();
  const blocks = await repeat(Math.ceil(RUNS / BLOCK), async () => {
    const runs = await block();
    const unit = await highsSolve(hvac.set, BLOCK);
    return runs.map((run) => ({ ...run, units: run.milliseconds / unit }));
  });
  return blocks.flat();
}

function reportTimes(report, work, runs, atMost) {
  const units = column(runs, "units");
  const milliseconds = median(column(runs, "milliseconds"));
  const detail = `${milliseconds.toFixed(2)} ms; 99th percentile ${percentile(units, 0.99).toFixed(2)} units`;
  report.target({ work, measured: median(units), unit: "units", atMost, detail });
}

async function warmSolves(report) {
  for (const { set, geometry, objective } of casesOf("paper")) {
    const alone = await packed(set);
    const ways = {
      library: (seed) => solver.solve(hvac, { ...LEARNED, set, seed }),
      core: (seed) => alone.solve({ seed, proof: "off" }),
    };
    for (const [way, solve] of Object.entries(ways)) {
      const runs = await warmRuns(solve);
      reportTimes(report, `warm learned solve, ${geometry}, ${way}`, runs, TARGETS[geometry]);
      const errors = runs.map(({ result }) => 100 * Math.abs(result.objective / objective - 1));
      const detail = `largest ${Math.max(...errors).toPrecision(2)}%`;
      report.target({
        work: "its error, 99th percentile",
        measured: percentile(errors, 0.99),
        unit: "%",
        atMost: 0.01,
        detail,
      });
    }
  }
}

/** Each step starts from the temperatures that the last plan leads to, plus a heat gain that keeps the zones busy. */
function closedLoop(solve) {
  let parameters = {};
  return async (step) => {
    const result = await solve(parameters);
    const next = (zone) => result.recourse[`T[1,${zone}]`] + 0.25 * Math.sin(step / 12 + zone);
    parameters = Object.fromEntries([1, 2, 3, 4].map((zone) => [`T[0,${zone}]`, next(zone)]));
    return result;
  };
}

async function controlSteps(report) {
  const [prepared, alone] = [solver.prepare(hvac, LEARNED), await packed()];
  const ways = {
    library: (parameters) => prepared.solve({ parameters }),
    core: (parameters) => alone.solve({ parameters, warm: true, proof: "off" }),
  };
  for (const [way, solve] of Object.entries(ways)) {
    reportTimes(report, `warm-started control step, ${way}`, await warmRuns(closedLoop(solve)), 1);
  }
}

async function longLoop(report) {
  const alone = await packed();
  const step = closedLoop((parameters) => alone.solve({ parameters, warm: true, proof: "off" }));
  let [settled, unanswered] = [0, 0];
  for (let k = 0; k < LONG_LOOP; k++) {
    if ((await step(k)).status !== "converged") unanswered++;
    if (k < LONG_LOOP / 100) settled = alone.memoryBytes;
  }
  const detail = `${(settled / 2 ** 20).toFixed(1)} MiB`;
  report.target({ work: "control steps that did not converge", measured: unanswered, unit: "steps", atMost: 0 });
  report.target({
    work: `growth of memory over ${LONG_LOOP} steps`,
    measured: alone.memoryBytes - settled,
    unit: "bytes",
    atMost: 0,
    detail,
  });
}

function sizes(report) {
  report.target({ work: "core.wasm", measured: readFileSync("dist/core.wasm").length / 1000, unit: "KB", atMost: 250 });
  const [{ contents }] = buildSync({
    entryPoints: ["dist/browser/core.js"],
    bundle: true,
    format: "esm",
    minify: true,
    write: false,
  }).outputFiles;
  report.target({
    work: "l2o-ccg/core with it, gzipped",
    measured: gzipSync(contents).length / 1000,
    unit: "KB",
    atMost: 120,
  });
}

async function commandLine(report) {
  // Extra certificates slow every start of Node, which would flatter the ratio.
  const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;
  const node = (...args) => timed(() => execFileSync(process.execPath, args, { env }));
  const solve = ["dist/cli.js", "solve", "examples/hvac.json", "--proof", "off"];
  const runs = await repeat(21, async () => ({
    idle: await node("-e", "0"),
    "without a model": await node(...solve),
    "with the model": await node(...solve, "--model", "examples/hvac.safetensors"),
  }));
  const idle = median(column(runs, "idle"));
  for (const way of ["without a model", "with the model"]) {
    const time = median(column(runs, way));
    const detail = `${time.toFixed(0)} ms against ${idle.toFixed(0)} ms, by the wall clock`;
    report.target({
      work: `command line ${way}, no proof`,
      measured: time / idle,
      unit: "times node -e 0",
      atMost: 4,
      detail,
    });
  }
}

export async function run(report) {
  sizes(report);
  if (LONG_LOOP > 0) await commandLine(report);
  await warmUp();
  await highsSolve(hvac.set);
  const unit = await highsSolve(hvac.set);
  report.note(`A unit, one recourse solve inside HiGHS, is ${unit.toFixed(2)} ms.`);
  await warmSolves(report);
  await controlSteps(report);
  if (LONG_LOOP > 0) await longLoop(report);
}
