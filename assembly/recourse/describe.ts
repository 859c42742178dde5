// Builds a kernel, and the records of description.ts that it works on.

import { MOST_ROOM } from "../../src/portable/loosening";
import { Doubles, duplicate, Ints } from "../linalg/vectors";
import { create, mark, release } from "../memory";
import { Description, LimitsDescription } from "./description";
import { Kernel } from "./kernel";
import { listSteps } from "./steps";
import { Structure } from "./structure";

/** `isExposed` has a 1 for each constraint that the margin loosens. */
export function kernelOf(structure: Structure, isExposed: Ints): Kernel {
  const model = describe(structure);
  const forCost = limitsOf(model, structure, Ints.allocate(structure.instance.constraintCount));
  return Kernel.create(model, forCost, limitsOf(model, structure, isExposed), structure.isQuadratic, MOST_ROOM);
}

function describe(structure: Structure): Description {
  const instance = structure.instance;
  const model = create<Description>();
  model.form = instance;
  model.planCount = instance.planCount;
  model.columnCount = instance.columnCount;
  model.rowCount = instance.rowCount;
  model.scenarioCount = instance.scenarioCount;
  model.rowStart = instance.rowStart;
  model.rowColumn = instance.rowColumn;
  model.lower = duplicate(instance.lower, instance.constraintCount);
  model.upper = duplicate(instance.upper, instance.constraintCount);
  model.constantParts = Doubles.allocate(instance.constantSlot + 1);
  for (let s = 0; s <= instance.constantSlot; s++) model.constantParts[s] = instance.constantPart(s);
  model.values = duplicate(model.constantParts, instance.constantSlot + 1);
  model.rowConstantSlot = instance.rowConstantSlot;
  model.costSlot = instance.costSlot;
  model.quadraticSlot = instance.quadraticSlot;
  model.constantSlot = instance.constantSlot;
  model.quadraticFirst = instance.quadraticFirst;
  model.quadraticSecond = instance.quadraticSecond;
  model.monomialCount = instance.monomialCount;
  model.pivotCount = structure.pivotCount;
  model.pivotRow = structure.pivotRow;
  model.pivotEntry = structure.pivotEntry;
  model.matrixVaries = i32(structure.matrixVaries);
  listTerms(model, structure);
  listSteps(model, structure);
  return model;
}

/** The terms in ξ, with what the slot of each multiplies in the Lagrangian. */
function listTerms(model: Description, structure: Structure): void {
  const instance = structure.instance;
  const one = model.columnCount;
  let count = 0;
  for (let t = 0; t < instance.termCount; t++) count += i32(instance.termMonomial[t] != 0);
  model.termSlot = Ints.allocate(count);
  model.termMonomial = Ints.allocate(count);
  model.termCoefficient = Doubles.allocate(count);
  model.termColumn = Ints.allocate(count);
  model.termOther = Ints.allocate(count);
  for (let slot = 0, row = 0; slot <= model.constantSlot; slot++) {
    let column = one;
    let other = one;
    if (slot < model.rowConstantSlot) {
      while (slot >= model.rowStart[row + 1]) row++;
      column = model.rowColumn[slot];
      other = row;
    } else if (slot < model.costSlot) other = slot - model.rowConstantSlot;
    else if (slot < model.quadraticSlot) column = slot - model.costSlot;
    else if (slot < model.constantSlot) {
      column = model.quadraticFirst[slot - model.quadraticSlot];
      other = model.quadraticSecond[slot - model.quadraticSlot];
    }
    for (let t = instance.termStart[slot]; t < instance.termStart[slot + 1]; t++) {
      if (instance.termMonomial[t] == 0) continue;
      const k = model.termCount++;
      model.termSlot[k] = slot;
      model.termMonomial[k] = instance.termMonomial[t];
      model.termCoefficient[k] = instance.coefficient[t];
      model.termColumn[k] = column;
      model.termOther[k] = other;
      if (slot < model.costSlot) model.rowTermCount++;
    }
  }
}

function limitsOf(model: Description, structure: Structure, isExposed: Ints): LimitsDescription {
  const columns = model.columnCount;
  const list = create<LimitsDescription>();
  list.keepsBounds = Ints.allocate(model.freeCount);
  list.foldedRow = Ints.allocate(model.rowCount);
  list.foldedFree = Ints.allocate(model.rowCount);
  list.outerConstraint = Ints.allocate(2 * (columns + model.rowCount));
  list.outerSide = Ints.allocate(2 * (columns + model.rowCount));
  const position = mark();
  const placeOf = Ints.allocate(columns);
  for (let j = 0; j < model.freeCount; j++) {
    placeOf[model.freeColumn[j]] = j;
    list.keepsBounds[j] = i32(!isExposed[model.freeColumn[j]]);
  }
  for (let c = model.planCount; c < columns; c++) {
    if (isExposed[c] || structure.isPivot[c]) addOuter(list, model, c, isExposed[c] != 0);
  }
  for (let i = structure.instance.firstStageRows; i < model.rowCount; i++) {
    if (structure.isPivot[columns + i]) continue;
    const column = structure.onlyFreeColumn(i);
    const e = structure.firstRecourseEntry[i];
    if (column < 0 || structure.slotVaries[e] || model.values[e] == 0 || isExposed[columns + i]) {
      addOuter(list, model, columns + i, isExposed[columns + i] != 0);
    } else {
      list.foldedRow[list.foldedCount] = i;
      list.foldedFree[list.foldedCount++] = placeOf[column];
    }
  }
  release(position);
  return list;
}

function addOuter(list: LimitsDescription, model: Description, c: i32, isExposed: bool): void {
  for (let side = 1; side >= -1; side--) {
    const isLimited = (side >= 0 && model.lower[c] > -Infinity) || (side <= 0 && model.upper[c] < Infinity);
    if (!isLimited || isExposed == (side == 0)) continue;
    list.outerConstraint[list.outerCount] = c;
    list.outerSide[list.outerCount++] = side;
  }
}
