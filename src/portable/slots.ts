// A problem's coefficients as polynomials in ξ: their values, sizes and slopes. See model/problem/types.ts.

export function evaluateMonomials(form: Form, scenario: Doubles, out: Doubles): void {
  for (let m: i32 = 0; m < form.monomialCount; m++) out[m] = productWithout(form, m, -1, scenario);
}

/** The chain rule: adds to `gradient` the slope in ξ of Σ weight[m] · monomial m. */
export function addMonomialSlopes(form: Form, scenario: Doubles, weight: Doubles, gradient: Doubles): void {
  for (let m: i32 = 1; m < form.monomialCount; m++) {
    for (let f = form.monomialStart[m]; f < form.monomialStart[m + 1]; f++) {
      gradient[form.monomialFactor[f]] += weight[m] * productWithout(form, m, f, scenario);
    }
  }
}

function productWithout(form: Form, m: i32, skipped: i32, scenario: Doubles): number {
  let product: number = 1;
  for (let f = form.monomialStart[m]; f < form.monomialStart[m + 1]; f++) {
    if (f !== skipped) product *= scenario[form.monomialFactor[f]];
  }
  return product;
}

export function degreeOf(form: Form, monomial: i32): i32 {
  return form.monomialStart[monomial + 1] - form.monomialStart[monomial];
}

/** The highest degree in ξ. Terms that the parameters' values cancel do not count. */
export function slotDegree(form: Form, coefficient: Doubles, slot: i32): i32 {
  let highest: i32 = 0;
  for (let t = form.termStart[slot]; t < form.termStart[slot + 1]; t++) {
    const degree = degreeOf(form, form.termMonomial[t]);
    if (coefficient[t] !== 0 && degree > highest) highest = degree;
  }
  return highest;
}

/** A slot's value at ξ = 0. */
export function constantPart(form: Form, coefficient: Doubles, slot: i32): number {
  let sum: number = 0;
  for (let t = form.termStart[slot]; t < form.termStart[slot + 1]; t++) {
    if (form.termMonomial[t] === 0) sum += coefficient[t];
  }
  return sum;
}

/** The value of every slot, given those of the monomials. */
export function evaluateSlots(form: Form, coefficient: Doubles, monomials: Doubles, out: Doubles): void {
  const start = form.termStart;
  const monomial = form.termMonomial;
  for (let s: i32 = 0; s <= form.constantSlot; s++) {
    let sum: number = 0;
    for (let t = start[s]; t < start[s + 1]; t++) sum += coefficient[t] * monomials[monomial[t]];
    out[s] = sum;
  }
}

/** For every slot, the sum of the sizes of its terms. */
export function measureSlots(form: Form, coefficient: Doubles, monomials: Doubles, out: Doubles): void {
  const start = form.termStart;
  const monomial = form.termMonomial;
  for (let s: i32 = 0; s <= form.constantSlot; s++) {
    let sum: number = 0;
    for (let t = start[s]; t < start[s + 1]; t++) sum += Math.abs(coefficient[t] * monomials[monomial[t]]);
    out[s] = sum;
  }
}

/** Rewrites only the slots that depend on ξ, from a list of their terms in ξ by rising slot. */
export function updateSlots(
  count: i32,
  slot: Ints,
  monomial: Ints,
  coefficient: Doubles,
  constantParts: Doubles,
  monomials: Doubles,
  values: Doubles,
): void {
  let previous: i32 = -1;
  let sum: number = 0;
  for (let t: i32 = 0; t < count; t++) {
    const s = slot[t];
    if (s !== previous) sum = constantParts[s];
    sum += coefficient[t] * monomials[monomial[t]];
    values[s] = sum;
    previous = s;
  }
}

/** The objective at columns `z`, given the slots of a scenario. */
export function objectiveValue(form: Form, values: Doubles, z: Doubles): number {
  const cost = form.costSlot;
  const quadratic = form.quadraticSlot;
  let sum = values[form.constantSlot];
  for (let j: i32 = 0; j < form.columnCount; j++) sum += values[cost + j] * z[j];
  for (let k: i32 = 0; k < form.constantSlot - quadratic; k++) {
    sum += values[quadratic + k] * z[form.quadraticFirst[k]] * z[form.quadraticSecond[k]];
  }
  return sum;
}

/** What a row holds between its bounds at columns `z`, given the slots of a scenario. */
export function rowValue(form: Form, values: Doubles, z: Doubles, row: i32): number {
  let sum = values[form.rowConstantSlot + row];
  for (let e = form.rowStart[row]; e < form.rowStart[row + 1]; e++) sum += values[e] * z[form.rowColumn[e]];
  return sum;
}

/** Adds `weight` times the slope of a slot's terms that are linear in ξ. */
export function addSlotSlope(form: Form, coefficient: Doubles, slot: i32, weight: number, slope: Doubles): void {
  if (weight === 0) return;
  for (let t = form.termStart[slot]; t < form.termStart[slot + 1]; t++) {
    const m = form.termMonomial[t];
    if (degreeOf(form, m) === 1) slope[form.monomialFactor[form.monomialStart[m]]] += weight * coefficient[t];
  }
}

/** The same for a row, at the first `count` columns of `z` and with the others at 0. */
export function addRowSlope(form: Form, coefficient: Doubles, row: i32, z: Doubles, count: i32, slope: Doubles): void {
  addSlotSlope(form, coefficient, form.rowConstantSlot + row, 1, slope);
  for (let e = form.rowStart[row]; e < form.rowStart[row + 1] && form.rowColumn[e] < count; e++) {
    addSlotSlope(form, coefficient, e, z[form.rowColumn[e]], slope);
  }
}
