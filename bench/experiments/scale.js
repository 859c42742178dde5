// Learned against gradient search by the size of the problem, in processor time and without the proof.
// PROBLEMS=dispatch-30 takes only those. REUSE_MODELS=1 keeps the last run's trainings.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { Random } from "../../src/numerics/random";
import { BUILDING_SIZES, building } from "../support/building.js";
import { DISPATCH_SIZE, dispatch } from "../support/dispatch.js";
import { hvac, model as shipped, solver } from "../support/hvac.js";
import { markdownTable, report } from "../support/report.js";
import { column, repeat } from "../support/statistics.js";
import { percent } from "./methods.js";

/** Each state has a set of its own: the problem's, with its radius and its budget times one of these. */
const SHIFTS = [
  [1, 1],
  [1.2, 0.8],
  [0.8, 1.1],
  [1, 1],
];
const STATES = 24;
/** A solve of the HVAC example is so short that its time needs many more. */
const HVAC_STATES = 400;
/** `gradient` is also cut short, to show what its other starts buy. No user knows beforehand how few would do. */
const FEW_STARTS = [7, 19, 50];
/** The shares of the way from the middle of the ranges to a random state, for the mild states. */
const MILD = [0.1, 0.2, 0.4];
const SAME_QUALITY = 0.1;
const SPEED_TARGETS = { [hvac.name]: 1, "building-40x24x50": 5, "dispatch-30": 3 };
const PRINT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error("usage",JSON.stringify(process.resourceUsage())))';

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

function trained(problem) {
  const [input, out, record] = ["json", "safetensors", "training.json"].map((end) => `.cache/${problem.name}.${end}`);
  if (!(process.env.REUSE_MODELS && existsSync(record))) {
    writeFileSync(input, JSON.stringify(problem));
    const flags = ["--out", out, "--backend", "wasm", "--no-timing"];
    const { stderr, status } = spawnSync(
      process.execPath,
      ["--import", PRINT_USAGE, "dist/cli.js", "train", input, ...flags],
      { encoding: "utf8" },
    );
    if (status !== 0) throw new Error(stderr);
    const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse([...stderr.matchAll(/usage (.*)/g)].at(-1)[1]);
    writeFileSync(record, JSON.stringify({ cpu: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 }));
  }
  return { model: solver.loadModel(readFileSync(out)), training: JSON.parse(readFileSync(record, "utf8")) };
}

function statesOf({ parameters, set }, shares, random) {
  return shares.map((share, k) => {
    const draw = ({ min, max }) => (min + max) / 2 + share * (random.uniform(min, max) - (min + max) / 2);
    const [radius, budget] = SHIFTS[k % SHIFTS.length];
    return {
      parameters: Object.fromEntries(Object.entries(parameters).map(([name, range]) => [name, draw(range)])),
      set: { ...set, radius: set.radius * radius, budget: set.budget * budget },
    };
  });
}

/** Each search solves all states in a row, twice over where that is quick, and the faster round counts. */
async function solveAll(problem, states, searches) {
  const runs = searches.map(() => ({ seconds: Infinity }));
  for (let round = 0; round < 2; round++) {
    for (const [k, search] of searches.entries()) {
      if (runs[k].seconds > 1 && round > 0) continue;
      const started = cpuSeconds();
      const results = await repeat(states.length, (s) =>
        solver.solve(problem, { ...states[s], ...search, proof: "off" }),
      );
      runs[k] = { results, seconds: Math.min(runs[k].seconds, (cpuSeconds() - started) / states.length) };
    }
  }
  return runs;
}

/** A plan's true worst case is the worst of a fresh search, and of every scenario that any search found in its state. */
async function verify(problem, inputs, results) {
  const points = results.flatMap((result) => [result.worstCase, ...result.scenarios]);
  const checks = [{}, { set: { type: "scenarios", points } }];
  const optimum = Math.max(...column(results, "lowerBound"));
  return repeat(results.length, async (k) => {
    const { objective, firstStage } = results[k];
    const found = await repeat(checks.length, (c) =>
      solver.evaluate(problem, firstStage, { ...inputs, ...checks[c], adversary: "gradient", seed: 1 }),
    );
    const verified = Math.max(objective, ...column(found, "objective"));
    return { gap: 100 * (verified / optimum - 1), understated: 100 * (1 - objective / verified) };
  });
}

async function compare(problem, states, searches) {
  const runs = await solveAll(problem, states, Object.values(searches));
  const resultsIn = (s) => runs.map(({ results }) => results[s]);
  const errors = await repeat(states.length, (s) => verify(problem, states[s], resultsIn(s)));
  return Object.keys(searches).map((search, k) => {
    const [gaps, understated] = ["gap", "understated"].map((key) => errors.map((state) => state[k][key]));
    return { search, seconds: runs[k].seconds, gap: Math.max(...gaps), understated: Math.max(...understated) };
  });
}

async function measure(problem) {
  const isHvac = problem === hvac;
  const { model, training } = isHvac ? { model: shipped } : trained(problem);
  const fewer = isHvac ? [] : FEW_STARTS.map((starts) => [`gradient, ${starts} starts`, { starts }]);
  const learned = { learned: { model }, "learned, no polish": { model, polish: false } };
  const random = new Random(11);
  const states = statesOf(problem, Array(isHvac ? HVAC_STATES : STATES).fill(1), random);
  await solver.solve(problem, { model, proof: "off" });
  const searches = await compare(problem, states, { gradient: {}, ...Object.fromEntries(fewer), ...learned });
  const isLargest = problem.name === "building-40x24x50";
  const mild = isLargest ? await compare(problem, statesOf(problem, MILD, random), { gradient: {}, ...learned }) : [];
  return { name: problem.name, validation: model.validation, training, searches, mild };
}

const errorOf = ({ gap, understated }) => Math.max(gap, understated);

function reportTargets({ name, validation, training, searches, mild }) {
  const [gradient, learned, plain] = [searches[0], searches.at(-2), searches.at(-1)];
  const target = (work, measured, unit, bound) => report.target({ work: `${name}, ${work}`, measured, unit, ...bound });
  target("learned against gradient", gradient.seconds / learned.seconds, "times", { atLeast: SPEED_TARGETS[name] });
  target("its error", errorOf(learned), "%", { atMost: SAME_QUALITY });
  target("understated without polish", plain.understated, "%", { atMost: 1 });
  if (mild.length > 0) target("the same in mild states", mild.at(-1).understated, "%", { atMost: 1 });
  if (!training) return;
  const lead = 100 * (validation.optimizerGain / validation.projectedGradientGain - 1);
  target("the LSTM's lead over the best fixed step", lead, "%", { atLeast: 0 });
  target("default training, in processor time", training.cpu, "s", { atMost: 480 });
  target("its peak memory", training.megabytes, "MB", { atMost: 1024 });
}

const rowsOf = (problem, searches) =>
  searches.map(({ search, seconds, gap, understated }) => ({
    problem,
    search,
    "time, ms": Number((1000 * seconds).toPrecision(3)),
    "times as fast as gradient": (searches[0].seconds / seconds).toFixed(1),
    "largest gap, %": percent(gap),
    "largest understatement, %": percent(understated),
  }));

function trainingRow({ name, validation, training, searches }) {
  const saved = searches[0].seconds - searches.at(-2).seconds;
  return {
    problem: name,
    "training, s": Math.round(training.cpu),
    "peak MB": Math.round(training.megabytes),
    "solves that repay it": saved > 0 ? Number((training.cpu / saved).toPrecision(2)) : "never",
    "correlation, encoders": validation.encoderCorrelation.toFixed(4),
    "correlation, ridge term": validation.ridgeCorrelation?.toFixed(4),
    "gain of the LSTM": validation.optimizerGain.toFixed(3),
    "of the best fixed step": validation.projectedGradientGain.toFixed(3),
  };
}

export async function scale() {
  const wanted = process.env.PROBLEMS?.split(",");
  const problems = [hvac, ...BUILDING_SIZES.slice(1).map(building), dispatch(DISPATCH_SIZE)].filter(
    ({ name }) => wanted?.includes(name) ?? true,
  );
  const measured = await repeat(problems.length, (k) => measure(problems[k]));
  for (const one of measured) if (one.name in SPEED_TARGETS) reportTargets(one);
  const solves = measured.flatMap(({ name, searches, mild }) => [
    ...rowsOf(name, searches),
    ...rowsOf(`${name}, mild states`, mild),
  ]);
  return [markdownTable(solves), markdownTable(measured.filter(({ training }) => training).map(trainingRow))];
}
