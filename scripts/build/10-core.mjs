// Compiles assembly/ to dist/core.wasm, unless those sources were compiled before, and puts HiGHS beside it.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { digestOf, stampMatches } from "../support/digest.mjs";

const COMPILED = ".cache/core.wasm";
const STAMP = ".cache/core.stamp";
const FLAGS = ["--runtime", "stub", "--enable", "simd", "--use", "abort=", "--noAssert", "-O3", "--noColors"];

const digest = digestOf(
  ["assembly", "src/portable", "scripts/support/core-passes.mjs", "node_modules/assemblyscript/package.json"],
  FLAGS.join(" "),
);
if (!stampMatches(STAMP, digest)) {
  mkdirSync(".cache", { recursive: true });
  const { default: asc } = await import("assemblyscript/asc");
  const { PASS_FLAGS, passSettings } = await import("../support/core-passes.mjs");
  const flags = ["assembly/index.ts", "--outFile", COMPILED, ...FLAGS, ...PASS_FLAGS];
  const { error } = await asc.main(flags, { stderr: process.stderr, transforms: [passSettings] });
  if (error) throw error;
  writeFileSync(STAMP, digest);
}
writeFileSync("dist/core.wasm", readFileSync(COMPILED));
writeFileSync("dist/highs.wasm", readFileSync("node_modules/highs/build/highs.wasm"));
