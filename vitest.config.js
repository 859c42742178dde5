import { readFileSync } from "node:fs";
import { defineConfig } from "vitest/config";

const shadersAsText = {
  name: "shaders-as-text",
  load: (id) => (id.endsWith(".wgsl") ? `export default ${JSON.stringify(readFileSync(id, "utf8"))};` : null),
};

export default defineConfig({
  plugins: [shadersAsText],
  // Dawn does not survive in worker threads.
  test: { include: ["test/**/*.test.{js,ts}"], pool: "forks", testTimeout: 120_000, hookTimeout: 120_000 },
});
