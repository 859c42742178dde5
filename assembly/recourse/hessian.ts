// The Hessian of a quadratic recourse's cost in the plan, while the active constraints stay the same.
//
// Let each plan column carry along the free columns whose bounds it sets, and let W be the reduced Hessian along those
// directions. The loose columns, whose Hessian is L Lᵀ and whose active normals are L Q R, then take back a part:
//
//   W − Vᵀ V + Sᵀ S,    V = L⁻¹ (their gradient's change),    S = Qᵀ V + R⁻ᵀ (what they must add to each active constraint).

import { addScaled, Doubles, dot } from "../linalg/vectors";
import { mark, release } from "../memory";
import { ReducedQp } from "./reduced-qp";
import { LANES } from "./sweeps";

/** Follows an optimal solve. Adds `weight` times the Hessian to `out`, and returns the work done. */
export function addHessian(solver: ReducedQp, rowDual: Doubles, weight: f64, out: Doubles): f64 {
  const position = mark();
  const qp = solver.qp;
  const working = qp.working;
  const sweeps = solver.limits.sweeps;
  const count = sweeps.model.planCount;
  const pitch = qp.n + working.size;
  // Per plan column: its column of V, then that of S.
  const responses = Doubles.allocate(count * pitch);
  for (let first = 0; first < count; first += LANES) sweepFrom(solver, rowDual, first, weight, out, responses);
  for (let a = 0; a < count; a++) {
    const v = responses.from(a * pitch);
    const s = v.from(qp.n);
    qp.cholesky.forward(v, 0);
    working.solveTransposedR(s);
    for (let k = 0; k < working.size; k++) s[k] += dot(working.q.from(k * qp.n), v, qp.n);
    for (let b = 0; b <= a; b++) {
      const other = responses.from(b * pitch);
      const taken = weight * (dot(v, other, qp.n) - dot(s, other.from(qp.n), working.size));
      out[a * count + b] -= taken;
      if (b < a) out[b * count + a] -= taken;
    }
  }
  release(position);
  return f64(count) * (sweeps.size / 4 + f64(pitch * (pitch + count)) / 2);
}

/** For the plan columns from `first` on, one to a lane: their rows of W, and the right sides of V and S. */
function sweepFrom(
  solver: ReducedQp,
  rowDual: Doubles,
  first: i32,
  weight: f64,
  out: Doubles,
  responses: Doubles,
): void {
  const qp = solver.qp;
  const sweeps = solver.limits.sweeps;
  const model = sweeps.model;
  const count = model.planCount;
  const lanes = min(LANES, count - first);
  const width = model.columnCount + 1;
  const pitch = qp.n + qp.working.size;
  sweeps.clearLanes();
  for (let lane = 0; lane < lanes; lane++) sweeps.lanesOf(first + lane)[lane] = 1;
  followBounds(solver, rowDual, false);
  sweeps.runLanes();
  followBounds(solver, rowDual, true);
  for (let lane = 0; lane < lanes; lane++) {
    const v = responses.from((first + lane) * pitch);
    for (let a = 0; a < count; a++) out[(first + lane) * count + a] += weight * sweeps.lanesOf(width + a)[lane];
    for (let k = 0; k < qp.n; k++) v[k] = sweeps.lanesOf(width + model.freeColumn[solver.loose[k]])[lane];
    for (let k = 0; k < qp.working.size; k++) {
      const c = qp.working.constraint[k];
      if (c >= qp.n) v[qp.n + k] = -f64(qp.side[c]) * sweeps.change(solver.constraintOf(c - qp.n), lane);
    }
  }
  sweeps.clearLanes();
}

/** Moves each free column with the bound that it is at; or, `backwards`, passes its gradient on to the plan's. */
function followBounds(solver: ReducedQp, rowDual: Doubles, backwards: bool): void {
  const limits = solver.limits;
  const sweeps = limits.sweeps;
  const model = sweeps.model;
  const offset = backwards ? model.columnCount + 1 : 0;
  for (let f = 0; f < limits.list.foldedCount; f++) {
    const row = limits.list.foldedRow[f];
    if (rowDual[row] == 0) continue;
    const last = model.rowStart[row + 1] - 1;
    const free = sweeps.lanesOf(offset + model.rowColumn[last]);
    for (let e = model.rowStart[row]; e < last; e++) {
      const plan = sweeps.lanesOf(offset + model.rowColumn[e]);
      addScaled(backwards ? plan : free, -model.values[e] / model.values[last], backwards ? free : plan, LANES);
    }
  }
}
