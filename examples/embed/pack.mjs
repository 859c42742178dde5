// Run once, where the package is installed: writes the three files that search.mjs needs.
//   node pack.mjs DIRECTORY
import { copyFile, mkdir, readFile, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import { packModel, packSet } from "l2o-ccg/pack";

const { resolve } = createRequire(import.meta.url);
const directory = process.argv[2] ?? "packed";

const model = packModel(await readFile(resolve("l2o-ccg/examples/hvac.safetensors")));
const set = await packSet({ type: "box", radius: 0.3, budget: 1 }, model.uncertain);

await mkdir(directory, { recursive: true });
await writeFile(join(directory, "model.bin"), model.bytes);
await writeFile(join(directory, "set.bin"), set);
await copyFile(resolve("l2o-ccg/core.wasm"), join(directory, "core.wasm"));
console.log(`A context is ${model.context.join(" ")}\nA scenario is ${model.uncertain.join(" ")}`);
