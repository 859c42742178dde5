// The test of convexity: LDLᵀ with diagonal pivoting, which is stable for singular matrices too. The matrix is
// `size` × `size` by rows, with its diagonal scaled to about 1, and only its lower triangle is used.

/** Relative to that diagonal: what is left below this is rounding error. */
export const NEGLIGIBLE = 1e-9;
export const SMALLEST_PIVOT = 1e-12;

/** The power of two nearest the square root of a positive diagonal entry, so that scaling by it rounds nothing. */
export function unitOf(diagonal: number): number {
  let unit: number = 1;
  while (2 * unit * unit <= diagonal && unit < 1e150) unit *= 2;
  while (unit * unit > 2 * diagonal) unit /= 2;
  return unit;
}

export function placeOf(size: i32, i: i32, j: i32): i32 {
  return i > j ? i * size + j : j * size + i;
}

/**
 * Eliminates in place, and leaves each pivot's column as it was at its turn. `turn` begins as zeros, and gets 1, 2, …
 * at the pivots. `column` is scratch. Returns the place of an entry which shows that the matrix is not semidefinite, or −1.
 */
export function eliminate(matrix: Doubles, size: i32, turn: Ints, column: Doubles): i32 {
  for (let count: i32 = 1; count <= size; count++) {
    const pivot = takePivot(matrix, size, turn, column);
    if (pivot < 0) break;
    const diagonal = column[pivot];
    turn[pivot] = count;
    column[pivot] = 0;
    let first: i32 = 0;
    while (first < size && column[first] === 0) first++;
    for (let i = first; i < size; i++) {
      const by = column[i] / diagonal;
      if (by !== 0) for (let j = first; j <= i; j++) matrix[i * size + j] -= by * column[j];
    }
  }
  for (let j: i32 = 0; j < size; j++) {
    for (let i = j; i < size && turn[j] === 0; i++) {
      if (turn[i] === 0 && !(Math.abs(matrix[i * size + j]) <= NEGLIGIBLE)) return i * size + j;
    }
  }
  return -1;
}

/** The largest diagonal entry that is left, with its column; or −1 if a semidefinite matrix could have no such pivot. */
function takePivot(matrix: Doubles, size: i32, turn: Ints, column: Doubles): i32 {
  let pivot: i32 = -1;
  for (let i: i32 = 0; i < size; i++) {
    if (turn[i] === 0 && (pivot < 0 || matrix[i * size + i] > matrix[pivot * size + pivot])) pivot = i;
  }
  const diagonal = matrix[pivot * size + pivot];
  if (!(diagonal >= SMALLEST_PIVOT)) return -1;
  for (let i: i32 = 0; i < size; i++) {
    column[i] = turn[i] === 0 ? matrix[placeOf(size, i, pivot)] : 0;
    if (Math.abs(column[i]) > 2 * diagonal) return -1;
  }
  return pivot;
}
