// Models of the size that users run. PARTS=grid,static runs some parts only, and CPU=1 suits a busy machine.
import { engine, solver } from "./support/hvac.js";
import { commitment, grid, microgrid, outages } from "./support/operations.js";
import { adaptiveSmoothing, inventoryRules, products, smoothing } from "./support/static-models.js";
import { median, repeat } from "./support/statistics.js";
import { textbookCcg } from "./support/textbook-ccg.js";

const USES_CPU_TIME = Boolean(process.env.CPU);
const TIME_LIMIT = 15;
/** The textbook method is stopped after this many times our time, or these seconds if more, and counts as finished. */
const PATIENCE = { times: 4, seconds: 8 };

const withBudgets = (budgets, generate) =>
  budgets.map((budget, seed) => ({ budget, seed, ...generate({ budget, seed }) }));

const FAMILIES = {
  commitment: () => withBudgets([2, 4, 8, 12], (draw) => commitment({ units: 5, ...draw })),
  grid: () => withBudgets([2, 4, 8, 12], (draw) => grid({ buses: 8, units: 3, ...draw })),
  microgrid: () => withBudgets([2, 4, 8, 12], microgrid),
  outages: () => withBudgets([2, 3, 4, 5], (draw) => outages({ sites: 14, ...draw })),
};

/** Wall time is what a user waits for. CPU time also counts the compiler's threads, but not other processes. */
async function measure(work) {
  const [started, cpu] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const { user, system } = process.cpuUsage(cpu);
  return { ...result, seconds: USES_CPU_TIME ? (user + system) / 1e6 : (performance.now() - started) / 1000 };
}

function limitOf(seconds) {
  const started = process.cpuUsage();
  return USES_CPU_TIME ? { interrupted: () => process.cpuUsage(started).user / 1e6 > seconds } : { timeLimit: seconds };
}

const gapOf = ({ lowerBound, upperBound }) => (100 * ((upperBound ?? Infinity) - lowerBound)) / Math.abs(lowerBound);

async function race(model) {
  const ours = await measure(() => solver.solve(model.problem, { ...limitOf(TIME_LIMIT), proof: "full" }));
  const isProven = ours.status === "optimal";
  const allowed = isProven ? Math.max(PATIENCE.times * ours.seconds, PATIENCE.seconds) : ours.seconds;
  const theirs = await measure(() => engine.run((workspace) => textbookCcg(workspace, model), limitOf(allowed)));
  const slack = 1e-6 * Math.abs(ours.objective);
  if (ours.lowerBound > theirs.upperBound + slack || theirs.lowerBound > (ours.upperBound ?? Infinity) + slack)
    throw new Error(`the two methods' bounds disagree on ${model.problem.name}, seed ${model.seed}`);
  // Where neither ends, the smaller gap earns only a draw.
  const isOpen = !isProven && theirs.status !== "optimal";
  return {
    model: model.problem.name,
    budget: model.budget,
    "ours, s": ours.seconds,
    "our gap, %": gapOf(ours),
    "textbook, s": theirs.seconds,
    "its gap, %": gapOf(theirs),
    ratio: isOpen ? Math.min(1, gapOf(theirs) / gapOf(ours)) : theirs.seconds / ours.seconds,
  };
}

async function againstTextbook(report, names) {
  await race({ ...microgrid({ hours: 8, budget: 2 }), seed: 0 });
  const models = names.flatMap((name) => FAMILIES[name]());
  const rows = await repeat(models.length, (k) => race(models[k]));
  report.table("Against textbook CCG on the same HiGHS", rows);
  const ratios = rows.map(({ ratio }) => ratio);
  const geometricMean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  report.target({ work: "the least lead", measured: Math.min(...ratios), unit: "times", atLeast: 1 });
  report.target({ work: "the geometric mean", measured: geometricMean, unit: "times", atLeast: 3 });
}

async function secondsOf(work, runs) {
  return median(await repeat(runs, async () => (await measure(work)).seconds));
}

async function proven(problem) {
  const result = await solver.solve(problem, limitOf(60));
  if (result.status !== "optimal") throw new Error(`${problem.name} ended ${result.status}`);
  return result;
}

async function staticLp(report) {
  const { problem, counterpart } = inventoryRules({ periods: 24, factories: 3 });
  const direct = () => engine.run(({ highs }) => ({ objective: highs.solve(counterpart).ObjectiveValue }));
  const [ours, theirs] = [await proven(problem), await direct()];
  if (!(Math.abs(ours.objective / theirs.objective - 1) < 1e-6)) throw new Error("the counterpart has another optimum");
  const [seconds, reference] = [await secondsOf(() => proven(problem), 5), await secondsOf(direct, 5)];
  const detail = `${seconds.toFixed(2)} s against ${reference.toFixed(2)} s`;
  report.target({
    work: "a static robust LP",
    measured: seconds / reference,
    unit: "times its counterpart",
    atMost: 2,
    detail,
  });
}

async function growth(report) {
  const small = await secondsOf(() => proven(products({ count: 1000 })), 3);
  const large = await secondsOf(() => proven(products({ count: 10_000 })), 1);
  const detail = `${large.toFixed(2)} s against ${small.toFixed(2)} s`;
  report.target({ work: "20,000 variables", measured: large / small, unit: "times 2,000", atMost: 15, detail });
  const squares = await secondsOf(() => proven(smoothing({ count: 2000 })), 1);
  report.target({ work: "2,000 squared differences", measured: squares, unit: "s", atMost: 10 });
  const adaptive = await secondsOf(() => proven(adaptiveSmoothing({ count: 2000 })), 1);
  report.target({ work: "the same in the recourse", measured: adaptive, unit: "s", atMost: 15 });
}

export async function run(report) {
  const known = [...Object.keys(FAMILIES), "static", "growth"];
  const parts = process.env.PARTS?.split(",") ?? known;
  const unknown = parts.find((part) => !known.includes(part));
  if (unknown) throw new Error(`There is no part "${unknown}". Choose from: ${known.join(", ")}.`);
  const families = parts.filter((part) => part in FAMILIES);
  if (families.length > 0) await againstTextbook(report, families);
  if (parts.includes("static")) await staticLp(report);
  if (parts.includes("growth")) await growth(report);
}
