import { access, constants, realpath, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { writeAtomically } from "../hosts/node/atomic-write";
import { nodeHost } from "../hosts/node/host";
import { readModel } from "../learn/model";
import type { Problem, SetDefinition } from "../problem/schema";
import { Engine } from "../runtime/engine";
import { InputError } from "../runtime/errors";
import { printable } from "../text/quote";
import { trainSettingsSchema } from "../train/options";
import { train } from "../train/train";
import type { TrainFlags } from "./commands/train";
import { EXIT } from "./exit";
import { type JsonSource, placeInFile, readJsonSource } from "./files";
import { formatDuration, ProgressPrinter } from "./train-progress";

const CAUSES = new Map([
  ["ENOENT", "its directory does not exist"],
  ["ENOTDIR", "its directory does not exist"],
  ["EACCES", "no permission to write there"],
  ["EPERM", "no permission to write there"],
  ["EROFS", "the file system is read-only"],
  ["ENOSPC", "the disk is full"],
  ["ENAMETOOLONG", "the name is too long"],
]);

export async function runTrain(
  path: string,
  { out, set: setPath, quiet, json, ...settings }: TrainFlags,
): Promise<void> {
  const problem = await readJsonSource(path);
  const set = setPath === undefined ? undefined : await readJsonSource(setPath);
  const target = await writing(out, () => checkTarget(out, [path, setPath]));
  const started = performance.now();
  const printer = new ProgressPrinter(process.stderr);
  const interrupt = new AbortController();
  // A second signal finds no listener, and ends the process at once.
  for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => interrupt.abort());
  let bytes: Uint8Array;
  try {
    bytes = await train(await Engine.create(nodeHost), problem.value as Problem, {
      ...settings,
      set: set?.value as SetDefinition | undefined,
      signal: interrupt.signal,
      onProgress: quiet ? undefined : (progress) => printer.show(progress),
    }).finally(() => printer.clear());
  } catch (error) {
    if (error instanceof InputError) throw await place(error, problem, set);
    if (!interrupt.signal.aborted) throw error;
    console.error(`Interrupted. ${printable(out)} is as it was.`);
    process.exitCode = EXIT.limit;
    return;
  }
  const { validation } = readModel(bytes);
  await writing(out, () => writeAtomically(target, bytes));
  const seconds = (performance.now() - started) / 1000;
  if (json) console.log(JSON.stringify({ file: out, bytes: bytes.length, seconds, validation }, null, 2));
  else console.log(summary(`${printable(out)} (${Math.ceil(bytes.length / 1024)} KB)`, seconds, validation));
}

async function writing<T>(out: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new InputError(["--out"], `cannot write ${printable(out)}: ${CAUSES.get(code) ?? code}`);
  }
}

/** Finds out before the training whether its result can be kept. Returns the path behind any link. */
async function checkTarget(out: string, inputs: (string | undefined)[]): Promise<string> {
  const refuse = (cause: string): never => {
    throw new InputError(["--out"], `cannot write ${printable(out) || "a file with no name"}: ${cause}`);
  };
  if (out === "" || out === "-") refuse("a model is binary, so give it a file's name");
  const existing = await stat(out).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ENOENT") throw error;
  });
  if (existing?.isDirectory() || /[\\/]$/.test(out)) refuse("it is a directory");
  if (existing && !existing.isFile()) refuse("it is not a regular file");
  const target = existing ? await realpath(out) : out;
  for (const input of inputs) {
    if (input && (await realpath(input).catch(() => null)) === target) refuse("it is also an input");
  }
  if (existing) await access(target, constants.W_OK);
  await access(dirname(target), constants.W_OK);
  return target;
}

async function place(error: InputError, problem: JsonSource, set?: JsonSource): Promise<InputError> {
  const [head, ...rest] = error.path;
  if (Object.hasOwn(trainSettingsSchema.shape, head)) {
    return new InputError([`--${String(head).replace(/[A-Z]/g, "-$&").toLowerCase()}`], error.reason);
  }
  if (head === "set" && set) return placeInFile(set, new InputError(rest, error.reason, error.position));
  return placeInFile(problem, error);
}

function summary(file: string, seconds: number, figures: Readonly<Record<string, number>>): string {
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  const lines: [key: string, text: (value: number) => string][] = [
    ["costR2", (value) => `cost: R² ${value.toFixed(4)}`],
    ["worstCaseFound", (value) => `costliest scenario of a group ranked first: ${percent(value)}`],
    ["worstCaseRegret", (value) => `mean shortfall of its pick: ${percent(value)} of the group's range`],
    ["recourseAccuracy", (value) => `right about whether recourse exists: ${percent(value)}`],
    [
      "optimizerGain",
      (value) =>
        `gain in 10 steps: LSTM ${value.toFixed(4)}, best fixed step ${figures.projectedGradientGain?.toFixed(4)}`,
    ],
  ];
  const shown = lines.filter(([key]) => key in figures).map(([key, text]) => `  ${text(figures[key])}`);
  const heading = `On ${figures.heldOutSamples} held-out samples:`;
  return [`Wrote ${file} after ${formatDuration(seconds)}.`, heading, ...shown].join("\n");
}
