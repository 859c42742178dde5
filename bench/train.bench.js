// Whole trainings with default settings: their time and memory, and how well their models then solve.
import { readCases, trainByCommand, worstError } from "./support/training.js";

export async function run(report) {
  const rows = [];
  async function measure(problem) {
    const training = await trainByCommand(problem, ["--backend", "wasm"]);
    const { model, seconds, cpuSeconds, megabytes } = training;
    const { costR2, worstCaseFound } = model.validation;
    rows.push({
      problem: problem.name,
      seconds,
      "CPU seconds": cpuSeconds,
      "peak MB": megabytes,
      costR2,
      worstCaseFound,
    });
    return training;
  }
  const accuracy = async (work, cases, options, atMost = 0.1) =>
    report.target({ work, measured: await worstError(cases, options), unit: "%", atMost });

  const hvac = await readCases(({ group }) => ["paper", "shift", "state"].includes(group));
  const { model, seconds, megabytes } = await measure(hvac[0].problem);
  report.target({ work: "Default HVAC training on WASM", measured: seconds, unit: "s", atMost: 120 });
  report.target({ work: "Its peak memory", measured: megabytes, unit: "MB", atMost: 1024 });
  await accuracy(`Its largest error on ${hvac.length} sets and states`, hvac, { model });
  const paper = hvac.filter(({ group }) => group === "paper");
  await accuracy("The same on the paper's four sets, without polish", paper, { model, polish: false }, 1);
  const { optimizerGain, projectedGradientGain } = model.validation;
  const work = "The LSTM's gain in 10 steps, over that of the best fixed step";
  report.target({ work, measured: 100 * (optimizerGain / projectedGradientGain - 1), unit: "%", atLeast: 0 });

  for (const entry of await readCases(({ id, group }) => group === "feasibility" || id === "lot-sizing-8")) {
    const { model } = await measure(entry.problem);
    for (const adversary of ["learned", "auto"]) {
      await accuracy(`Error on ${entry.id} after training, with ${adversary}`, [entry], { model, adversary });
    }
  }
  report.table("Training with default settings", rows);
}
