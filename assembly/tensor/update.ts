// The learned optimizer's features (13) and update (10). A row is one coordinate of one start.
import { Simd } from "./activation";
import { Matrix } from "./matrix";

// A start may lie where the surrogate is flat. These keep its later steps finite.
const SMALLEST_NORM: f32 = 1e-9;
const LARGEST_GRADIENT: f32 = 100;
// R is also the metric of the prox, whose conditioning this bounds.
const SMALLEST_STEP: f32 = 1e-4;

function inverseNorm(gradient: Matrix, start: i32, span: Matrix): f32 {
  let squares = f32x4.splat(0);
  for (let at: usize = 0; at < gradient.width; at += 16) {
    const slopes = f32x4.mul(v128.load(gradient.row(start) + at), v128.load(span.data + at));
    squares = Simd.multiplyAdd(slopes, slopes, squares);
  }
  return 1 / max(sqrt<f32>(Simd.sumOfLanes(squares) / f32(gradient.columns)), SMALLEST_NORM);
}

export function features(
  out: Matrix,
  gradient: Matrix,
  span: Matrix,
  normals: Matrix,
  moves: Matrix,
  scales: Matrix,
): void {
  for (let start = 0, row = 0; start < gradient.rows; start++) {
    if (scales.get(start, 0) == 0) store<f32>(scales.row(start), inverseNorm(gradient, start, span));
    const scale = scales.get(start, 0);
    for (let j = 0; j < gradient.columns; j++, row++) {
      const slope = gradient.get(start, j) * span.get(0, j) * scale;
      const limited = abs(slope) <= LARGEST_GRADIENT ? slope : copysign(LARGEST_GRADIENT, slope);
      v128.store(out.row(row), f32x4(limited, normals.get(start, j), moves.get(row, 2), 0));
    }
  }
}

export function propose(moves: Matrix, z: Matrix, controls: Matrix, reach: f32): void {
  for (let row = 0; row < moves.rows; row++) {
    const slope = z.get(row, 0);
    const rate = max(controls.get(row, 0), SMALLEST_STEP);
    const momentum = slope + controls.get(row, 1) * (z.get(row, 2) - slope);
    const move = -reach * (rate * slope + controls.get(row, 2) * momentum);
    v128.store(moves.row(row), f32x4(move, reach * rate, momentum, 0));
  }
}

export function proposeGradient(
  controls: Matrix,
  z: Matrix,
  laterZ: Matrix,
  jacobian: Matrix,
  carry: Matrix,
  laterCarry: Matrix,
  reach: f32,
): void {
  for (let row = 0; row < controls.rows; row++) {
    const first = row - (row % jacobian.columns);
    let dPoint: f32 = 0;
    for (let i = 0; i < jacobian.columns; i++) {
      dPoint += jacobian.get(row, i) * (laterCarry.get(first + i, 0) + laterZ.get(first + i, 0));
    }
    const slope = z.get(row, 0);
    const lag = z.get(row, 2) - slope;
    const retention = controls.get(row, 1);
    const dMove = -reach * dPoint;
    const dMomentum = laterCarry.get(row, 1) + dMove * controls.get(row, 2);
    // R moves the point and shapes the metric. The second effect, J (ξ − ξ̄) / R, is the later feature g.
    const dRate = dMove * (slope + laterZ.get(row, 1));
    const gradient = f32x4(dRate, dMomentum * lag, dMove * (slope + retention * lag), 0);
    const output = v128.load(controls.row(row));
    v128.store(controls.row(row), Simd.throughSigmoid(gradient, output));
    v128.store(carry.row(row), f32x4(dPoint, dMomentum * retention, 0, 0));
  }
}
