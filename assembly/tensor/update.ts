// The learned optimizer's features (13) and update (10). A row is one coordinate of one start.
import { Simd } from "./activation";
import { Matrix } from "./matrix";

// A start may lie where the surrogate is flat. These keep its later steps finite.
const SMALLEST_NORM: f32 = 1e-9;
const LARGEST_GRADIENT: f32 = 100;
// R is also the metric of the prox, whose conditioning this bounds.
const SMALLEST_STEP: f32 = 1e-4;
// Momentum lets a step leave a local maximum. After this step it fades, so that a climb ends at a stationary point.
const LAST_FREE_STEP = 3;

function fade(step: i32): f32 {
  return 1 / f32(1 << (2 * min(15, max(0, step - LAST_FREE_STEP))));
}

/** Like the logarithm of the slope's size, but bounded. */
function magnitude(slope: f32): f32 {
  return (3 * (abs(slope) - 0.5)) / (abs(slope) + 0.5);
}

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
      v128.store(out.row(row), f32x4(limited, normals.get(start, j), moves.get(row, 2), magnitude(limited)));
    }
  }
}

export function perturb(controls: Matrix, odds: Matrix): void {
  for (let row = 0; row < controls.rows; row++) {
    const value = v128.load(controls.row(row));
    const scaled = f32x4.mul(value, v128.load(odds.row(row)));
    v128.store(controls.row(row), f32x4.div(scaled, f32x4.add(scaled, f32x4.sub(f32x4.splat(1), value))));
  }
}

export function propose(moves: Matrix, z: Matrix, controls: Matrix, reach: f32, step: i32): void {
  const freedom = fade(step);
  for (let row = 0; row < moves.rows; row++) {
    const slope = z.get(row, 0);
    const rate = max(controls.get(row, 0), SMALLEST_STEP);
    const momentum = slope + controls.get(row, 1) * (z.get(row, 2) - slope);
    const move = -reach * (rate * slope + freedom * controls.get(row, 2) * momentum);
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
  loss: Matrix,
  reach: f32,
  step: i32,
): void {
  const freedom = fade(step);
  for (let row = 0; row < controls.rows; row++) {
    const first = row - (row % jacobian.columns);
    const weight = loss.get(row, 3);
    let dPoint: f32 = 0;
    for (let i = 0; i < jacobian.columns; i++) {
      dPoint += jacobian.get(row, i) * (laterCarry.get(first + i, 0) + weight * laterZ.get(first + i, 0));
    }
    const slope = z.get(row, 0);
    const lag = z.get(row, 2) - slope;
    const retention = controls.get(row, 1);
    const dMove = -reach * dPoint;
    const dMomentum = laterCarry.get(row, 1) + dMove * freedom * controls.get(row, 2);
    // R moves the point and shapes the metric. The second effect, J (ξ − ξ̄) / R, is the later feature g.
    const dRate = dMove * (slope + laterZ.get(row, 1));
    const gradient = f32x4(dRate, dMomentum * lag, dMove * freedom * (slope + retention * lag), 0);
    const scores = f32x4.replace_lane(v128.load(loss.row(row)), 3, 0);
    v128.store(controls.row(row), f32x4.add(Simd.throughSigmoid(gradient, v128.load(controls.row(row))), scores));
    v128.store(carry.row(row), f32x4(dPoint, dMomentum * retention, 0, 0));
  }
}
