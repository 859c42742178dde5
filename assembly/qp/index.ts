import { DenseQp } from "./dense-qp";

export function qpCreate(variables: i32, rows: i32): usize {
  return changetype<usize>(DenseQp.create(variables, rows));
}

/** The address of an array, numbered as in src/recourse/dense-qp.ts. */
export function qpArray(address: usize, index: i32): usize {
  const qp = changetype<DenseQp>(address);
  if (index == 0) return changetype<usize>(qp.hessian);
  if (index == 1) return changetype<usize>(qp.linear);
  if (index == 2) return changetype<usize>(qp.matrix);
  if (index == 3) return changetype<usize>(qp.lower);
  if (index == 4) return changetype<usize>(qp.upper);
  if (index == 5) return changetype<usize>(qp.x);
  return changetype<usize>(qp.dual);
}

export function qpSolve(address: usize, rowCount: i32, warm: bool, tolerance: f64): i32 {
  const qp = changetype<DenseQp>(address);
  qp.rowCount = rowCount;
  qp.tolerance = tolerance;
  return qp.solve(warm);
}

export function qpIterations(address: usize): i32 {
  return changetype<DenseQp>(address).iterations;
}
