// A whole training on WebGPU with default settings, on SwiftShader, so that any machine can run it.
import { swiftShaderEnv } from "../test/support/gpu.js";
import { readCases, trainByCommand, worstError } from "./support/training.js";

export async function run(report) {
  const cases = await readCases(({ group }) => group === "paper");
  const training = await trainByCommand(cases[0].problem, ["--backend", "gpu"], swiftShaderEnv());
  const { model, device, seconds, cpuSeconds, megabytes } = training;
  const { costR2, worstCaseFound } = model.validation;
  report.table("HVAC trained with --backend gpu", [
    { device, seconds, "CPU seconds": cpuSeconds, "peak MB": megabytes, costR2, worstCaseFound },
  ]);
  const work = "That model's largest error on the paper's four sets";
  report.target({ work, measured: await worstError(cases, { model }), unit: "%", atMost: 0.1 });
  const measured = await worstError(cases, { model, polish: false });
  report.target({ work: "The same without polish", measured, unit: "%", atMost: 1 });
}
