// The command's two scripts, which src/apps/cli/launch.ts chooses between and runs.
import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { bundleForNode } from "./bundle.mjs";

/** Leaves out what a plain `solve` never loads, and what it would load for nothing. */
const onlySolve = {
  name: "only-solve",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^\./ }, ({ kind, importer, path }) => {
      const isOtherCommand = /commands[\\/](?!solve\.ts)/.test(importer);
      const isExtra = /cli[\\/]solving\.ts$/.test(importer);
      return kind === "dynamic-import" && (isOtherCommand || isExtra) ? { path, external: true } : null;
    });
    // Commander wants this for commands that are other programs. It would load all of Node's networking.
    onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      importer.includes("commander") ? { path: "child_process", namespace: "unused" } : null,
    );
    onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "" }));
    // Its build for Node sets up tracing.
    onResolve({ filter: /^lru-cache$/ }, () => ({ path: resolve("node_modules/lru-cache/dist/esm/browser/index.js") }));
    // A description is for OpenAPI and editors, and zod makes a copy of the schema for each.
    onLoad({ filter: /zod[\\/]v4[\\/]classic[\\/]schemas\.js$/ }, ({ path }) => {
      const [contents, method] = [readFileSync(path, "utf8"), "describe(description) {"];
      if (!contents.includes(method)) throw new Error(`zod has changed: it no longer holds ${method}`);
      return { contents: contents.replace(method, `describe() { return this; }, described(description) {`) };
    });
  },
};

/** Node's own `performance` takes milliseconds to load. */
const CLOCK = "const performance = { now: () => 1000 * process.uptime() };";

async function writeScript(file, { external, plugins = [], prelude = "" }) {
  const { outputFiles } = await bundleForNode({
    entryPoints: ["src/apps/cli/main.ts"],
    format: "cjs",
    banner: {},
    define: { "import.meta.url": "launcherUrl" },
    external,
    plugins,
    minifyWhitespace: true,
    lineLimit: 200,
    write: false,
  });
  const body = outputFiles[0].text
    .replace(/\bimport\(\s*"/g, 'importModule("')
    .replace(/[\u0080-\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
  writeFileSync(file, `(function (require, launcherUrl, importModule) {\n"use strict";${prelude}\n${body}\n})`);
}

export function bundleCommand(external) {
  return Promise.all([
    // Plot is only an ES module, which a script cannot require.
    writeScript("dist/cli-main.js", { external: external.filter((name) => name !== "@observablehq/plot") }),
    writeScript("dist/cli-solve.js", { external, plugins: [onlySolve], prelude: CLOCK }),
    bundleForNode({ entryPoints: ["src/apps/cli/launch.ts"], outfile: "dist/cli.js", banner: {} }),
  ]);
}
