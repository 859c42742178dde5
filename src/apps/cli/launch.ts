#!/usr/bin/env node
// The `l2o-ccg` command. It runs main.ts, which the build makes into one script, with V8's compiled code for that
// script: compiling would take a third of a small solve. Any other build of Node finds no such code, and compiles.
// A plain `solve` has a smaller script of its own: see scripts/support/command.mjs.
import { createRequire } from "node:module";

// Importing a built-in module would load all its lazy parts too.
const require = createRequire(import.meta.url);
const { existsSync, readFileSync, statSync } = require("node:fs") as typeof import("node:fs");
const { Script } = require("node:vm") as typeof import("node:vm");

const [command, ...flags] = process.argv.slice(2);
const name = command === "solve" && !flags.some((flag) => /^--(report|csv)/.test(flag)) ? "cli-solve" : "cli-main";

/** V8's own check lets through code from another patch release of Node, and then crashes. So the name says whose it is. */
function codeCacheFile(): URL | null {
  // With its engine in a shared library, the executable does not tell one build from another.
  if ((process.config.variables as { node_shared?: boolean }).node_shared) return null;
  const size = statSync(process.execPath, { throwIfNoEntry: false })?.size;
  const build = [process.version, process.versions.v8, process.platform, process.arch, size].join("_");
  return size ? new URL(`${name}.${build}.v8`, import.meta.url) : null;
}

const source = new URL(`${name}.js`, import.meta.url);
export const codeCache = codeCacheFile();
export const script = new Script(readFileSync(source, "latin1"), {
  filename: source.href,
  cachedData: codeCache && existsSync(codeCache) ? readFileSync(codeCache) : undefined,
});

// The report's libraries `require` ES modules, which is what sets the lowest versions.
if (!(process.features as { require_module?: boolean }).require_module) {
  const { engines } = require("../package.json") as { engines: { node: string } };
  console.error(`warning: l2o-ccg needs Node ${engines.node}, and this is ${process.version}; --report will fail`);
}
script.runInThisContext()(require, import.meta.url, (module: string) => import(module));
