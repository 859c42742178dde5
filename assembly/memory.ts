// A stack allocator. A job allocates while it sets up and releases everything at once, so nothing can leak.

const ALIGNMENT: usize = 16;
const PAGE: u64 = 65536;
const LIMIT: u64 = 0x7fff0000;

let top: usize = (__heap_base + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
/** Nothing above this was ever allocated, so it is still zero, and the system has not had to map it. */
let untouched = top;
let cap = LIMIT;
let refusals = 0;

/** From now on the memory grows to `bytes` at most. Forgets the refusals so far. */
export function capMemory(bytes: usize): void {
  cap = min(u64(bytes), LIMIT);
  refusals = 0;
}

export function refusedAllocations(): i32 {
  return refusals;
}

/** Whether this much can be allocated. It grows the memory to that size. */
export function hasRoom(bytes: u64): bool {
  const end = u64(top) + bytes;
  const missing = i32((end + PAGE - 1) / PAGE) - memory.size();
  if (bytes <= cap && end <= cap && (missing <= 0 || memory.grow(missing) >= 0)) return true;
  refusals++;
  return false;
}

/** Zeroed, 16-byte aligned memory, or 0 when there is none. */
export function tryAllocate(bytes: u64): usize {
  if (!hasRoom(bytes)) return 0;
  const block = top;
  top += (usize(bytes) + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
  memory.fill(block, 0, min(top, untouched) - block);
  untouched = max(untouched, top);
  return block;
}

/** As `tryAllocate`, but traps when there is no memory. */
export function allocate(bytes: usize): usize {
  const block = tryAllocate(bytes);
  if (block == 0) unreachable();
  return block;
}

/** A zeroed instance of an `@unmanaged` class. */
export function create<T>(): T {
  return changetype<T>(allocate(offsetof<T>()));
}

export function mark(): usize {
  return top;
}

/** Frees everything allocated since `mark()` returned this position. */
export function release(position: usize): void {
  top = position;
}
