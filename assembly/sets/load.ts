// Reads the block that src/model/sets/pack.ts writes; docs/wasm-abi.md gives its layout.

import { Doubles } from "../linalg/vectors";
import { allocate, create, mark, release } from "../memory";
import { KERNELS } from "./registry";
import { hasRoom, isCount, LoadedSet, PART_HEADER, SetError } from "./set";

const MAGIC: u32 = 0x5445534c; // "LSET"
const VERSION: u32 = 1;
const HEADER_BYTES: u32 = 24;
const MAX_DEPTH = 64;

function hasSoundExtent(numbers: Doubles, n: i32): bool {
  for (let j = 0; j < n; j++) {
    const nominal = numbers[2 * n + j];
    if (!(numbers[j] <= nominal && nominal <= numbers[n + j] && numbers[4 * n + j] > 0)) return false;
  }
  return true;
}

function newSet(n: i32, numbers: Doubles): LoadedSet {
  const set = create<LoadedSet>();
  set.n = n;
  set.lower = numbers;
  set.upper = numbers.from(n);
  set.nominal = numbers.from(2 * n);
  set.origin = numbers.from(3 * n);
  set.unit = numbers.from(4 * n);
  set.data = numbers.from(5 * n);
  set.low = Doubles.allocate(3 * n);
  set.high = set.low.from(n);
  set.member = set.low.from(2 * n);
  for (let i = 0; i < 3 * n; i++) set.low[i] = (numbers[i] - set.origin[i % n]) / set.unit[i % n];
  set.input = Doubles.allocate(n);
  set.step = Doubles.allocate(n);
  set.output = Doubles.allocate(n);
  return set;
}

function openPart(at: Doubles, room: f64, depth: i32): i32 {
  if (room < PART_HEADER) return SetError.Size;
  for (let i = 0; i < PART_HEADER; i++) if (!isCount(at[i])) return i == 1 ? SetError.Size : SetError.Contents;
  if (at[0] >= KERNELS.length || depth < 0) return SetError.Contents;
  if (at[4] > room - PART_HEADER || 5 * at[1] > at[4]) return SetError.Size;
  const n = i32(at[1]);
  if (!hasSoundExtent(at.from(PART_HEADER), n)) return SetError.Contents;
  if (!hasRoom(6 * at[1])) return SetError.Memory;
  const set = newSet(n, at.from(PART_HEADER));
  set.count = at[2];
  set.extra = at[3];
  set.length = at[4] - 5 * at[1];
  set.depth = depth;
  set.openPart = openPart;
  const open = unchecked(KERNELS[i32(at[0])]);
  const error = open(set);
  return error < 0 ? error : i32(changetype<usize>(set));
}

/** Copies a packed set into memory of its own. Returns the set's address, or a negative `SetError`. */
export function setLoad(block: usize, bytes: u32): i32 {
  if (bytes < HEADER_BYTES || u64(block) + bytes > u64(memory.size()) << 16) return SetError.Size;
  if (load<u32>(block) != MAGIC) return SetError.NotASet;
  if (load<u32>(block, 4) != VERSION) return SetError.Version;
  // A block above the allocator's top is free memory, which the set's own would overwrite.
  if (bytes % 8 != 0 || block + bytes > mark()) return SetError.Size;
  const length = i32((bytes - HEADER_BYTES) / 8);
  const numbers = changetype<Doubles>(block + HEADER_BYTES);
  for (let i = 0; i < length; i++) if (!isFinite(numbers[i])) return SetError.Contents;
  if (!hasRoom(length)) return SetError.Memory;
  const position = mark();
  const whole = changetype<Doubles>(allocate(8 * (PART_HEADER + length)));
  for (let i = 0; i < 4; i++) whole[i] = f64(load<u32>(block + 4 * i, 8));
  whole[4] = f64(length);
  memory.copy(changetype<usize>(whole.from(PART_HEADER)), block + HEADER_BYTES, 8 * length);
  const address = openPart(whole, PART_HEADER + length, MAX_DEPTH);
  if (address < 0) release(position);
  return address;
}
