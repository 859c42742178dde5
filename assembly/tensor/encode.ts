// The element network and the pooling of a set encoder. Coordinate j uses row max(0, j − tied) of slope and shift.
import { Simd } from "./activation";
import { Matrix } from "./matrix";

function poolingFactor(inputs: Matrix): f32 {
  return 1 / sqrt<f32>(f32(max(1, inputs.columns)));
}

/** Takes two rows at a time; `pooled` must have room for an even number. */
export function encode(inputs: Matrix, slope: Matrix, shift: Matrix, pooled: Matrix, tied: i32, mode: i32): void {
  const factor = f32x4.splat(poolingFactor(inputs) / 2);
  const inputPitch = inputs.pitch;
  const count = inputs.columns;
  // The two tables have the same shape, so one pointer walks both.
  const toShift = shift.data - slope.data;
  const tablePitch = slope.pitch;
  for (let row = 0; row < pooled.rows; row += 2) {
    for (let column: usize = 0; column < pooled.width; column += 16) {
      let upper = f32x4.splat(0);
      let lower = upper;
      for (let j = 0, input: usize = inputs.row(row), own: usize = slope.data + column; j < count; j++, input += 4) {
        const ownSlope = v128.load(own);
        const ownShift = v128.load(own + toShift);
        const first = Simd.multiplyAdd(v128.load32_splat(input), ownSlope, ownShift);
        const second = Simd.multiplyAdd(v128.load32_splat(input + inputPitch), ownSlope, ownShift);
        upper = f32x4.add(upper, Simd.twiceRectified(first, mode));
        lower = f32x4.add(lower, Simd.twiceRectified(second, mode));
        own += j < tied ? 0 : tablePitch;
      }
      v128.store(pooled.row(row) + column, f32x4.mul(upper, factor));
      v128.store(pooled.row(row + 1) + column, f32x4.mul(lower, factor));
    }
  }
}

/** Here and below, `pooled` holds a gradient. */
export function encodeGradient(
  inputs: Matrix,
  slope: Matrix,
  shift: Matrix,
  pooled: Matrix,
  dSlope: Matrix,
  dShift: Matrix,
  tied: i32,
  mode: i32,
): void {
  const factor = f32x4.splat(poolingFactor(inputs));
  const inputPitch = inputs.pitch;
  const pitch = pooled.pitch;
  const end = pooled.row(pooled.rows);
  for (let own = 0; own < slope.rows; own++) {
    for (let column: usize = 0; column < slope.width; column += 16) {
      const ownSlope = v128.load(slope.row(own) + column);
      const ownShift = v128.load(shift.row(own) + column);
      let slopeSum = f32x4.splat(0);
      let shiftSum = slopeSum;
      for (let j = own == 0 ? 0 : own + tied; j <= own + tied; j++) {
        let from = inputs.data + (usize(j) << 2);
        for (let at = pooled.data + column; at < end; at += pitch, from += inputPitch) {
          const input = v128.load32_splat(from);
          const gradient = Simd.throughInput(v128.load(at), Simd.multiplyAdd(input, ownSlope, ownShift), mode);
          slopeSum = Simd.multiplyAdd(gradient, input, slopeSum);
          shiftSum = f32x4.add(shiftSum, gradient);
        }
      }
      v128.store(dSlope.row(own) + column, f32x4.mul(slopeSum, factor));
      v128.store(dShift.row(own) + column, f32x4.mul(shiftSum, factor));
    }
  }
}

export function encodeInputGradient(
  inputs: Matrix,
  slope: Matrix,
  shift: Matrix,
  pooled: Matrix,
  out: Matrix,
  tied: i32,
  mode: i32,
): void {
  const factor = poolingFactor(inputs);
  const width = pooled.width;
  for (let row = 0; row < pooled.rows; row++) {
    const gradients = pooled.row(row);
    for (let j = 0; j < inputs.columns; j++) {
      const input = v128.load32_splat(inputs.row(row) + (usize(j) << 2));
      const slopes = slope.row(max(0, j - tied));
      const shifts = shift.row(max(0, j - tied));
      let sum = f32x4.splat(0);
      for (let at: usize = 0; at < width; at += 16) {
        const ownSlope = v128.load(slopes + at);
        const value = Simd.multiplyAdd(input, ownSlope, v128.load(shifts + at));
        sum = Simd.multiplyAdd(Simd.throughInput(v128.load(gradients + at), value, mode), ownSlope, sum);
      }
      store<f32>(out.row(row) + (usize(j) << 2), Simd.sumOfLanes(sum) * factor);
    }
  }
}
