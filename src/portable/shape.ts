// Where ξ and the recourse variables are in a problem's rows. Every array that is filled here begins as zeros.

/**
 * Puts a 1 at each slot and each row that depends on ξ, and finds each row's first entry in a recourse column.
 * Returns the number of such entries that depend on ξ.
 */
export function findVarying(
  form: Form,
  planCount: i32,
  slotVaries: Ints,
  rowVaries: Ints,
  firstRecourseEntry: Ints,
): i32 {
  for (let s: i32 = 0; s <= form.constantSlot; s++) {
    for (let t = form.termStart[s]; t < form.termStart[s + 1]; t++) if (form.termMonomial[t] !== 0) slotVaries[s] = 1;
  }
  let count: i32 = 0;
  for (let i: i32 = 0; i < form.rowCount; i++) {
    firstRecourseEntry[i] = form.rowStart[i];
    rowVaries[i] = slotVaries[form.rowConstantSlot + i];
    for (let e = form.rowStart[i]; e < form.rowStart[i + 1]; e++) {
      if (form.rowColumn[e] < planCount) firstRecourseEntry[i] = e + 1;
      else count += slotVaries[e];
      rowVaries[i] |= slotVaries[e];
    }
  }
  return count;
}

export function countRecourseEntries(form: Form, firstRecourseEntry: Ints): i32 {
  let count: i32 = 0;
  for (let i: i32 = 0; i < form.rowCount; i++) count += form.rowStart[i + 1] - firstRecourseEntry[i];
  return count;
}

/**
 * Recourse column j is in the rows row[k], as entry[k], for k from start[j] to start[j + 1] − 1.
 * `start` has room for all the columns and two more.
 */
export function transposeRecourse(form: Form, firstRecourseEntry: Ints, start: Ints, row: Ints, entry: Ints): void {
  for (let i: i32 = 0; i < form.rowCount; i++) {
    for (let e = firstRecourseEntry[i]; e < form.rowStart[i + 1]; e++) start[form.rowColumn[e] + 2] += 1;
  }
  for (let j: i32 = 0; j < form.columnCount; j++) start[j + 2] += start[j + 1];
  for (let i: i32 = 0; i < form.rowCount; i++) {
    for (let e = firstRecourseEntry[i]; e < form.rowStart[i + 1]; e++) {
      const k = start[form.rowColumn[e] + 1];
      start[form.rowColumn[e] + 1] = k + 1;
      row[k] = i;
      entry[k] = e;
    }
  }
}
