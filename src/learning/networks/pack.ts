// The blocks that the public ABI of core.wasm loads: assembly/abi/ reads them, and docs/wasm-abi.md describes them.
import { packSet } from "../../model/sets/pack";
import type { UncertaintySet } from "../../model/sets/types";
import { memoised } from "../../numerics/memoised";
import { checkSizes, shapeWords } from "./core-driver";
import type { Networks } from "./types";

const VERSION = 1;
const HEADER_BYTES = 16;

/** FNV-1a. */
function checksum(bytes: Uint8Array): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
  return hash;
}

function joined(parts: readonly ArrayBufferView[]): Uint8Array {
  const block = new Uint8Array(parts.reduce((sum, part) => sum + part.byteLength, 0));
  let at = 0;
  for (const { buffer, byteOffset, byteLength } of parts) {
    block.set(new Uint8Array(buffer, byteOffset, byteLength), at);
    at += byteLength;
  }
  return block;
}

/** The magic, the version, the length of the parts and their checksum, then the parts. */
export function seal(magic: "L2OM" | "L2OS" | "L2OP", parts: readonly ArrayBufferView[]): Uint8Array {
  const block = joined([new Uint8Array(HEADER_BYTES), ...parts]);
  block.set(new TextEncoder().encode(magic));
  const body = block.subarray(HEADER_BYTES);
  new Uint32Array(block.buffer, 4, 3).set([VERSION, body.length, checksum(body)]);
  return block;
}

export const modelBlock = (networks: Networks): Uint8Array => seal("L2OM", modelParts(networks));

/** A model's block without its header, for this process's own core. */
export const modelBody = memoised((networks: Networks) => joined(modelParts(networks)));

function modelParts(networks: Networks): ArrayBufferView[] {
  checkSizes(networks);
  const { shape, context, uncertain, weights } = networks.surrogate;
  const scalings = [context.center, context.scale, uncertain.center, uncertain.scale];
  return [shapeWords(shape), ...scalings, weights, networks.optimizer];
}

export function setBlock(set: UncertaintySet): Uint8Array {
  return seal("L2OS", [packSet(set)]);
}
