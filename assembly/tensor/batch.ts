import { Matrix } from "./matrix";

export function gather(batch: Matrix, data: Matrix, order: Matrix, cursor: Matrix): void {
  const chosen = order.data + (usize(load<f32>(cursor.data)) << 2);
  const width = batch.width;
  for (let row = 0; row < batch.rows; row++) {
    const from = data.row(i32(load<f32>(chosen + (usize(row) << 2))));
    const to = batch.row(row);
    for (let at: usize = 0; at < width; at += 16) v128.store(to + at, v128.load(from + at));
  }
}

export function squaredError(
  gradient: Matrix,
  heads: Matrix,
  targets: Matrix,
  totals: Matrix,
  cursor: Matrix,
  factor: f32,
): void {
  for (let row = 0; row < gradient.rows; row++) {
    const error = f32x4.sub(v128.load64_zero(heads.row(row)), v128.load64_zero(targets.row(row)));
    const importance = v128.load64_zero(targets.row(row), 8);
    const weighted = f32x4.mul(error, importance);
    const added = v128.shuffle<f64>(f32x4.mul(weighted, error), importance, 0, 2);
    v128.store(gradient.row(row), f32x4.mul(weighted, f32x4.splat(factor)));
    v128.store(totals.row(row), f32x4.add(v128.load(totals.row(row)), added));
  }
  store<f32>(cursor.data, load<f32>(cursor.data) + f32(gradient.rows));
}
