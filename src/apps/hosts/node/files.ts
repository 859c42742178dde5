import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

// The command knows its place, and so spares the milliseconds that resolving takes.
const packageFolder = import.meta.url.endsWith("/dist/cli.js")
  ? dirname(dirname(fileURLToPath(import.meta.url)))
  : dirname(createRequire(import.meta.url).resolve("l2o-ccg/package.json"));

/** The path of a file that ships in this package, such as `examples/hvac.json`. */
export function packageFile(relativePath: string): string {
  return join(packageFolder, relativePath);
}

export function compileOnce(path: string): () => Promise<WebAssembly.Module> {
  let module: Promise<WebAssembly.Module> | undefined;
  return async () => {
    module ??= WebAssembly.compile(readFileSync(packageFile(path)));
    return module;
  };
}
