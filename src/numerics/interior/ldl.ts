// Sparse L D Lᵀ of a quasi-definite matrix, row by row along the elimination tree. Such a matrix can be factorised in
// any order (Vanderbei), so the order is chosen once, for sparsity alone.
import { largest } from "../vector";
import { minimumDegreeOrder } from "./ordering";

/** One triangle of a symmetric matrix. Entries may repeat, and add up. */
export interface Pattern {
  size: number;
  first: Int32Array;
  second: Int32Array;
}

const REGULARISATION = 1e-9;
/** In place of a pivot that rounding has made tiny or given the wrong sign. */
const STAND_IN_PIVOT = 1e-6;
const REFINEMENTS = 6;
const FINEST = 1e-12;
const MOST_ENTRIES = 4e6;

export class SparseLdl {
  /** The multiply-adds of one factorisation, and the entries of L. */
  readonly operations: number = 0;
  readonly entries: number;
  private readonly place: Int32Array;
  /** The pattern's entries by the later of their two places, with the earlier one. */
  private readonly byColumn: { start: Int32Array; entry: Int32Array; row: Int32Array };
  private readonly parent: Int32Array;
  private readonly start: Int32Array;
  private row = new Int32Array(0);
  private value = new Float64Array(0);
  private readonly pivot: Float64Array;
  private readonly work: Float64Array;
  private values: Float64Array = new Float64Array(0);

  /** The first `positive` pivots are positive, and the rest negative. Null if L would be too large. */
  static analyse(pattern: Pattern, positive: number): SparseLdl | null {
    const { size, first, second } = pattern;
    const neighbours = Array.from({ length: size }, (): number[] => []);
    for (const [k, i] of first.entries()) {
      if (i === second[k]) continue;
      neighbours[i].push(second[k]);
      neighbours[second[k]].push(i);
    }
    const order = minimumDegreeOrder(neighbours, MOST_ENTRIES);
    const ldl = order && new SparseLdl(pattern, positive, Int32Array.from(order));
    return ldl && ldl.entries <= MOST_ENTRIES ? ldl : null;
  }

  private constructor(
    readonly pattern: Pattern,
    private readonly positive: number,
    private readonly order: Int32Array,
  ) {
    const { size } = pattern;
    this.place = new Int32Array(size);
    for (const [k, i] of order.entries()) this.place[i] = k;
    this.byColumn = sortByColumn(pattern, this.place);
    this.parent = new Int32Array(size).fill(-1);
    this.start = new Int32Array(size + 1);
    const { byColumn, parent, start } = this;
    const visited = new Int32Array(size);
    for (let k = 0, count = 0; k < size && count <= MOST_ENTRIES; k++) {
      visited[k] = k;
      for (let e = byColumn.start[k]; e < byColumn.start[k + 1]; e++) {
        for (let i = byColumn.row[e]; visited[i] !== k; i = parent[i], count++) {
          if (parent[i] < 0) parent[i] = k;
          this.operations += ++start[i + 1];
          visited[i] = k;
        }
      }
    }
    for (let k = 0; k < size; k++) start[k + 1] += start[k];
    this.entries = start[size];
    this.pivot = new Float64Array(size);
    this.work = new Float64Array(size);
  }

  /** `values` follow the pattern, and must stay as they are while `solve` is used. */
  factorise(values: Float64Array): void {
    if (this.row.length === 0) [this.row, this.value] = [new Int32Array(this.entries), new Float64Array(this.entries)];
    this.values = values;
    const { byColumn, parent, start, row, value, pivot, work } = this;
    const { size } = this.pattern;
    const end = start.slice(0, size);
    const [visited, reach] = [new Int32Array(size), new Int32Array(size)];
    work.fill(0);
    for (let k = 0; k < size; k++) {
      let top = size;
      visited[k] = k;
      for (let e = byColumn.start[k]; e < byColumn.start[k + 1]; e++) {
        work[byColumn.row[e]] += values[byColumn.entry[e]];
        let length = 0;
        for (let i = byColumn.row[e]; visited[i] !== k; i = parent[i]) {
          reach[length++] = i;
          visited[i] = k;
        }
        while (length > 0) reach[--top] = reach[--length];
      }
      const sign = this.order[k] < this.positive ? 1 : -1;
      let diagonal = work[k] + sign * REGULARISATION;
      work[k] = 0;
      for (; top < size; top++) {
        const i = reach[top];
        const entry = work[i];
        work[i] = 0;
        for (let e = start[i]; e < end[i]; e++) work[row[e]] -= value[e] * entry;
        row[end[i]] = k;
        value[end[i]] = entry / pivot[i];
        diagonal -= entry * value[end[i]++];
      }
      pivot[k] = sign * diagonal > REGULARISATION / 100 ? diagonal : sign * STAND_IN_PIVOT;
    }
  }

  /** Iterative refinement takes the regularisation out again, until the residual is this share of the right side. */
  solve(right: Float64Array, accuracy = FINEST): Float64Array {
    let solution = this.substitute(right);
    let [residual, error] = this.residualOf(solution, right);
    const goal = accuracy * (1 + largest(right));
    for (let round = 0; round < REFINEMENTS && error > goal; round++) {
      const refined = this.substitute(residual);
      for (let i = 0; i < refined.length; i++) refined[i] += solution[i];
      const [nextResidual, nextError] = this.residualOf(refined, right);
      if (nextError < error) solution = refined;
      if (!(nextError < error / 3)) break;
      [residual, error] = [nextResidual, nextError];
    }
    return solution;
  }

  private residualOf(solution: Float64Array, right: Float64Array): [Float64Array, number] {
    const { first, second } = this.pattern;
    const { values } = this;
    const residual = right.slice();
    for (let k = 0; k < values.length; k++) {
      residual[first[k]] -= values[k] * solution[second[k]];
      if (first[k] !== second[k]) residual[second[k]] -= values[k] * solution[first[k]];
    }
    return [residual, largest(residual)];
  }

  private substitute(right: Float64Array): Float64Array {
    const { order, start, row, value, pivot, work } = this;
    const solution = new Float64Array(right.length);
    for (let k = 0; k < work.length; k++) work[k] = right[order[k]];
    for (let k = 0; k < work.length; k++) {
      for (let e = start[k]; e < start[k + 1]; e++) work[row[e]] -= value[e] * work[k];
    }
    for (let k = work.length - 1; k >= 0; k--) {
      let sum = work[k] / pivot[k];
      for (let e = start[k]; e < start[k + 1]; e++) sum -= value[e] * work[row[e]];
      work[k] = sum;
      solution[order[k]] = sum;
    }
    return solution;
  }
}

function sortByColumn({ size, first, second }: Pattern, place: Int32Array): SparseLdl["byColumn"] {
  const columnOf = (k: number): number => Math.max(place[first[k]], place[second[k]]);
  const start = new Int32Array(size + 1);
  for (let k = 0; k < first.length; k++) start[columnOf(k) + 1]++;
  for (let j = 0; j < size; j++) start[j + 1] += start[j];
  const next = start.slice();
  const entry = new Int32Array(first.length);
  for (let k = 0; k < first.length; k++) entry[next[columnOf(k)]++] = k;
  return { start, entry, row: entry.map((k) => Math.min(place[first[k]], place[second[k]])) };
}
