// Writes a set as the block that assembly/sets/load.ts reads; docs/wasm-abi.md gives its layout.

import { runsOf } from "./frame";
import { geometryOf } from "./registry";
import type { UncertaintySet } from "./types";

const MAGIC = 0x5445534c;
const VERSION = 1;

/** One flat, position-independent, versioned block. */
export function packSet(set: UncertaintySet): Uint8Array {
  const body = geometryOf(set).pack();
  const header = Uint32Array.of(MAGIC, VERSION, body.code, set.dimension, body.count, body.extra);
  const runs = runsOf(set, body);
  const buffer = new ArrayBuffer(header.byteLength + 8 * runs.reduce((sum, run) => sum + run.length, 0));
  new Uint32Array(buffer).set(header);
  const numbers = new Float64Array(buffer, header.byteLength);
  let at = 0;
  for (const run of runs) {
    numbers.set(run, at);
    at += run.length;
  }
  return new Uint8Array(buffer);
}
