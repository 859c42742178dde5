// Bundles the Node entries with their libraries, since resolving those file by file would take most of a command's time.
// Each `*.thread.ts` under src/ becomes dist/<name>.thread.js, for worker threads.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { bundleForNode } from "../support/bundle.mjs";
import { libraryEntries } from "../support/entries.mjs";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const threads = readdirSync("src", { recursive: true })
  .filter((file) => file.endsWith(".thread.ts"))
  .map((file) => [basename(file, ".ts"), `src/${file}`]);

rmSync("dist/chunks", { recursive: true, force: true });
await bundleForNode({
  entryPoints: { ...libraryEntries("node"), cli: "src/cli/main.ts", ...Object.fromEntries(threads) },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  splitting: true,
  // Only the server and the report load these. Left out, they get security fixes without a release of this package.
  external: Object.keys(dependencies).filter((name) => name !== "zod"),
});
