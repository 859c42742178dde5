// Carries Taylor models of the free columns through the eliminated equalities, to every constraint and to the cost.

import { Doubles, setScaled } from "../linalg/vectors";
import { create } from "../memory";
import { Description } from "../recourse/description";
import { Program } from "./description";
import { Region } from "./region";
import { quadraticSize, Taylor } from "./taylor";

@unmanaged
export class Expansion {
  /** Multiply-adds since the caller last zeroed it, roughly. */
  work: f64;
  private program: Program;
  private model: Description;
  private columns: Taylor;
  private monomials: Taylor;
  private monomialSize: i32;
  /** Per link, at the cell's centre. */
  private weight: Doubles;
  private group: Taylor;
  private sum: Taylor;
  private divisor: Taylor;
  private total: Taylor;

  static create(program: Program, model: Description): Expansion {
    const expansion = create<Expansion>();
    const n = model.scenarioCount;
    expansion.program = program;
    expansion.model = model;
    expansion.columns = Taylor.allocate(n, program.columnSize, model.columnCount + 2);
    expansion.column(model.columnCount).setConstant(1);
    expansion.column(model.columnCount + 1).setConstant(1);
    const isAffine = model.form.monomialStart[model.monomialCount] < model.monomialCount;
    expansion.monomialSize = isAffine ? 1 + n : quadraticSize(n);
    expansion.monomials = Taylor.allocate(n, expansion.monomialSize, model.monomialCount);
    expansion.weight = Doubles.allocate(program.linkCount);
    expansion.group = Taylor.create(n);
    expansion.sum = Taylor.create(n);
    expansion.divisor = Taylor.create(n);
    expansion.total = Taylor.create(n);
    return expansion;
  }

  @inline column(j: i32): Taylor {
    return this.columns.after(j, this.program.columnSize);
  }

  /** Takes in a new cell. */
  load(region: Region): void {
    const program = this.program;
    for (let m = 1; m < this.model.monomialCount; m++) this.expandMonomial(m, region);
    setScaled(this.weight, 1, program.linkConstant, program.linkCount);
    for (let g = 0; g < program.groupCount; g++) {
      const value = this.monomial(program.groupMonomial[g]).terms[0];
      for (let t = program.termStart[g]; t < program.termStart[g + 1]; t++) {
        this.weight[program.termLink[t]] += program.termCoefficient[t] * value;
      }
    }
  }

  /** Completes the columns, once those of the plan and the free ones are set. False if a pivot may vanish. */
  eliminate(): bool {
    const program = this.program;
    for (let k = 0; k < program.pivotCount; k++) {
      const target = this.column(program.pivotColumn[k]);
      if (program.pivotDivisor[k] < 0) {
        this.evaluate(k, target);
        continue;
      }
      if (!this.divisor.setReciprocal(this.evaluate(program.pivotDivisor[k], this.sum))) return false;
      target.setConstant(0);
      target.addProduct(this.divisor, this.evaluate(k, this.sum));
      target.measure();
    }
    return true;
  }

  /** What the k-th constraint to check holds between its bounds. A row's model lasts until the next call. */
  activity(k: i32): Taylor {
    const program = this.program;
    if (k < program.rowCount) return this.evaluate(program.pivotCount + k, this.sum);
    return this.column(program.checkConstraint[k]);
  }

  cost(): Taylor {
    const program = this.program;
    const total = this.total;
    total.setConstant(0);
    for (let k = 0; k < program.productCount; k++) {
      const column = this.column(program.productColumn[k]);
      total.addProduct(column, this.evaluate(program.pivotCount + program.rowCount + k, this.sum));
      this.work += f64(4 * column.size);
    }
    total.measure();
    return total;
  }

  @inline private monomial(m: i32): Taylor {
    return this.monomials.after(m, this.monomialSize);
  }

  private expandMonomial(m: i32, region: Region): void {
    const model = this.model;
    const product = this.monomial(m);
    const name = this.group;
    product.setConstant(1);
    for (let f = model.form.monomialStart[m]; f < model.form.monomialStart[m + 1]; f++) {
      const j = model.form.monomialFactor[f];
      name.setConstant(region.center[j]);
      if (region.radius[j] > 0) {
        name.grow(1 + region.n);
        name.linear = name.terms[1 + j] = region.radius[j];
      }
      this.sum.set(1, product);
      product.setConstant(0);
      product.addProduct(name, this.sum);
      product.measure();
    }
  }

  /** Weights at the centre come first, so that a weight that is small there passes on little of a remainder. */
  private evaluate(s: i32, out: Taylor): Taylor {
    const program = this.program;
    const group = this.group;
    let work = 0;
    out.setConstant(0);
    for (let e = program.linkStart[s], end = program.linkStart[s + 1]; e < end; e++) {
      const column = this.column(program.linkColumn[e]);
      out.add(this.weight[e], column);
      work += 10 + column.size;
    }
    for (let g = program.groupStart[s], end = program.groupStart[s + 1]; g < end; g++) {
      group.setConstant(0);
      for (let t = program.termStart[g], last = program.termStart[g + 1]; t < last; t++) {
        group.add(program.termCoefficient[t], this.column(program.linkColumn[program.termLink[t]]));
        work += 10 + group.size;
      }
      group.measure();
      out.addVariation(this.monomial(program.groupMonomial[g]), group);
      work += group.size + 4 * group.n;
    }
    out.measure();
    this.work += f64(work + out.size);
    return out;
  }
}
