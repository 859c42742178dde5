// Writes a quadratic form as a sum of squares, by LDLᵀ on its matrix scaled to a unit diagonal. That is possible
// exactly when the form is convex, in any units. Sparse columns are eliminated first, then each dense block.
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

/** Relative to the unit diagonal: what is left below this is rounding error. */
const NEGLIGIBLE = 1e-9;
const SMALLEST_PIVOT = 1e-12;
/** A sparse pivot must be at least this share of each entry in its column. */
const STABLE = 0.1;
const SPARSE_DEGREES = [1, 2, 4, 8, 16, 32, 64];

interface Node {
  column: number;
  /** The square root of the diagonal as given. */
  scale: number;
  diagonal: number;
  links: Map<Node, number>;
}

export function factorise({ first, second, values }: QuadraticForm): Factorisation {
  const nodes = new Map<number, Node>();
  for (let k = 0; k < values.length; k++) {
    if (first[k] !== second[k] || values[k] === 0) continue;
    if (!(values[k] > 0)) return { kind: "not convex", columns: [first[k]] };
    nodes.set(first[k], { column: first[k], scale: Math.sqrt(values[k]), diagonal: 1, links: new Map() });
  }
  for (let k = 0; k < values.length; k++) {
    if (first[k] === second[k] || values[k] === 0) continue;
    const a = nodes.get(first[k]);
    const b = nodes.get(second[k]);
    const entry = a && b ? values[k] / 2 / a.scale / b.scale : Infinity;
    if (!a || !b || !(Math.abs(entry) <= 1 + NEGLIGIBLE)) return { kind: "not convex", columns: [first[k], second[k]] };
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

/** The square that eliminating `pivot` takes out of the form, back in the caller's units. */
function squareOf(pivot: Node, diagonal: number, links: Iterable<[Node, number]>): Square {
  const entries = [[pivot.column, 1]];
  for (const [node, entry] of links) {
    if (entry !== 0) entries.push([node.column, ((entry / diagonal) * node.scale) / pivot.scale]);
  }
  entries.sort((a, b) => a[0] - b[0]);
  return {
    weight: diagonal * pivot.scale ** 2,
    columns: new Int32Array(entries.map(([column]) => column)),
    values: new Float64Array(entries.map(([, value]) => value)),
  };
}

function eliminateSparse(left: Set<Node>, degree: number, squares: Square[]): void {
  // A set visits what is added while it is walked, so each neighbour of a pivot gets another turn.
  const waiting = new Set(left);
  for (const pivot of waiting) {
    waiting.delete(pivot);
    const { diagonal, links } = pivot;
    if (links.size > degree || diagonal < Math.sqrt(SMALLEST_PIVOT)) continue;
    if ([...links.values()].some((entry) => STABLE * Math.abs(entry) > diagonal)) continue;
    squares.push(squareOf(pivot, diagonal, links));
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
  return block;
}

/** Takes the largest pivot each time, which is stable for singular blocks too. Returns the columns at fault, if any. */
function eliminateDense(block: Node[], squares: Square[]): number[] | null {
  const size = block.length;
  const place = new Map(block.map((node, i) => [node, i]));
  const matrix = new Float64Array(size * size);
  block.forEach((node, i) => {
    matrix[i * size + i] = node.diagonal;
    for (const [other, entry] of node.links) matrix[i * size + (place.get(other) as number)] = entry;
  });
  // Only the lower triangle is kept up to date.
  const at = (i: number, j: number): number => matrix[Math.max(i, j) * size + Math.min(i, j)];
  let open = [...block.keys()];
  while (open.length > 0) {
    const pivot = open.reduce((best, i) => (at(i, i) > at(best, best) ? i : best));
    const diagonal = at(pivot, pivot);
    if (diagonal < SMALLEST_PIVOT || open.some((i) => Math.abs(at(i, pivot)) > 2 * diagonal)) break;
    open = open.filter((i) => i !== pivot);
    const column = new Float64Array(size);
    for (const i of open) column[i] = at(i, pivot);
    squares.push(
      squareOf(
        block[pivot],
        diagonal,
        open.map((i) => [block[i], column[i]]),
      ),
    );
    for (const i of open) subtractMultiple(matrix, i * size, column, i + 1, column[i] / diagonal);
  }
  for (const i of open) {
    const j = open.find((other) => !(Math.abs(at(i, other)) <= NEGLIGIBLE));
    if (j !== undefined) return i === j ? [block[i].column] : [block[i].column, block[j].column];
  }
  return null;
}

function subtractMultiple(matrix: Float64Array, row: number, column: Float64Array, count: number, by: number): void {
  if (by !== 0) for (let j = 0; j < count; j++) matrix[row + j] -= by * column[j];
}
