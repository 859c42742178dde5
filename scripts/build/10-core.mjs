// Compiles assembly/ to dist/core.wasm, unless the sources are the ones it was last compiled from.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const OUTPUT = "dist/core.wasm";
const STAMP = ".cache/core.sha256";
const FLAGS = ["--runtime", "stub", "--enable", "simd", "--use", "abort=", "--noAssert", "-O3", "--noColors"];

const hash = createHash("sha256").update(FLAGS.join(" "));
for (const file of readdirSync("assembly", { recursive: true }).sort()) {
  if (file.endsWith(".ts")) hash.update(file).update(readFileSync(`assembly/${file}`));
}
const digest = hash.digest("hex");

if (!existsSync(OUTPUT) || !existsSync(STAMP) || readFileSync(STAMP, "utf8") !== digest) {
  const { default: asc } = await import("assemblyscript/asc");
  const { error } = await asc.main(["assembly/index.ts", "--outFile", OUTPUT, ...FLAGS], { stderr: process.stderr });
  if (error) throw error;
  mkdirSync(".cache", { recursive: true });
  writeFileSync(STAMP, digest);
}
