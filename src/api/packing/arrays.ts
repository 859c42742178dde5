// The arrays of a problem's block, as assembly/abi/reader.ts reads them.

/** A number stands for an array of one integer. */
export type Part = number | boolean | Uint8Array | Int32Array | Float64Array;

const sizeOf = (part: Part): number => 8 + (typeof part === "object" ? 8 * Math.ceil(part.byteLength / 8) : 8);

/** Each array's length in 8 bytes, then its elements, padded to 8 bytes. */
export function framed(parts: readonly Part[]): Uint8Array {
  const block = new Uint8Array(parts.reduce<number>((sum, part) => sum + sizeOf(part), 0));
  const words = new Int32Array(block.buffer);
  let at = 0;
  for (const part of parts) {
    if (typeof part === "object") {
      words[at / 4] = part.length;
      block.set(new Uint8Array(part.buffer, part.byteOffset, part.byteLength), at + 8);
    } else words.set([1, 0, Number(part)], at / 4);
    at += sizeOf(part);
  }
  return block;
}
