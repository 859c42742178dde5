// Whole HVAC solves beside the baselines, and in a control loop. core.bench.js has their times in units.
import { casesOf, hvac, METHODS, measure, model, solver, warmUp } from "./support/hvac.js";
import { column, median, repeat, timed } from "./support/statistics.js";

const RUNS = 31;
const SLOW_RUNS = 3;

async function againstBaselines(report) {
  for (const entry of casesOf("paper")) {
    const { set, geometry } = entry;
    const ours = median(await repeat(RUNS, (seed) => timed(() => METHODS.learned({ set, seed }))));
    const runs = (method) => repeat(method === "neur2ro" ? 1 : SLOW_RUNS, (seed) => measure(method, entry, { seed }));
    const [learned, sampling, neur2ro] = [
      await runs("learned"),
      await runs("sampling on HiGHS"),
      await runs("neur2ro"),
    ];
    const worst = (results) => Math.max(...column(results, "error"), ...column(results, "gap"));
    report.target({
      work: `error of a learned solve, ${geometry}`,
      measured: worst(learned),
      unit: "%",
      atMost: Math.min(0.1, worst(sampling)),
    });
    for (const [name, results, atLeast] of [
      ["sampling on HiGHS", sampling, 10],
      ["neur2ro", neur2ro, 100],
    ]) {
      const theirs = median(column(results, "milliseconds"));
      const about = `${theirs.toFixed(0)} ms, off by ${worst(results).toFixed(2)}%`;
      report.target({
        work: `against ${name}, ${geometry}`,
        measured: theirs / ours,
        unit: "times",
        atLeast,
        detail: about,
      });
    }
  }
}

/** Each step starts from the temperatures that the last plan leads to, plus a heat gain that keeps the zones busy. */
async function controlLoop(proof) {
  const prepared = solver.prepare(hvac, { model, proof });
  let parameters = {};
  const steps = await repeat(600, async (step) => {
    const [results, times] = [[], []];
    for (const solve of [
      () => prepared.solve({ parameters }),
      () => solver.solve(hvac, { model, proof, parameters }),
    ]) {
      times.push(await timed(async () => results.push(await solve())));
    }
    const next = (zone) => results[1].recourse[`T[1,${zone}]`] + 0.25 * Math.sin(step / 12 + zone);
    parameters = Object.fromEntries([1, 2, 3, 4].map((zone) => [`T[0,${zone}]`, next(zone)]));
    return {
      warm: times[0],
      fresh: times[1],
      difference: 100 * Math.abs(results[0].objective / results[1].objective - 1),
    };
  });
  const [warm, fresh] = ["warm", "fresh"].map((key) => median(column(steps.slice(300), key)));
  return { warm, fresh, difference: Math.max(...column(steps, "difference")) };
}

async function controlLoops(report) {
  const [searched, proven] = [await controlLoop("off"), await controlLoop("auto")];
  const against = ({ warm, fresh }) => `${warm.toFixed(2)} ms against ${fresh.toFixed(2)} ms`;
  const detail = `${against(searched)}; with a proof, which starts afresh, ${against(proven)}`;
  report.target({
    work: "next control step, against a fresh solve",
    measured: searched.fresh / searched.warm,
    unit: "times",
    atLeast: 3,
    detail,
  });
  report.target({
    work: "largest difference between the two",
    measured: Math.max(searched.difference, proven.difference),
    unit: "%",
    atMost: 0.1,
  });
}

export async function run(report) {
  await warmUp();
  await controlLoops(report);
  await againstBaselines(report);
}
