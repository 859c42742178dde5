// Writes a quadratic form as a sum of squares, by LDLᵀ on its matrix scaled to a diagonal near 1. That is possible
// exactly when the form is convex, in any units. Sparse columns are eliminated first, then each dense block.
import { eliminate, NEGLIGIBLE, placeOf, SMALLEST_PIVOT, unitOf } from "../../portable/semidefinite";
import { LIMITS } from "./limits";

/** weight · (Σ values[k] · z[columns[k]])², with weight > 0 and rising columns. */
export interface Square {
  weight: number;
  columns: Int32Array;
  values: Float64Array;
}

/** Σ values[k] · z[first[k]] · z[second[k]], with no pair twice. */
export interface QuadraticForm {
  first: Int32Array;
  second: Int32Array;
  values: Float64Array;
}

export type Factorisation =
  { kind: "convex"; squares: Square[] } | { kind: "not convex" | "too dense"; columns: number[] };

/** A sparse pivot must be at least this share of each entry in its column. */
const STABLE = 0.1;
const SPARSE_DEGREES = [1, 2, 4, 8, 16, 32, 64];

interface Node {
  column: number;
  /** `unitOf` the diagonal as given. */
  scale: number;
  diagonal: number;
  links: Map<Node, number>;
}

export function factorise({ first, second, values }: QuadraticForm): Factorisation {
  const nodes = new Map<number, Node>();
  for (let k = 0; k < values.length; k++) {
    if (first[k] !== second[k] || values[k] === 0) continue;
    if (!(values[k] > 0)) return { kind: "not convex", columns: [first[k]] };
    const scale = unitOf(values[k]);
    nodes.set(first[k], { column: first[k], scale, diagonal: values[k] / scale / scale, links: new Map() });
  }
  for (let k = 0; k < values.length; k++) {
    if (first[k] === second[k] || values[k] === 0) continue;
    const a = nodes.get(first[k]);
    const b = nodes.get(second[k]);
    const entry = a && b ? values[k] / 2 / a.scale / b.scale : Infinity;
    if (!a || !b || !(entry ** 2 <= a.diagonal * b.diagonal + NEGLIGIBLE)) {
      return { kind: "not convex", columns: [first[k], second[k]] };
    }
    a.links.set(b, entry);
    b.links.set(a, entry);
  }

  const left = new Set(nodes.values());
  const squares: Square[] = [];
  for (const degree of SPARSE_DEGREES) eliminateSparse(left, degree, squares);
  for (const seed of left) {
    const block = takeBlock(seed, left);
    if (block.length > LIMITS.denseBlock) return { kind: "too dense", columns: block.map((node) => node.column) };
    const columns = eliminateDense(block, squares);
    if (columns) return { kind: "not convex", columns };
  }
  return { kind: "convex", squares };
}

/**
 * The square that eliminating `pivot` takes out of the form, back in the caller's units.
 * `nodes` are the pivot and its neighbours by rising column, and `entries` their part of the pivot's column.
 */
function squareOf(pivot: Node, diagonal: number, nodes: Node[], entries: number[]): Square {
  const columns = new Int32Array(nodes.length);
  const values = new Float64Array(nodes.length);
  let count = 0;
  for (let k = 0; k < nodes.length; k++) {
    if (entries[k] === 0) continue;
    columns[count] = nodes[k].column;
    values[count++] = ((entries[k] / diagonal) * nodes[k].scale) / pivot.scale;
  }
  const weight = diagonal * pivot.scale ** 2;
  if (count === nodes.length) return { weight, columns, values };
  return { weight, columns: columns.slice(0, count), values: values.slice(0, count) };
}

const byColumn = (a: Node, b: Node): number => a.column - b.column;

function eliminateSparse(left: Set<Node>, degree: number, squares: Square[]): void {
  // A set visits what is added while it is walked, so each neighbour of a pivot gets another turn.
  const waiting = new Set(left);
  for (const pivot of waiting) {
    waiting.delete(pivot);
    const { diagonal, links } = pivot;
    if (links.size > degree || diagonal < Math.sqrt(SMALLEST_PIVOT)) continue;
    if ([...links.values()].some((entry) => STABLE * Math.abs(entry) > diagonal)) continue;
    const nodes = [pivot, ...links.keys()].sort(byColumn);
    const entries = nodes.map((node) => links.get(node) ?? diagonal);
    squares.push(squareOf(pivot, diagonal, nodes, entries));
    left.delete(pivot);
    for (const [node, entry] of links) {
      node.links.delete(pivot);
      node.diagonal -= (entry * entry) / diagonal;
      for (const [other, product] of links) {
        if (other !== node) node.links.set(other, (node.links.get(other) ?? 0) - (entry * product) / diagonal);
      }
      waiting.add(node);
    }
  }
}

function takeBlock(seed: Node, left: Set<Node>): Node[] {
  const block = [seed];
  left.delete(seed);
  for (const node of block) for (const other of node.links.keys()) if (left.delete(other)) block.push(other);
  return block.sort(byColumn);
}

/** Returns the columns at fault, if any. */
function eliminateDense(block: Node[], squares: Square[]): number[] | null {
  const size = block.length;
  const place = new Map(block.map((node, i) => [node, i]));
  const matrix = new Float64Array(size * size);
  block.forEach((node, i) => {
    matrix[i * size + i] = node.diagonal;
    for (const [other, entry] of node.links) matrix[i * size + (place.get(other) as number)] = entry;
  });
  const turn = new Int32Array(size);
  const fault = eliminate(matrix, size, turn, new Float64Array(size));
  if (fault >= 0) return [...new Set([fault % size, Math.floor(fault / size)])].map((i) => block[i].column);
  let open = [...block.keys()];
  for (const pivot of open.filter((i) => turn[i] > 0).sort((i, j) => turn[i] - turn[j])) {
    const nodes = open.map((i) => block[i]);
    const entries = open.map((i) => matrix[placeOf(size, i, pivot)]);
    squares.push(squareOf(block[pivot], matrix[pivot * size + pivot], nodes, entries));
    open = open.filter((i) => i !== pivot);
  }
  return null;
}
