// Matrix products in register tiles of 4 rows by 8 columns. Every side is a multiple of 4.
import { LINEAR, PLAIN, RELU_SLOPE, SIGMOID, Simd } from "./activation";
import { Matrix } from "./matrix";

const ZEROS = memory.data(32, 16);
// A weight gradient sums over this many rows at a time, which then stay in the first-level cache.
const BLOCK_ROWS = 64;

/**
 * Four rows of out = start + a · b. Element (i, k) of a is at a + i · aRow + k · aDepth, so a may be transposed.
 * A `start` of 0 stands for zeros.
 */
function panel(
  out: Matrix,
  row: i32,
  start: usize,
  startPitch: usize,
  a: usize,
  aRow: usize,
  aDepth: usize,
  b: usize,
  bPitch: usize,
  depth: i32,
): void {
  const pitch = out.pitch;
  const width = out.width;
  const end = a + usize(depth) * aDepth;
  const aRow2 = aRow << 1;
  const aRow3 = aRow2 + aRow;
  for (let column: usize = 0; column < width; column += 32) {
    const from = start == 0 ? ZEROS : start + column;
    const to = out.row(row) + column;
    let left0 = v128.load(from);
    let left1 = v128.load(from + startPitch);
    let left2 = v128.load(from + 2 * startPitch);
    let left3 = v128.load(from + 3 * startPitch);
    let p = a;
    let q = b + column;
    if (column + 16 == width) {
      do {
        const left = v128.load(q);
        left0 = Simd.multiplyAdd(v128.load32_splat(p), left, left0);
        left1 = Simd.multiplyAdd(v128.load32_splat(p + aRow), left, left1);
        left2 = Simd.multiplyAdd(v128.load32_splat(p + aRow2), left, left2);
        left3 = Simd.multiplyAdd(v128.load32_splat(p + aRow3), left, left3);
        q += bPitch;
        p += aDepth;
      } while (p != end);
    } else {
      let right0 = v128.load(from, 16);
      let right1 = v128.load(from + startPitch, 16);
      let right2 = v128.load(from + 2 * startPitch, 16);
      let right3 = v128.load(from + 3 * startPitch, 16);
      do {
        const left = v128.load(q);
        const right = v128.load(q, 16);
        const a0 = v128.load32_splat(p);
        left0 = Simd.multiplyAdd(a0, left, left0);
        right0 = Simd.multiplyAdd(a0, right, right0);
        const a1 = v128.load32_splat(p + aRow);
        left1 = Simd.multiplyAdd(a1, left, left1);
        right1 = Simd.multiplyAdd(a1, right, right1);
        const a2 = v128.load32_splat(p + aRow2);
        left2 = Simd.multiplyAdd(a2, left, left2);
        right2 = Simd.multiplyAdd(a2, right, right2);
        const a3 = v128.load32_splat(p + aRow3);
        left3 = Simd.multiplyAdd(a3, left, left3);
        right3 = Simd.multiplyAdd(a3, right, right3);
        q += bPitch;
        p += aDepth;
      } while (p != end);
      Simd.storeColumn(to + 16, pitch, right0, right1, right2, right3);
    }
    Simd.storeColumn(to, pitch, left0, left1, left2, left3);
  }
}

function finishRow(at: usize, width: usize, activated: usize, mode: i32): void {
  const end = at + width;
  if (mode >= RELU_SLOPE) {
    for (; at < end; at += 16, activated += 16)
      v128.store(at, Simd.throughRectified(v128.load(at), v128.load(activated), mode));
  } else if (mode == SIGMOID) {
    for (; at < end; at += 16) v128.store(at, Simd.sigmoid(v128.load(at)));
  } else {
    for (; at < end; at += 16) v128.store(at, Simd.rectify(v128.load(at), mode));
  }
}

/** `extra` is the addend or, for a slope, the activation's output. Each panel is activated while still in cache. */
export function product(out: Matrix, a: Matrix, b: Matrix, extra: Matrix, mode: i32): void {
  const adds = mode < RELU_SLOPE;
  for (let row = 0; row < out.rows; row += 4) {
    panel(
      out,
      row,
      adds ? extra.row(row) : 0,
      adds ? extra.pitch : 0,
      a.row(row),
      a.pitch,
      4,
      b.data,
      b.pitch,
      a.columns,
    );
    if (mode == LINEAR || mode == PLAIN) continue;
    for (let i = row; i < row + 4; i++) finishRow(out.row(i), out.width, extra.row(i), mode);
  }
}

export function weightGradient(weight: Matrix, bias: Matrix, input: Matrix, gradient: Matrix): void {
  memory.fill(bias.data, 0, bias.width);
  for (let first = 0; first < input.rows; first += BLOCK_ROWS) {
    const depth = min(BLOCK_ROWS, input.rows - first);
    for (let row = 0; row < weight.rows; row += 4) {
      const start: usize = first == 0 ? 0 : weight.row(row);
      const a = input.row(first) + (usize(row) << 2);
      panel(
        weight,
        row,
        start,
        first == 0 ? 0 : weight.pitch,
        a,
        4,
        input.pitch,
        gradient.row(first),
        gradient.pitch,
        depth,
      );
    }
    addRows(bias, gradient.row(first), gradient.pitch, depth);
  }
}

function addRows(total: Matrix, rows: usize, pitch: usize, count: i32): void {
  const end = rows + usize(count) * pitch;
  for (let column: usize = 0; column < total.width; column += 16) {
    let sum = v128.load(total.data + column);
    for (let at = rows + column; at < end; at += 4 * pitch) {
      const upper = f32x4.add(v128.load(at), v128.load(at + pitch));
      const lower = f32x4.add(v128.load(at + 2 * pitch), v128.load(at + 3 * pitch));
      sum = f32x4.add(sum, f32x4.add(upper, lower));
    }
    v128.store(total.data + column, sum);
  }
}

export function transposed(out: Matrix, matrix: Matrix): void {
  const pitch = matrix.pitch;
  for (let row = 0; row < matrix.rows; row += 4) {
    for (let column = 0; column < matrix.columns; column += 4) {
      const from = matrix.row(row) + (usize(column) << 2);
      const a = v128.load(from);
      const b = v128.load(from + pitch);
      const c = v128.load(from + 2 * pitch);
      const d = v128.load(from + 3 * pitch);
      const lowAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
      const lowCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
      const highAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
      const highCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
      Simd.storeColumn(
        out.row(column) + (usize(row) << 2),
        out.pitch,
        v128.shuffle<f64>(lowAb, lowCd, 0, 2),
        v128.shuffle<f64>(lowAb, lowCd, 1, 3),
        v128.shuffle<f64>(highAb, highCd, 0, 2),
        v128.shuffle<f64>(highAb, highCd, 1, 3),
      );
    }
  }
}
