// Typed views of raw memory, and the f64x2 loops that the solvers are made of.
// The views are global for src/portable/, which cannot import them.
import { allocate } from "../memory";

/** A pointer to f64s. Nothing is checked. */
@global
@unmanaged
export class Doubles {
  static allocate(count: i32): Doubles {
    return changetype<Doubles>(allocate(usize(count) << 3));
  }

  @inline static sumPair(v: v128): f64 {
    return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
  }

  @inline @operator("[]") get(i: i32): f64 {
    return load<f64>(changetype<usize>(this) + (usize(i) << 3));
  }

  @inline @operator("[]=") set(i: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + (usize(i) << 3), value);
  }

  /** Elements i and i + 1. */
  @inline pair(i: i32): v128 {
    return v128.load(changetype<usize>(this) + (usize(i) << 3));
  }

  @inline setPair(i: i32, value: v128): void {
    v128.store(changetype<usize>(this) + (usize(i) << 3), value);
  }

  /** The same memory, from element i on. */
  @inline from(i: i32): Doubles {
    return changetype<Doubles>(changetype<usize>(this) + (usize(i) << 3));
  }
}

/** A pointer to i32s. Nothing is checked. */
@global
@unmanaged
export class Ints {
  static allocate(count: i32): Ints {
    return changetype<Ints>(allocate(usize(count) << 2));
  }

  @inline @operator("[]") get(i: i32): i32 {
    return load<i32>(changetype<usize>(this) + (usize(i) << 2));
  }

  @inline @operator("[]=") set(i: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + (usize(i) << 2), value);
  }

  @inline from(i: i32): Ints {
    return changetype<Ints>(changetype<usize>(this) + (usize(i) << 2));
  }
}

export function dot(a: Doubles, b: Doubles, count: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    even = f64x2.add(even, f64x2.mul(a.pair(i), b.pair(i)));
    odd = f64x2.add(odd, f64x2.mul(a.pair(i + 2), b.pair(i + 2)));
  }
  let sum = Doubles.sumPair(f64x2.add(even, odd));
  for (; i < count; i++) sum += a[i] * b[i];
  return sum;
}

/** target += factor · source */
export function addScaled(target: Doubles, factor: f64, source: Doubles, count: i32): void {
  const wide = f64x2.splat(factor);
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    target.setPair(i, f64x2.add(target.pair(i), f64x2.mul(wide, source.pair(i))));
    target.setPair(i + 2, f64x2.add(target.pair(i + 2), f64x2.mul(wide, source.pair(i + 2))));
  }
  for (; i < count; i++) target[i] += factor * source[i];
}

/** target = factor · source */
export function setScaled(target: Doubles, factor: f64, source: Doubles, count: i32): void {
  const wide = f64x2.splat(factor);
  let i = 0;
  for (; i + 2 <= count; i += 2) target.setPair(i, f64x2.mul(wide, source.pair(i)));
  if (i < count) target[i] = factor * source[i];
}

/** A loop, because `memory.fill` calls out of WebAssembly, which costs more than these short runs do. */
export function clear(target: Doubles, count: i32): void {
  let i = 0;
  for (; i + 2 <= count; i += 2) target.setPair(i, f64x2.splat(0));
  if (i < count) target[i] = 0;
}

/** (a, b) = (c·a + s·b, c·b − s·a) */
export function rotate(a: Doubles, b: Doubles, c: f64, s: f64, count: i32): void {
  const cosine = f64x2.splat(c);
  const sine = f64x2.splat(s);
  let i = 0;
  for (; i + 2 <= count; i += 2) {
    const p = a.pair(i);
    const q = b.pair(i);
    a.setPair(i, f64x2.add(f64x2.mul(cosine, p), f64x2.mul(sine, q)));
    b.setPair(i, f64x2.sub(f64x2.mul(cosine, q), f64x2.mul(sine, p)));
  }
  if (i == count) return;
  const last = a[i];
  a[i] = c * last + s * b[i];
  b[i] = c * b[i] - s * last;
}

export function clamp(value: f64, lower: f64, upper: f64): f64 {
  return value < lower ? lower : value > upper ? upper : value;
}

/** A copy in new memory. */
export function duplicate(source: Doubles, count: i32): Doubles {
  const twin = Doubles.allocate(count);
  setScaled(twin, 1, source, count);
  return twin;
}

export function isZero(vector: Doubles, count: i32): bool {
  for (let i = 0; i < count; i++) if (vector[i] != 0) return false;
  return true;
}
