import { addMonomialSlopes, evaluateMonomials, objectiveValue, updateSlots } from "../../src/portable/slots";
import { clear, Doubles } from "../linalg/vectors";
import { create } from "../memory";
import { Description } from "./description";

/** The coefficients as polynomials in ξ: their values, and the chain rule through them. */
@unmanaged
export class Slots {
  scenario: Doubles;
  scenarioGradient: Doubles;
  private model: Description;
  private monomial: Doubles;
  private evaluatedAt: Doubles;
  private hasValues: bool;

  static create(model: Description): Slots {
    const slots = create<Slots>();
    slots.model = model;
    slots.scenario = Doubles.allocate(model.scenarioCount);
    slots.scenarioGradient = Doubles.allocate(model.scenarioCount);
    slots.monomial = Doubles.allocate(model.monomialCount);
    slots.evaluatedAt = Doubles.allocate(model.scenarioCount);
    return slots;
  }

  /** False, with nothing done, if the scenario is the last one again. */
  evaluate(): bool {
    const model = this.model;
    let same = this.hasValues;
    for (let j = 0; j < model.scenarioCount; j++) {
      if (this.evaluatedAt[j] != this.scenario[j]) same = false;
      this.evaluatedAt[j] = this.scenario[j];
    }
    if (same) return false;
    this.hasValues = true;
    evaluateMonomials(model.form, this.scenario, this.monomial);
    updateSlots(
      model.termCount,
      model.termSlot,
      model.termMonomial,
      model.termCoefficient,
      model.constantParts,
      this.monomial,
      model.values,
    );
    return true;
  }

  objective(z: Doubles): f64 {
    return objectiveValue(this.model.form, this.model.values, z);
  }

  /** The Lagrangian's gradient in ξ. */
  differentiate(z: Doubles, rowDual: Doubles, withObjective: bool): void {
    const model = this.model;
    const slope = this.monomial;
    const termMonomial = model.termMonomial;
    const termCoefficient = model.termCoefficient;
    const termColumn = model.termColumn;
    const termOther = model.termOther;
    clear(slope, model.monomialCount);
    for (let t = 0, count = model.rowTermCount; t < count; t++) {
      slope[termMonomial[t]] -= termCoefficient[t] * z[termColumn[t]] * rowDual[termOther[t]];
    }
    for (let t = model.rowTermCount; withObjective && t < model.termCount; t++) {
      slope[termMonomial[t]] += termCoefficient[t] * z[termColumn[t]] * z[termOther[t]];
    }
    clear(this.scenarioGradient, model.scenarioCount);
    addMonomialSlopes(model.form, this.scenario, slope, this.scenarioGradient);
  }
}
