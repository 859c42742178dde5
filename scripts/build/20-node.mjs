// Bundles what runs on Node, with the libraries that a solve loads: resolving those file by file would take longer
// than the solve. Each `*.thread.ts` under src/ becomes dist/<name>.thread.js, for worker threads.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { bundleForNode } from "../support/bundle.mjs";
import { bundleCommand } from "../support/command.mjs";
import { libraryEntries } from "../support/entries.mjs";

// Only the server and the report load these. Left out, they get security fixes without a release of this package.
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const external = Object.keys(dependencies).filter((name) => name !== "zod");

function buildLibrary() {
  const threads = readdirSync("src", { recursive: true })
    .filter((file) => file.endsWith(".thread.ts"))
    .map((file) => [basename(file, ".ts"), `src/${file}`]);
  return bundleForNode({
    entryPoints: { ...libraryEntries("node"), ...Object.fromEntries(threads) },
    outdir: "dist",
    chunkNames: "node/chunk-[hash]",
    splitting: true,
    external,
  });
}

/** Each run adds to V8's saved code for the script that it uses. */
async function buildCommand() {
  await bundleCommand(external);
  const inputs = ["examples/hvac.json", "--model", "examples/hvac.safetensors"];
  for (const flags of [
    [],
    ["--proof", "off"],
    ["--proof", "off", "--adversary", "gradient", "--json"],
    ["--csv", ".cache/warm-up.csv"],
  ]) {
    spawnSync(process.execPath, ["scripts/support/warm-up.mjs", "solve", ...inputs, ...flags], { stdio: "ignore" });
  }
}

const codeCaches = readdirSync("dist").filter((file) => file.endsWith(".v8"));
for (const path of ["node", ...codeCaches]) rmSync(`dist/${path}`, { recursive: true, force: true });
await Promise.all([buildLibrary(), buildCommand()]);
