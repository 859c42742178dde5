import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { TrainingHost } from "../../train/train";

const require = createRequire(import.meta.url);

/** The path of a file that ships in this package, such as `examples/hvac.json`. */
export function packageFile(relativePath: string): string {
  return join(dirname(require.resolve("l2o-ccg/package.json")), relativePath);
}

function compileOnce(locate: () => string): () => Promise<WebAssembly.Module> {
  let module: Promise<WebAssembly.Module> | undefined;
  return () => {
    module ??= readFile(locate()).then((bytes) => WebAssembly.compile(bytes));
    return module;
  };
}

export const nodeHost: TrainingHost = {
  core: compileOnce(() => packageFile("dist/core.wasm")),
  highs: compileOnce(() => packageFile("dist/highs.wasm")),
  gpu: async () => (await import("./dawn")).loadDawn(),
  trainingThreads: async (study, count) => (await import("./train-threads")).openTrainingThreads(study, count),
};

export { nodeHost as host };
