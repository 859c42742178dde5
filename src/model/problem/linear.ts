// The texts in a set: numbers as expressions in parameters, and linear constraints that may hold absolute values.
import { InputError } from "../../numerics/errors";
import { cancels } from "../../portable/formulas";
import { outsidePart } from "../sets/fields";
import type { Absolute } from "../sets/types";
import { quote } from "../text/quote";
import { tooLarge } from "./bind";
import { type Constraints, type ParsedRow, parseConstraints } from "./constraints";
import { declaredNames } from "./describe";
import { type Call, type Declaration, parseObjective, type Scope } from "./expression";
import { evaluateFormulas, type Place } from "./formulas";
import { formatCount, INFINITE, LARGEST_COEFFICIENT, LIMITS } from "./limits";
import { canonicalName } from "./names";
import { Algebra, AlgebraFault, copyScaled, DegreeFault, gather, makeTerm, NONE, type Polynomial } from "./polynomial";
import type { Instance } from "./types";

/** The names of a problem that are not uncertain. */
export interface SetScope {
  parameters: readonly { name: string }[];
  values: Float64Array;
  firstStage: readonly string[];
  recourse: readonly string[];
  /** Receives the place of each parameter that the set names. */
  used?: Set<number>;
}

export const scopeOf = ({ problem, parameters: values }: Instance): SetScope => ({
  parameters: problem.parameters,
  values,
  ...declaredNames(problem),
});

/** lower ≤ values · ξ[columns] + Σ absolutes ≤ upper. A missing side is infinite, and with absolutes `lower` is. */
export interface LinearRow {
  /** Every name in the row, in the absolutes too. */
  columns: number[];
  values: number[];
  absolutes: Absolute[];
  lower: number;
  upper: number;
  /** The key or index of the constraint that it comes from. */
  key: string | number;
}

const NO_SCOPE: SetScope = { parameters: [], values: new Float64Array(), firstStage: [], recourse: [] };

/** Looks names up for the parser, and refuses with the reason those that a set may not hold here. */
class Names extends Map<string, Declaration> {
  /** Why an uncertain name is out of place, if it is. */
  objection: (column: number, name: string) => string | null = () => null;

  constructor(
    uncertain: readonly string[],
    private readonly scope: SetScope,
  ) {
    super(uncertain.map((name, index) => [canonicalName(name), { kind: "uncertain", index }]));
    for (const [index, { name }] of scope.parameters.entries()) this.set(name, { kind: "parameters", index });
  }

  override get(name: string): Declaration | undefined {
    const { firstStage, recourse, used } = this.scope;
    const declaration = super.get(name);
    if (declaration?.kind === "parameters") used?.add(declaration.index);
    const objection = declaration?.kind === "uncertain" && this.objection(declaration.index, name);
    if (objection) throw new AlgebraFault(objection);
    const stage = !declaration && (firstStage.includes(name) ? "first-stage" : recourse.includes(name) && "recourse");
    if (stage) throw new AlgebraFault(`${quote(name)} is a ${stage} variable, and a set cannot depend on a decision`);
    return declaration;
  }
}

export class SetExpressions {
  private known?: Names;
  private readonly numbers = new Map<string, number>();

  constructor(
    private readonly uncertain: readonly string[],
    private readonly scope: SetScope = NO_SCOPE,
  ) {}

  number(text: string, path: (string | number)[]): number {
    const known = this.numbers.get(text);
    if (known !== undefined) return known;
    const scope = this.open(0, (_, name) => `${quote(name)} is uncertain; here only numbers and parameters may stand`);
    const terms = parseObjective(text, path, scope);
    const value = sumUp(terms, evaluateFormulas(scope.algebra.formulas, this.scope.values))[0]?.weight ?? 0;
    if (!Number.isFinite(value)) throw new InputError(path, `with these parameter values it is ${value}`);
    this.numbers.set(text, value);
    return value;
  }

  /** Reads a polyhedron's constraints over some of the names. The paths of faults begin with "constraints". */
  rows(constraints: Constraints, columns: number[]): LinearRow[] {
    const own = new Set(columns);
    const scope = this.open(this.uncertain.length, (column, name) => (own.has(column) ? null : outsidePart(name)));
    const calls: { argument: Polynomial; place: Place }[] = [];
    const absolute = (argument: Polynomial, place: Place): Polynomial => {
      scope.columns.push("abs(…)");
      return [makeTerm(1, 0, 0, NONE, calls.push({ argument, place }) - 1)];
    };
    const rows = parseConstraints(constraints, { ...scope, call: (call) => lowerCall(call, absolute) });
    if (rows.length * columns.length > LIMITS.setEntries) {
      const reason = `constraints times uncertain names is more than ${formatCount(LIMITS.setEntries)}, which is the limit`;
      throw new InputError(["constraints"], reason);
    }
    const values = evaluateFormulas(scope.algebra.formulas, this.scope.values);
    const bound = calls.map(({ argument, place }) => ({ argument: sumUp(argument, values), place }));
    return rows.map((row) => toRow({ ...row, terms: sumUp(row.terms, values) }, bound, this.uncertain.length));
  }

  private open(uncertainCount: number, objection: Names["objection"]): Scope {
    this.known ??= new Names(this.uncertain, this.scope);
    this.known.objection = objection;
    return { names: this.known, columns: [], algebra: new LinearAlgebra(uncertainCount, this.scope.values.length) };
  }
}

const NOT_LINEAR = "a set's constraints must be linear";

/** The only columns here stand for absolute values, so a product of two is not about decisions. */
class LinearAlgebra extends Algebra {
  override multiply(...operands: Parameters<Algebra["multiply"]>): Polynomial {
    return withoutProducts(() => super.multiply(...operands));
  }

  override power(...operands: Parameters<Algebra["power"]>): Polynomial {
    return withoutProducts(() => super.power(...operands));
  }
}

function withoutProducts(operation: () => Polynomial): Polynomial {
  try {
    return operation();
  } catch (error) {
    throw error instanceof DegreeFault ? new AlgebraFault(`a product of functions: ${NOT_LINEAR}`) : error;
  }
}

/** max(a, b) = (a + b + |a − b|) / 2, and min likewise. */
function lowerCall(
  { name, args, place }: Call,
  absolute: (argument: Polynomial, place: Place) => Polynomial,
): Polynomial {
  if (args.flat().some((term) => term.second !== NONE)) throw new AlgebraFault("in a set, functions cannot be nested");
  if (name === "norm" && args.length > 1) throw new AlgebraFault("a polyhedron cannot hold a norm; use an ellipsoid");
  if (args.length === 1) return name === "abs" || name === "norm" ? absolute(args[0], place) : args[0];
  if (args.length > 2)
    throw new AlgebraFault(`in a set, ${name} takes two arguments; give each a constraint of its own`);
  const difference = absolute([...copyScaled(args[0], 1), ...copyScaled(args[1], -1)], place);
  return [...copyScaled(args.flat(), 0.5), ...copyScaled(difference, name === "max" ? 0.5 : -0.5)];
}

/** The terms with the parameters' values put in. */
function sumUp(terms: Polynomial, values: Float64Array): Polynomial {
  return gather(terms.map((term) => ({ ...term, weight: term.weight * values[term.value], value: 0 })));
}

function toRow(
  { key, terms, ...sides }: ParsedRow,
  calls: { argument: Polynomial; place: Place }[],
  dimension: number,
): LinearRow {
  const fault = (reason: string): InputError => new InputError(["constraints", key], reason);
  const affine = (own: Polynomial): Omit<Absolute, "weight"> => {
    const named = own.filter(({ monomial }) => monomial > 0);
    for (const { monomial, weight, second } of named) {
      if (monomial > dimension || second !== NONE) throw fault(`a product of uncertain names: ${NOT_LINEAR}`);
      if (!(Math.abs(weight) < LARGEST_COEFFICIENT))
        throw fault(tooLarge("a coefficient", weight, LARGEST_COEFFICIENT));
    }
    const constant = own.find(({ monomial, second }) => monomial === 0 && second === NONE)?.weight ?? 0;
    return { columns: named.map(({ monomial }) => monomial - 1), values: named.map(({ weight }) => weight), constant };
  };
  const linear = affine(terms);
  const all = terms
    .filter(({ second }) => second !== NONE)
    .map(({ weight, second }) => ({ weight, ...affine(calls[second].argument), place: calls[second].place }));
  const fixed = all.filter(({ columns }) => columns.length === 0);
  const constant = fixed.reduce((sum, term) => sum + term.weight * Math.abs(term.constant), linear.constant);
  const [lower, upper] = [sides.lower, sides.upper].map((side) =>
    cancels(side - constant, Math.abs(constant)) ? 0 : side - constant,
  );
  if (!(lower < INFINITE && upper > -INFINITE))
    throw fault(tooLarge("the constant", lower < INFINITE ? upper : lower, INFINITE));
  const absolutes = all.filter(({ columns }) => columns.length > 0);
  const concave = absolutes.find(({ weight }) => (weight > 0 ? lower > -INFINITE : upper < INFINITE));
  if (concave) {
    const reason = "this makes the set non-convex: abs and max may only be bounded above, and min below; use a union";
    throw new InputError(concave.place.path, reason, concave.place.position);
  }
  const sign = absolutes[0]?.weight < 0 ? -1 : 1;
  const [low, high] = sign > 0 ? [lower, upper] : [-upper, -lower];
  const columns = [...new Set([...linear.columns, ...absolutes.flatMap((term) => term.columns)])];
  return {
    columns,
    values: columns.map((_, k) => sign * (linear.values[k] ?? 0)),
    absolutes: absolutes.map(({ place: _, ...term }) => ({ ...term, weight: sign * term.weight })),
    lower: low > -INFINITE ? low : -Infinity,
    upper: high < INFINITE ? high : Infinity,
    key,
  };
}
