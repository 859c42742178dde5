import { readFileSync } from "node:fs";
import { defineConfig } from "vitest/config";

const shadersAsText = {
  name: "shaders-as-text",
  load: (id) => (id.endsWith(".wgsl") ? `export default ${JSON.stringify(readFileSync(id, "utf8"))};` : null),
};

export default defineConfig(({ mode }) => ({
  plugins: [shadersAsText],
  test: {
    include: [mode === "slow" ? "test/**/*.slow.js" : "test/**/*.test.{js,ts}"],
    // Dawn does not survive in worker threads.
    pool: "forks",
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
