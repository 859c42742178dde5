// The problem as it was written, evaluated at one point in the user's units.
import { dot } from "../../../numerics/vector";
import { evaluateFormulas } from "../formulas";
import { applyFunction } from "../functions";
import { NONE, type Polynomial, type Term } from "../polynomial";
import type { CompiledProblem, Instance } from "../types";
import type { Lowering } from "./types";

export type LoweredProblem = CompiledProblem & { lowering: Lowering };

export const isLowered = (problem: CompiledProblem): problem is LoweredProblem => problem.lowering !== undefined;

/** How a constraint that is not linear stands at a point. */
export interface Standing {
  key: string | number;
  /** Negative where there is room. */
  excess: number;
  /** Of all its terms together. */
  size: number;
  isEquality: boolean;
}

/** The whole first stage from the columns of `planNames`, with each helper at its least. All is in the user's units. */
export function completePlan(given: Instance, plan: Float64Array): Float64Array {
  return given.problem.lowering?.recipes.length ? new WrittenPoint(given, plan).completePlan() : plan;
}

export class WrittenPoint {
  private readonly problem: LoweredProblem;
  /** Per written column. */
  private readonly z: Float64Array;
  private readonly formulas: Float64Array;

  /** `instance` is of a lowered problem. `columns` are the compiled ones; those that are left off count as 0. */
  constructor(
    instance: Instance,
    private readonly columns: Float64Array,
    private readonly scenario: Float64Array = new Float64Array(instance.problem.uncertain.length),
  ) {
    this.problem = instance.problem as LoweredProblem;
    const { compiled, rules, atoms } = this.problem.lowering;
    this.formulas = evaluateFormulas(this.problem.template.formulas, instance.parameters, instance.coneUnits);
    const z = Float64Array.from(compiled, (column) => columns[column] ?? 0);
    this.z = z;
    for (const { variable, uncertain, column } of rules) {
      z[variable] = uncertain.reduce((sum, j, k) => sum + columns[column + 1 + k] * scenario[j], columns[column]);
    }
    for (const { name, args, column } of atoms) {
      const values = args.map((arg) => this.evaluate(arg));
      z[column] = name === "square" ? values[0] ** 2 : applyFunction(name, values);
    }
  }

  /** The declared recourse variables, rules included. */
  get recourse(): Float64Array {
    const { firstStage, recourse } = this.problem.lowering;
    return this.z.slice(firstStage.length, firstStage.length + recourse.length);
  }

  /** The minimised objective. */
  get cost(): { value: number; size: number } {
    const { objective } = this.problem.lowering;
    return { value: this.evaluate(objective), size: this.sizeOf(objective) };
  }

  get standings(): Standing[] {
    return this.problem.lowering.constraints.map(({ key, terms, lower, upper }) => {
      const value = this.evaluate(terms);
      const size = this.sizeOf(terms);
      return { key, excess: Math.max(lower - value, value - upper), size, isEquality: lower === upper };
    });
  }

  completePlan(): Float64Array {
    const { recipes, compiled, planCount } = this.problem.lowering;
    const { lower } = this.problem.template;
    const plan = Float64Array.from(this.problem.firstStage, (_, j) => (j < planCount ? this.columns[j] : 0));
    for (const { column, pieces, isSquared } of recipes) {
      const values = pieces.map((piece) => this.evaluate(piece));
      this.z[column] = isSquared ? dot(values, values) : applyFunction("max", [...values, lower[compiled[column]]]);
      plan[compiled[column]] = this.z[column];
    }
    return plan;
  }

  evaluate(terms: Polynomial): number {
    return terms.reduce((sum, term) => sum + this.termAt(term), 0);
  }

  sizeOf(terms: Polynomial): number {
    return terms.reduce((sum, term) => sum + Math.abs(this.termAt(term)), 0);
  }

  private termAt({ weight, value, monomial, first, second }: Term): number {
    const { z, scenario } = this;
    const certain = weight * this.formulas[value] * (first === NONE ? 1 : z[first]) * (second === NONE ? 1 : z[second]);
    return this.problem.lowering.monomials[monomial].reduce((product, j) => product * scenario[j], certain);
  }
}
