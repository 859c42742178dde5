// Bundles the Node entries. Each `*.thread.ts` under src/ becomes dist/<name>.thread.js, for worker threads.
import { readdirSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";

const threads = readdirSync("src", { recursive: true })
  .filter((file) => file.endsWith(".thread.ts"))
  .map((file) => [basename(file, ".ts"), `src/${file}`]);

rmSync("dist/chunks", { recursive: true, force: true });
await build({
  entryPoints: { node: "src/hosts/node/index.ts", cli: "src/cli/main.ts", ...Object.fromEntries(threads) },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  loader: { ".wgsl": "text" },
  logLevel: "warning",
});
