// The eliminated equalities as one list of sparse assignments on the state [z; g]:
//   a forward step per equality gives its pivot's z from earlier ones;
//   a backward step per equality, in reverse, gives the adjoint g of its pivot;
//   a last step per free column, then per plan column, gives its reduced gradient g.
// On eight directions at once, the same steps give eight columns of the reduced Hessian.

import { clear, Doubles, Ints, setScaled } from "../linalg/vectors";
import { allocate, create } from "../memory";
import { Description } from "./description";

export const LANES: i32 = 8;
/** An uncertain pivot this small beside its row has vanished. */
const SMALLEST_PIVOT: f64 = 1e-6;

/** One term of a step. It holds addresses, not indices, because the sweeps do little else than follow them. */
@unmanaged
class Link {
  coefficient: f64;
  source: Doubles;
  /** The source's lanes in the block. */
  lanes: usize;

  @inline after(count: i32): Link {
    return changetype<Link>(changetype<usize>(this) + usize(count) * offsetof<Link>());
  }

  @inline get term(): f64 {
    return this.coefficient * this.source[0];
  }
}

@unmanaged
export class Sweeps {
  model: Description;
  z: Doubles;
  gradient: Doubles;
  /** What `pull` starts from, per column. */
  seed: Doubles;
  /** Per equality, −1 / pivot; then 1 and 2, for the objective's products and squares. */
  factor: Doubles;
  /** The work of going through all the steps once. */
  size: f64;
  /** Rises whenever the constraints' normals may have changed. */
  version: i32;
  private links: Link;
  private offset: Doubles;
  private block: Doubles;

  static create(model: Description): Sweeps {
    const sweeps = create<Sweeps>();
    const width = model.columnCount + 1;
    sweeps.model = model;
    sweeps.z = Doubles.allocate(2 * width);
    sweeps.z[model.columnCount] = 1;
    sweeps.gradient = sweeps.z.from(width);
    sweeps.seed = Doubles.allocate(width);
    sweeps.factor = Doubles.allocate(model.pivotCount + 2);
    sweeps.factor[model.pivotCount] = 1;
    sweeps.factor[model.pivotCount + 1] = 2;
    sweeps.offset = Doubles.allocate(model.pivotCount);
    sweeps.block = Doubles.allocate(2 * width * LANES);
    const linkCount = model.stepStart[model.pivotCount + model.columnCount];
    sweeps.size = f64(linkCount + 4 * width);
    sweeps.links = changetype<Link>(allocate(usize(linkCount) * offsetof<Link>()));
    for (let e = 0; e < linkCount; e++) {
      const link = sweeps.links.after(e);
      link.source = sweeps.z.from(model.linkSource[e]);
      link.lanes = changetype<usize>(sweeps.block.from(model.linkSource[e] * LANES));
    }
    return sweeps;
  }

  /** Takes in the slots' new values. False if a pivot has vanished. */
  prepare(): bool {
    const model = this.model;
    const values = model.values;
    const factor = this.factor;
    this.version += model.matrixVaries;
    for (let k = 0; k < model.pivotCount; k++) {
      const row = model.pivotRow[k];
      factor[k] = -1 / values[model.pivotEntry[k]];
      this.offset[k] = (values[model.rowConstantSlot + row] - model.lower[model.columnCount + row]) * factor[k];
      if (values[model.pivotEntry[k]] != model.constantParts[model.pivotEntry[k]] && this.hasVanished(k)) return false;
      if (!isFinite(factor[k])) return false;
    }
    const links = this.links;
    const linkSlot = model.linkSlot;
    const linkFactor = model.linkFactor;
    for (let e = 0, count = model.stepStart[model.pivotCount + model.columnCount]; e < count; e++) {
      links.after(e).coefficient = values[linkSlot[e]] * factor[linkFactor[e]];
    }
    return true;
  }

  /** Completes z from the plan and the free columns. */
  expand(): void {
    const z = this.z;
    const offset = this.offset;
    const links = this.links;
    const start = this.model.stepStart;
    const target = this.model.stepTarget;
    for (let s = 0, count = this.model.pivotCount; s < count; s++) {
      z[target[s]] = Sweeps.gather(offset[s], links.after(start[s]), links.after(start[s + 1]));
    }
  }

  /** Starts `seed` as the linear cost, or as zero. */
  resetSeed(withObjective: bool): void {
    const model = this.model;
    if (withObjective) setScaled(this.seed, 1, model.values.from(model.costSlot), model.columnCount);
    else clear(this.seed, model.columnCount);
  }

  /** target += weight · the normal of constraint c */
  addNormal(target: Doubles, weight: f64, c: i32): void {
    const model = this.model;
    const row = c - model.columnCount;
    if (row < 0) {
      target[c] += weight;
      return;
    }
    const column = model.rowColumn;
    const values = model.values;
    for (let e = model.rowStart[row], end = model.rowStart[row + 1]; e < end; e++)
      target[column[e]] += weight * values[e];
  }

  /** The gradient of seedᵀ z, plus the objective's quadratic part if asked, along the equalities. */
  pull(withObjective: bool): void {
    const model = this.model;
    const state = this.z;
    const seed = this.seed;
    const links = this.links;
    const start = model.stepStart;
    const begin = withObjective ? start : model.stepMiddle;
    const target = model.stepTarget;
    const width = model.columnCount + 1;
    for (let s = model.pivotCount, count = s + model.columnCount; s < count; s++) {
      const at = target[s];
      state[at] = Sweeps.gather(seed[at - width], links.after(begin[s]), links.after(start[s + 1]));
    }
  }

  /** What constraint c holds between its bounds. */
  activity(c: i32): f64 {
    const model = this.model;
    const z = this.z;
    const row = c - model.columnCount;
    if (row < 0) return z[c];
    const column = model.rowColumn;
    const values = model.values;
    let sum = values[model.rowConstantSlot + row];
    for (let e = model.rowStart[row], end = model.rowStart[row + 1]; e < end; e++) sum += values[e] * z[column[e]];
    return sum;
  }

  /** The lower triangle of the reduced Hessian on a rising list of free columns. */
  reduceHessian(chosen: Ints, n: i32, hessian: Doubles): void {
    const model = this.model;
    const block = this.block;
    const pivots = model.pivotCount;
    if (n == 0) return;
    for (let s = 0; s < pivots; s++) clear(block.from(model.stepTarget[s] * LANES), LANES);
    // A column moves nothing before its first equality. Going from late to early keeps that part of the block zero.
    for (let end = n; end > 0; end -= LANES) {
      const first = max(end - LANES, 0);
      const skipped = model.freeFirstStep[chosen[first]];
      for (let j = first; j < end; j++) block[model.freeColumn[chosen[j]] * LANES + j - first] = 1;
      this.runBlock(skipped, 2 * pivots - skipped);
      for (let i = first; i < n; i++) {
        const step = 2 * pivots + chosen[i];
        this.runBlock(step, step + 1);
        setScaled(hessian.from(i * n + first), 1, block.from(model.stepTarget[step] * LANES), end - first);
      }
      for (let j = first; j < end; j++) block[model.freeColumn[chosen[j]] * LANES + j - first] = 0;
    }
  }

  /** Of an entry of the state. */
  @inline lanesOf(entry: i32): Doubles {
    return this.block.from(entry * LANES);
  }

  clearLanes(): void {
    clear(this.block, (this.model.columnCount + 1) * LANES);
  }

  /** From directions in the lanes of the plan and the free columns, those of z and of the reduced gradient. */
  runLanes(): void {
    this.runBlock(0, this.model.pivotCount + this.model.columnCount);
  }

  /** Of what constraint c holds, along a lane's direction. */
  change(c: i32, lane: i32): f64 {
    const model = this.model;
    const row = c - model.columnCount;
    if (row < 0) return this.lanesOf(c)[lane];
    let sum: f64 = 0;
    for (let e = model.rowStart[row]; e < model.rowStart[row + 1]; e++)
      sum += model.values[e] * this.lanesOf(model.rowColumn[e])[lane];
    return sum;
  }

  @inline private static gather(sum: f64, link: Link, end: Link): f64 {
    for (; changetype<usize>(link.after(1)) < changetype<usize>(end); link = link.after(2)) {
      sum += link.term + link.after(1).term;
    }
    return link == end ? sum : sum + link.term;
  }

  private runBlock(from: i32, to: i32): void {
    const block = this.block;
    const links = this.links;
    const start = this.model.stepStart;
    const target = this.model.stepTarget;
    for (let s = from, link = links.after(start[from]); s < to; s++) {
      let a = f64x2.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (const end = links.after(start[s + 1]); link != end; link = link.after(1)) {
        const weight = f64x2.splat(link.coefficient);
        const lanes = link.lanes;
        a = f64x2.add(a, f64x2.mul(weight, v128.load(lanes)));
        b = f64x2.add(b, f64x2.mul(weight, v128.load(lanes, 16)));
        c = f64x2.add(c, f64x2.mul(weight, v128.load(lanes, 32)));
        d = f64x2.add(d, f64x2.mul(weight, v128.load(lanes, 48)));
      }
      const result = changetype<usize>(block.from(target[s] * LANES));
      v128.store(result, a);
      v128.store(result, b, 16);
      v128.store(result, c, 32);
      v128.store(result, d, 48);
    }
  }

  private hasVanished(k: i32): bool {
    const model = this.model;
    const row = model.pivotRow[k];
    let size = abs(model.constantParts[model.pivotEntry[k]]);
    for (let e = model.rowStart[row]; e < model.rowStart[row + 1]; e++) size += abs(model.values[e]);
    return abs(model.values[model.pivotEntry[k]]) <= SMALLEST_PIVOT * size;
  }
}
