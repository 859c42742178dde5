import { cancels, POWER, PRODUCT, SUM } from "../../portable/formulas";
import type { Formula, Place } from "./formulas";
import { applyFunction, FUNCTIONS, type FunctionName } from "./functions";
import { formatCount, LIMITS } from "./limits";

/** Stands for "no column" in a term. It sorts before every column. */
export const NONE = -1;

/** weight · (formula value) · (monomial in ξ) · z[first] · z[second], with first ≤ second. */
export interface Term {
  weight: number;
  value: number;
  monomial: number;
  first: number;
  second: number;
}

/** A sum of terms. Each operation below may reuse its operands' terms. */
export type Polynomial = Term[];

/** An operation that the format does not allow. The parser adds the place. */
export class AlgebraFault extends Error {}

/** More decisions in one term than `Algebra.maxDegree`. */
export class DegreeFault extends AlgebraFault {
  constructor(readonly columns: number[]) {
    super();
  }
}

export function makeTerm(weight: number, value = 0, monomial = 0, first = NONE, second = NONE): Term {
  return { weight, value, monomial, first, second };
}

export const isCertainConstant = (term: Term): boolean => term.second === NONE && term.monomial === 0;
export const isNumber = (term: Term): boolean => isCertainConstant(term) && term.value === 0;

function compareTerms(a: Term, b: Term): number {
  return a.first - b.first || a.second - b.second || a.monomial - b.monomial || a.value - b.value;
}

/** Most sums are short, and for those the built-in sort spends more on setting up than on sorting. */
function sortTerms(terms: Polynomial): void {
  if (terms.length > 24) {
    terms.sort(compareTerms);
    return;
  }
  for (let next = 1; next < terms.length; next++) {
    const term = terms[next];
    let at = next;
    for (; at > 0 && compareTerms(terms[at - 1], term) > 0; at--) terms[at] = terms[at - 1];
    terms[at] = term;
  }
}

/** Sorts the terms, gathers like ones and drops zeros. Constants come first, then linear terms, then quadratic ones. */
export function gather(terms: Polynomial): Polynomial {
  if (terms.length === 1 && terms[0].weight !== 0) return terms;
  sortTerms(terms);
  let kept = 0;
  for (let at = 0; at < terms.length; ) {
    const term = terms[at++];
    let largest = Math.abs(term.weight);
    for (; at < terms.length && compareTerms(term, terms[at]) === 0; at++) {
      term.weight += terms[at].weight;
      largest = Math.max(largest, Math.abs(terms[at].weight));
    }
    if (term.weight !== 0 && !cancels(term.weight, largest)) terms[kept++] = term;
  }
  if (kept < terms.length) terms.length = kept;
  return terms;
}

export function copyScaled(terms: Polynomial, by: number): Polynomial {
  return terms.map((term) => makeTerm(term.weight * by, term.value, term.monomial, term.first, term.second));
}

function finite(weight: number): number {
  if (Number.isFinite(weight)) return weight;
  throw new AlgebraFault("the result is too large to be a finite number");
}

const TOO_MANY_TERMS = `multiplying this out gives more than ${formatCount(LIMITS.expansion)} terms, which is the limit`;
/** Every monomial and formula number is below this, so a pair of them makes one exact key. */
const PAIR = 2 ** 26;

/** Multiplies the polynomials of one problem, and owns the monomials and formulas that they refer to. */
export class Algebra {
  /** The rising factors of each monomial. Monomial 0 is 1, and monomial j + 1 is ξ[j]. */
  readonly monomials: number[][] = [[]];
  readonly formulas: Formula[] = [];
  /** How many decisions one term may hold. */
  maxDegree: 1 | 2 = 1;
  private termCount = 0;
  private readonly monomialByFactors = new Map<string, number>();
  private readonly productByPair = new Map<number, number>();

  constructor(
    uncertainCount: number,
    private readonly parameterCount: number,
    private readonly termLimit: number = LIMITS.terms,
  ) {
    for (let j = 0; j < uncertainCount; j++) this.monomials.push([j]);
  }

  /** Counts terms against the limit for the whole problem. */
  spend(terms: number): void {
    this.termCount += terms;
    if (this.termCount <= this.termLimit) return;
    throw new AlgebraFault(
      `multiplied out, the problem has more than ${formatCount(this.termLimit)} terms, which is the limit`,
    );
  }

  multiply(left: Polynomial, right: Polynomial): Polynomial {
    const a = this.condense(left);
    const b = this.condense(right);
    if (a.length === 1) return this.multiplyEach(b, a[0]);
    if (b.length === 1) return this.multiplyEach(a, b[0]);
    if (a.length * b.length > LIMITS.expansion) throw new AlgebraFault(TOO_MANY_TERMS);
    this.spend(a.length * b.length);
    const product: Polynomial = [];
    for (const s of a)
      for (const t of b) product.push(this.times(makeTerm(s.weight, s.value, s.monomial, s.first, s.second), t));
    return product;
  }

  divide(dividend: Polynomial, divisor: Polynomial, place: Place): Polynomial {
    const { weight, value } = this.asDivisor(divisor);
    this.spend(Math.max(0, dividend.length - 1));
    for (const term of dividend) term.weight = finite(term.weight / weight);
    if (value === 0) return dividend;
    return this.multiplyEach(
      dividend,
      makeTerm(1, this.addFormula({ kind: "operation", operation: POWER, values: [value], weights: [-1], place })),
    );
  }

  power(operand: Polynomial, exponent: number, place: Place): Polynomial {
    if (exponent === 0) return [makeTerm(1)];
    const base = exponent < 0 ? [this.asDivisor(operand)] : this.condense(operand);
    if (base.length === 0 || exponent === 1) return base;
    if (base.length === 1 && isCertainConstant(base[0])) {
      const { weight, value } = base[0];
      if (value === 0) return [makeTerm(finite(weight ** exponent))];
      const whole = this.addFormula({ kind: "operation", operation: SUM, values: [value], weights: [weight] });
      return [
        makeTerm(
          1,
          this.addFormula({ kind: "operation", operation: POWER, values: [whole], weights: [exponent], place }),
        ),
      ];
    }
    this.checkPower(base, exponent);
    let result = this.square(base);
    for (let done = 2; done < exponent; done++) result = this.multiply(result, copyScaled(base, 1));
    return result;
  }

  /** A function of arguments that hold only numbers and parameters. */
  apply(name: FunctionName, args: Polynomial[]): Polynomial {
    if (args.every((terms) => terms.every(isNumber))) {
      return [
        makeTerm(
          finite(
            applyFunction(
              name,
              args.map((terms) => terms[0]?.weight ?? 0),
            ),
          ),
        ),
      ];
    }
    const values = args.map((terms) => this.formulaOf(terms));
    return [makeTerm(1, this.addFormula({ kind: "operation", operation: FUNCTIONS[name], values }))];
  }

  /** One formula value for a sum of numbers and parameters. */
  formulaOf(terms: Polynomial): number {
    const [values, weights] = [terms.map((t) => t.value), terms.map((t) => t.weight)];
    return this.addFormula({ kind: "operation", operation: SUM, values, weights });
  }

  /** Refuses a power from its base alone, before any of it is multiplied out. */
  private checkPower(base: Polynomial, exponent: number): void {
    const { first, second } = base[base.length - 1];
    const columns = first === NONE ? [second] : [first, second];
    if (second !== NONE && columns.length * exponent > this.maxDegree) throw new DegreeFault([second, second]);
    for (const term of base) checkDegree(this.monomials[term.monomial].length * exponent);
    let terms = 1;
    for (let k = 1; k <= exponent; k++) terms *= (base.length - 1 + k) / k;
    // Each term of the result is reached from up to `exponent` others, and has that many factors.
    const work = exponent > 2 ? terms * Math.min(exponent, base.length) * exponent : terms;
    if (terms > LIMITS.expansion) throw new AlgebraFault(TOO_MANY_TERMS);
    if (work > 2 * this.termLimit) this.spend(work);
  }

  private square(base: Polynomial): Polynomial {
    this.spend((base.length * (base.length + 1)) / 2);
    const square: Polynomial = [];
    base.forEach(({ weight, value, monomial, first, second }, i) => {
      for (let j = i; j < base.length; j++) {
        square.push(this.times(makeTerm(i === j ? weight : 2 * weight, value, monomial, first, second), base[j]));
      }
    });
    return square;
  }

  private asDivisor(divisor: Polynomial): Term {
    const terms = this.condense(divisor);
    if (terms.length === 0) throw new AlgebraFault("division by zero");
    if (terms.every(isCertainConstant)) return terms[0];
    throw new AlgebraFault("division is by numbers and parameters only, not by variables or uncertain names");
  }

  /** Gathers a factor's terms, and makes one formula of those that hold only numbers and parameters. */
  private condense(factor: Polynomial): Polynomial {
    const terms = gather(factor);
    let count = 0;
    while (count < terms.length && isCertainConstant(terms[count])) count++;
    if (count < 2) return terms;
    terms.splice(0, count, makeTerm(1, this.formulaOf(terms.slice(0, count))));
    return terms;
  }

  private multiplyEach(terms: Polynomial, by: Term): Polynomial {
    if (terms.length > 1) this.spend(terms.length - 1);
    for (const term of terms) this.times(term, by);
    return terms;
  }

  /** Multiplies `term` in place. */
  private times(term: Term, by: Term): Term {
    term.weight = finite(term.weight * by.weight);
    if (by.value !== 0) term.value = term.value === 0 ? by.value : this.valueProduct(term.value, by.value);
    if (by.monomial !== 0) {
      term.monomial = term.monomial === 0 ? by.monomial : this.monomialProduct(term.monomial, by.monomial);
    }
    if (by.second === NONE) return term;
    if (term.second === NONE) {
      term.first = by.first;
      term.second = by.second;
      return term;
    }
    if (this.maxDegree < 2 || term.first !== NONE || by.first !== NONE)
      throw new DegreeFault([term.second, by.second].sort((a, b) => a - b));
    term.first = Math.min(term.second, by.second);
    term.second = Math.max(term.second, by.second);
    return term;
  }

  private valueProduct(left: number, right: number): number {
    const key = Math.min(left, right) * PAIR + Math.max(left, right);
    const product =
      this.productByPair.get(key) ?? this.addFormula({ kind: "operation", operation: PRODUCT, values: [left, right] });
    this.productByPair.set(key, product);
    return product;
  }

  private monomialProduct(left: number, right: number): number {
    const factors = this.monomials[left].concat(this.monomials[right]).sort((a, b) => a - b);
    checkDegree(factors.length);
    // A monomial costs time and memory in step with its degree.
    this.spend(factors.length - 2);
    const key = factors.join();
    const product = this.monomialByFactors.get(key) ?? this.monomials.push(factors) - 1;
    this.monomialByFactors.set(key, product);
    return product;
  }

  addFormula(formula: Formula): number {
    return this.parameterCount + this.formulas.push(formula);
  }
}

function checkDegree(degree: number): void {
  if (degree <= LIMITS.degree) return;
  throw new AlgebraFault(`the degree in uncertain names is more than ${LIMITS.degree}, which is the limit`);
}
