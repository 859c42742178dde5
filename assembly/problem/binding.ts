// A packed problem with numbers for its parameters, in the user's units and in the scaled ones that it was packed with.

import { applyScales, findHugeBound, findHugeCoefficient, openBounds } from "../../src/portable/numbers";
import { eliminate, placeOf, unitOf } from "../../src/portable/semidefinite";
import { Doubles, duplicate, Ints } from "../linalg/vectors";
import { create, mark, release } from "../memory";
import { LoadedSet } from "../sets/set";
import { Instance } from "./instance";

// The scales fit the packed parameters. Others may make a number this many times larger; and this many times smaller
// the largest entry of a row or of the objective, the largest of a column, and the largest of all sides.
const GROWTH: f64 = 4096;
const ROW_SHRINKING: f64 = 1024;
const COLUMN_SHRINKING: f64 = 1048576;
const SIDE_SHRINKING: f64 = 1024;

/** The user's value of column j is z[j] · column[j], row i is the user's times row[i], and a cost is `cost` times less. */
@unmanaged
export class Scales {
  cost: f64;
  column: Doubles;
  row: Doubles;
}

/** `numbers` are the coefficients, then the constraints' lower bounds, then their upper ones. */
export function instanceWith(form: Instance, numbers: Doubles): Instance {
  const instance = create<Instance>();
  memory.copy(changetype<usize>(instance), changetype<usize>(form), offsetof<Instance>());
  instance.coefficient = numbers;
  instance.lower = numbers.from(form.termCount);
  instance.upper = instance.lower.from(form.constraintCount);
  return instance;
}

/** Opens the bounds that stand for none. False if a number is too large, or is not one. */
export function settleNumbers(instance: Instance): bool {
  openBounds(instance.lower, instance.upper, instance.constraintCount);
  return (
    findHugeCoefficient(instance.coefficient, instance.termCount) < 0 &&
    findHugeBound(instance.lower, instance.upper, instance.constraintCount) < 0
  );
}

export function scaled(given: Instance, scales: Scales): Instance {
  const instance = instanceWith(given, duplicate(given.coefficient, given.termCount + 2 * given.constraintCount));
  applyScales<Instance>(instance, instance, scales.column, scales.row, scales.cost);
  return instance;
}

/** The sizes that tell whether the scales fit: per column, per row, of the objective, of all sides, and of each side. */
export function sizesOf(instance: Instance, set: LoadedSet): Doubles {
  const sizes = Doubles.allocate(instance.constraintCount + 2 + instance.rowCount);
  const rows = sizes.from(instance.columnCount);
  const objective = rows.from(instance.rowCount);
  const position = mark();
  const reach = Doubles.allocate(set.n);
  for (let j = 0; j < set.n; j++) reach[j] = max(abs(set.lower[j]), abs(set.upper[j]));
  const size = instance.perSlot();
  instance.evaluate(reach, null, size);
  for (let i = 0; i < instance.rowCount; i++) {
    for (let e = instance.rowStart[i]; e < instance.rowStart[i + 1]; e++) {
      rows[i] = max(rows[i], size[e]);
      sizes[instance.rowColumn[e]] = max(sizes[instance.rowColumn[e]], size[e]);
    }
    const lower = instance.lower[instance.columnCount + i];
    const upper = instance.upper[instance.columnCount + i];
    const bound = max(isFinite(lower) ? abs(lower) : 0, isFinite(upper) ? abs(upper) : 0);
    objective[2 + i] = bound + size[instance.rowConstantSlot + i];
    objective[1] = max(objective[1], objective[2 + i]);
  }
  for (let s = instance.costSlot; s < instance.constantSlot; s++) objective[0] = max(objective[0], size[s]);
  release(position);
  return sizes;
}

export function fitsScales(instance: Instance, sizes: Doubles, packed: Doubles): bool {
  const objective = instance.constraintCount;
  for (let k = 0; k < objective + 2 + instance.rowCount; k++) {
    if (!(sizes[k] <= GROWTH * max(packed[k], 1))) return false;
    if (sizes[k] == 0 || k > objective + 1) continue;
    const shrinking = k < instance.columnCount ? COLUMN_SHRINKING : k <= objective ? ROW_SHRINKING : SIDE_SHRINKING;
    if (sizes[k] * shrinking < (packed[k] > 0 ? min(packed[k], 1) : 1)) return false;
  }
  return true;
}

/** For an objective whose products do not depend on ξ. With `isDense` false, only its squares are looked at. */
export function isConvex(instance: Instance, isDense: bool): bool {
  const position = mark();
  const unit = Doubles.allocate(instance.columnCount);
  // Per column: its place among those that are in a product with another, plus 1.
  const place = Ints.allocate(instance.columnCount);
  let count = 0;
  let holds = true;
  for (let k = 0; k < instance.quadraticCount; k++) {
    const first = instance.quadraticFirst[k];
    const second = instance.quadraticSecond[k];
    const value = instance.constantPart(instance.quadraticSlot + k);
    if (first == second && value < 0) holds = false;
    if (first == second && value > 0 && isDense) unit[first] = unitOf(value);
    if (first == second || value == 0 || !isDense) continue;
    if (place[first] == 0) place[first] = ++count;
    if (place[second] == 0) place[second] = ++count;
  }
  const matrix = Doubles.allocate(count * count);
  for (let k = 0; k < instance.quadraticCount; k++) {
    const first = instance.quadraticFirst[k];
    const second = instance.quadraticSecond[k];
    const value = instance.constantPart(instance.quadraticSlot + k) * (first == second ? 1 : 0.5);
    if (value == 0 || place[first] == 0 || place[second] == 0) continue;
    // A column with no square has no unit, so its products become infinite, which fails the test as it should.
    matrix[placeOf(count, place[first] - 1, place[second] - 1)] = value / unit[first] / unit[second];
  }
  holds = holds && eliminate(matrix, count, Ints.allocate(count), Doubles.allocate(count)) < 0;
  release(position);
  return holds;
}
