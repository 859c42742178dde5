// Bundles the Node entries with their libraries, since resolving those file by file would take most of a command's time.
// Each `*.thread.ts` under src/ becomes dist/<name>.thread.js, for worker threads.
import { readdirSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { bundleForNode } from "../support/bundle.mjs";

const threads = readdirSync("src", { recursive: true })
  .filter((file) => file.endsWith(".thread.ts"))
  .map((file) => [basename(file, ".ts"), `src/${file}`]);

rmSync("dist/chunks", { recursive: true, force: true });
await bundleForNode({
  entryPoints: { node: "src/hosts/node/index.ts", cli: "src/cli/main.ts", ...Object.fromEntries(threads) },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  splitting: true,
  // Only `serve` loads these. Left as dependencies, they get their security fixes without a release of this package.
  external: ["hono", "@hono/*", "pino", "piscina", "prom-client"],
});
