import { create } from "../memory";
import { addScaled, Doubles, dot } from "./vectors";

/** A pivot this small beside its diagonal entry is rounding noise. */
const SINGULAR: f64 = 1e-13;

/** H = L Lᵀ, for a dense or a diagonal H. */
@unmanaged
export class Cholesky {
  n: i32;
  diagonal: bool;
  /** Below the diagonal, by rows of length n. */
  lower: Doubles;
  /** 1 / L[i, i] */
  inverse: Doubles;

  static create(capacity: i32): Cholesky {
    const factor = create<Cholesky>();
    factor.lower = Doubles.allocate(capacity * capacity);
    factor.inverse = Doubles.allocate(capacity);
    return factor;
  }

  factorDiagonal(entries: Doubles, n: i32): bool {
    this.n = n;
    this.diagonal = true;
    for (let i = 0; i < n; i++) {
      if (!(entries[i] > 0)) return false;
      this.inverse[i] = 1 / sqrt(entries[i]);
    }
    return true;
  }

  /** Reads the lower triangle. False unless H is positive definite, with every pivot above `least`. */
  factor(hessian: Doubles, n: i32, least: f64): bool {
    this.n = n;
    this.diagonal = false;
    for (let j = 0; j < n; j++) {
      const row = this.lower.from(j * n);
      const pivot = hessian[j * n + j] - dot(row, row, j);
      if (!(pivot > least + SINGULAR * hessian[j * n + j])) return false;
      const inverse = 1 / sqrt(pivot);
      this.inverse[j] = inverse;
      let i = j + 1;
      for (; i + 4 <= n; i += 4) this.fourEntries(hessian, i, j);
      for (; i < n; i++) this.lower[i * n + j] = (hessian[i * n + j] - dot(this.lower.from(i * n), row, j)) * inverse;
    }
    return true;
  }

  /** v = H⁻¹ v */
  solve(v: Doubles): void {
    this.forward(v, 0);
    this.backward(v);
  }

  /** v = L⁻¹ v, where v is zero before `first`. */
  forward(v: Doubles, first: i32): void {
    const n = this.n;
    for (let i = first; i < n; i++) {
      const known = this.diagonal ? 0 : dot(this.lower.from(i * n + first), v.from(first), i - first);
      v[i] = (v[i] - known) * this.inverse[i];
    }
  }

  /** v = L⁻ᵀ v */
  backward(v: Doubles): void {
    const n = this.n;
    for (let i = n - 1; i >= 0; i--) {
      v[i] *= this.inverse[i];
      if (!this.diagonal) addScaled(v, -v[i], this.lower.from(i * n), i);
    }
  }

  /** L[i..i + 3, j], sharing the loads of row j. */
  private fourEntries(hessian: Doubles, i: i32, j: i32): void {
    const n = this.n;
    const row = this.lower.from(j * n);
    const a = this.lower.from(i * n);
    const b = a.from(n);
    const c = b.from(n);
    const d = c.from(n);
    let sumA = f64x2.splat(0);
    let sumB = sumA;
    let sumC = sumA;
    let sumD = sumA;
    // An odd j reads one element too many, which this zero cancels.
    row[j] = a[j] = b[j] = c[j] = d[j] = 0;
    for (let k = 0; k < j; k += 2) {
      const shared = row.pair(k);
      sumA = f64x2.add(sumA, f64x2.mul(shared, a.pair(k)));
      sumB = f64x2.add(sumB, f64x2.mul(shared, b.pair(k)));
      sumC = f64x2.add(sumC, f64x2.mul(shared, c.pair(k)));
      sumD = f64x2.add(sumD, f64x2.mul(shared, d.pair(k)));
    }
    const column = hessian.from(i * n + j);
    const inverse = this.inverse[j];
    a[j] = (column[0] - Doubles.sumPair(sumA)) * inverse;
    b[j] = (column[n] - Doubles.sumPair(sumB)) * inverse;
    c[j] = (column[2 * n] - Doubles.sumPair(sumC)) * inverse;
    d[j] = (column[3 * n] - Doubles.sumPair(sumD)) * inverse;
  }
}
