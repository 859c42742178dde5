// An instance's numbers as functions of the parameters: the `Template` of src/model/problem/types.ts.
// Value 0 is the number 1, the parameters follow, then one value per formula.

import { addParts, operate } from "../../src/portable/formulas";
import { copy } from "../linalg/matrix";
import { Doubles, duplicate, Ints } from "../linalg/vectors";

@unmanaged
export class Formulas {
  parameterCount: i32;
  /** Formula f has the operands and weights start[f] to start[f + 1] − 1: at least one, all of them earlier values. */
  count: i32;
  operation: Ints;
  start: Ints;
  operand: Ints;
  weight: Doubles;
  /** Number partEntry[k] is its base plus partWeight[k] times the value partValue[k], for all k. */
  numberCount: i32;
  base: Doubles;
  partCount: i32;
  partEntry: Ints;
  partValue: Ints;
  partWeight: Doubles;

  /** In new memory. A division by zero anywhere makes them NaN. */
  numbersFor(parameters: Doubles): Doubles {
    const first = 1 + this.parameterCount;
    const values = Doubles.allocate(first + this.count);
    values[0] = 1;
    copy(values.from(1), parameters, this.parameterCount);
    for (let f = 0; f < this.count; f++) {
      const from = this.start[f];
      const count = this.start[f + 1] - from;
      values[first + f] = operate(this.operation[f], count, this.operand.from(from), this.weight.from(from), values);
    }
    const numbers = duplicate(this.base, this.numberCount);
    addParts(numbers, this.partCount, this.partEntry, this.partValue, this.partWeight, values);
    return numbers;
  }
}
