// The points of a multi-start search, and their way through the prox. Points are f64 members of the set, in the
// user's units. The optimizer measures moves in half-widths of the set, so its steps mean the same on any set.

import { scaledInput } from "../../src/portable/features";
import { Doubles } from "../linalg/vectors";
import { allocate, create } from "../memory";
import { setContains, setDimension, setLower, setProject, setSupport, setUpper } from "../sets";
import { Matrix, padded, zeros } from "../tensor/matrix";

export enum Method {
  Lstm,
  ProjectedGradient,
  FrankWolfe,
}

/** A record is a point, followed by these. */
export enum Field {
  Cost,
  Margin,
  Value,
  Mix,
  Count,
}

export const RETIRED = -1;

/** A start keeps its number. The networks' rows are slots, which a driver may hand from one start to another. */
@unmanaged
export class Climbs {
  set: usize;
  n: i32;
  capacity: i32;
  center: Doubles;
  scale: Doubles;
  halfWidth: Doubles;
  /** The surrogate's input per half-width. */
  span: Matrix;

  count: i32;
  slots: i32;
  step: i32;
  method: Method;
  retire: bool;
  /** Room for a record of each start at each step, or 0. */
  trace: usize;

  // By start.
  points: usize;
  mixes: Doubles;
  /** The record of the best point so far. */
  best: usize;
  /** The length of the last move, and of the one before it. */
  moved: Doubles;
  movedBefore: Doubles;
  order: usize;

  // By slot.
  owners: usize;
  /** The gradient of f, the negated value, by the heads. */
  seeds: Matrix;
  inputs: Matrix;
  /** The feature g: the element of the set's normal cone that the last prox found. */
  normals: Matrix;
  heads: Matrix;
  /** A row (ξ̄ − ξ, step, v, 0) for each coordinate. */
  moves: Matrix;

  private target: Doubles;
  private metric: Doubles;
  private landed: Doubles;
  private jacobian: Doubles;

  static create(set: usize, center: usize, scale: usize, capacity: i32): Climbs {
    const climbs = create<Climbs>();
    const n = setDimension(set);
    climbs.n = n;
    climbs.capacity = capacity;
    climbs.center = changetype<Doubles>(center);
    climbs.scale = changetype<Doubles>(scale);
    climbs.allocate();
    climbs.use(set);
    return climbs;
  }

  /** Later climbs are on this set, which has the same dimension. */
  use(set: usize): void {
    this.set = set;
    for (let j = 0; j < this.n; j++) {
      const half = changetype<Doubles>(setUpper(set))[j] / 2 - changetype<Doubles>(setLower(set))[j] / 2;
      // A fixed coordinate has no gradient, so any unit serves it.
      this.halfWidth[j] = half > 0 ? half : 1;
      this.span.set(0, j, f32(scaledInput(half, 0, this.scale[j])));
    }
  }

  private allocate(): void {
    const n = this.n;
    const capacity = this.capacity;
    this.halfWidth = Doubles.allocate(n);
    this.span = zeros(1, n);
    this.points = allocate(usize(capacity * n) << 3);
    this.mixes = Doubles.allocate(capacity);
    this.best = allocate(usize(capacity * (n + Field.Count)) << 3);
    this.moved = Doubles.allocate(capacity);
    this.movedBefore = Doubles.allocate(capacity);
    this.order = allocate(usize(capacity) << 2);
    this.owners = allocate(usize(capacity) << 2);
    this.seeds = zeros(capacity, 4);
    this.inputs = zeros(capacity, n);
    this.normals = zeros(capacity, n);
    this.heads = zeros(capacity, 4);
    this.moves = zeros(capacity * n, 4);
    this.target = Doubles.allocate(n);
    this.metric = Doubles.allocate(n);
    this.landed = Doubles.allocate(n);
    this.jacobian = Doubles.allocate(n * n);
  }

  point(start: i32): Doubles {
    return changetype<Doubles>(this.points + (usize(start * this.n) << 3));
  }

  record(records: usize, index: i32): Doubles {
    return changetype<Doubles>(records + (usize(index * (this.n + Field.Count)) << 3));
  }

  owner(slot: i32): i32 {
    return load<i32>(this.owners + (usize(slot) << 2));
  }

  setOwner(slot: i32, start: i32): void {
    store<i32>(this.owners + (usize(slot) << 2), start);
  }

  /** The largest difference between two points, in half-widths. */
  distance(a: Doubles, b: Doubles): f64 {
    let largest = 0.0;
    for (let j = 0; j < this.n; j++) {
      const difference = abs(a[j] - b[j]) / this.halfWidth[j];
      if (difference > largest) largest = difference;
    }
    return largest;
  }

  /** Starts from the first `count` entries of `points` and `mixes`. A point outside the set is projected on it. */
  begin(count: i32, method: Method, retire: bool, trace: usize): void {
    this.count = count;
    this.slots = count;
    this.step = 0;
    this.method = method;
    this.retire = retire;
    this.trace = trace;
    this.normals.clear();
    this.moves.clear();
    for (let j = 0; j < this.n; j++) this.metric[j] = this.halfWidth[j] * this.halfWidth[j];
    for (let start = 0; start < count; start++) {
      const point = changetype<usize>(this.point(start));
      if (!setContains(this.set, point)) setProject(this.set, point, changetype<usize>(this.metric), point, 0);
      this.setOwner(start, start);
      this.moved[start] = Infinity;
      this.aimAt(start, this.mixes[start]);
      this.show(start, this.point(start));
    }
  }

  /** Notes the values in `heads`. */
  observe(): void {
    for (let slot = 0; slot < this.slots; slot++) {
      const start = this.owner(slot);
      if (start == RETIRED) continue;
      const best = this.record(this.best, start);
      if (this.step == 0 || this.valueAt(slot) > best[this.n + Field.Value]) this.write(best, slot);
      if (this.trace != 0) this.write(this.record(this.trace, this.step * this.count + start), slot);
    }
  }

  /** Equation (10c) for one slot. `jacobians`, unless 0, gets a row ∂ξ/∂ξ̄[j] for each of its coordinates. */
  move(slot: i32, jacobians: usize): void {
    const n = this.n;
    const start = this.owner(slot);
    const point = this.point(start);
    const target = changetype<usize>(this.target);
    const landed = changetype<usize>(this.landed);
    this.aim(slot, point);
    const jacobian: usize = jacobians == 0 ? 0 : changetype<usize>(this.jacobian);
    setProject(this.set, target, changetype<usize>(this.metric), landed, jacobian);
    if (jacobians != 0) this.storeJacobian(jacobians + (usize(slot * n * padded(n)) << 2));
    this.movedBefore[start] = this.moved[start];
    this.moved[start] = this.distance(point, this.landed);
    for (let j = 0; j < n; j++) {
      const pushedBack = (this.target[j] - this.landed[j]) / this.halfWidth[j];
      this.normals.set(slot, j, f32(pushedBack) / this.moves.get(slot * n + j, 1));
      point[j] = this.landed[j];
    }
    this.show(slot, point);
  }

  private aim(slot: i32, point: Doubles): void {
    const target = this.target;
    const isFrankWolfe = this.method == Method.FrankWolfe;
    for (let j = 0; j < this.n; j++) {
      const half = this.halfWidth[j];
      const move = f64(this.moves.get(slot * this.n + j, 0));
      target[j] = isFrankWolfe ? move / half : point[j] + move * half;
      this.metric[j] = this.moves.get(slot * this.n + j, 1) * half * half;
    }
    if (!isFrankWolfe) return;
    // The prox still follows, because a set need not be convex.
    setSupport(this.set, changetype<usize>(target), changetype<usize>(target));
    const share = 2.0 / (this.step + 2);
    for (let j = 0; j < this.n; j++) target[j] = point[j] + share * (target[j] - point[j]);
  }

  private storeJacobian(rows: usize): void {
    const n = this.n;
    for (let j = 0; j < n; j++) {
      for (let i = 0; i < n; i++) {
        const scaled = (this.jacobian[i * n + j] * this.halfWidth[j]) / this.halfWidth[i];
        store<f32>(rows + (usize(j * padded(n) + i) << 2), f32(scaled));
      }
    }
  }

  /** Makes a slot's gradient that of this mix of the heads. */
  aimAt(slot: i32, mix: f64): void {
    this.seeds.set(slot, 0, f32(mix - 1));
    this.seeds.set(slot, 1, f32(-mix));
  }

  /** Makes `point` the surrogate's input in a slot. */
  show(slot: i32, point: Doubles): void {
    for (let j = 0; j < this.n; j++)
      this.inputs.set(slot, j, f32(scaledInput(point[j], this.center[j], this.scale[j])));
  }

  private valueAt(slot: i32): f64 {
    const mix = this.mixes[this.owner(slot)];
    return (1 - mix) * this.heads.get(slot, 0) + mix * this.heads.get(slot, 1);
  }

  private write(record: Doubles, slot: i32): void {
    const start = this.owner(slot);
    memory.copy(changetype<usize>(record), changetype<usize>(this.point(start)), usize(this.n) << 3);
    record[this.n + Field.Cost] = this.heads.get(slot, 0);
    record[this.n + Field.Margin] = this.heads.get(slot, 1);
    record[this.n + Field.Value] = this.valueAt(slot);
    record[this.n + Field.Mix] = this.mixes[start];
  }
}
