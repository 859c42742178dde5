// Bundles the library for browsers and for workerd, and the Worker that wrangler deploys.
import { existsSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { bundleForWeb } from "../support/bundle.mjs";

// workerd compiles WebAssembly only when it is imported as a module.
const wasmImports = {
  name: "wasm-imports",
  setup: ({ onResolve }) =>
    onResolve({ filter: /\.wasm$/ }, ({ path }) => ({ path: `./${basename(path)}`, external: true })),
};

await Promise.all([
  bundleForWeb({ entryPoints: { browser: "src/hosts/browser/index.ts" }, outdir: "dist" }),
  bundleForWeb({
    entryPoints: {
      workerd: "src/hosts/workerd/index.ts",
      ...(existsSync("examples/hvac.safetensors") && { worker: "src/hosts/worker/index.ts" }),
    },
    outdir: "dist",
    plugins: [wasmImports],
  }),
]);
writeFileSync("dist/.assetsignore", "/*\n!/docs\n!/playground\n");
