// A problem's numbers as functions of its parameters, for assembly/problem/formulas.ts.

import type { Formula, ParametricVector } from "../../model/problem/formulas";
import type { Template } from "../../model/problem/types";
import { concat } from "../../numerics/vector";
import { SUM } from "../../portable/formulas";
import type { Part } from "./arrays";

function operationOf(formula: Formula): { operation: number; values: number[]; weights?: number[] } {
  if (formula.kind !== "operation") throw new Error(`only a lowered problem has a formula of the kind ${formula.kind}`);
  // Value 0 is the number 1, so an empty sum is 0 times that.
  return formula.values.length > 0 ? formula : { operation: SUM, values: [0], weights: [0] };
}

export function templateParts({ formulas, coefficient, lower, upper, rowLower, rowUpper }: Template): Part[] {
  const operations = formulas.map(operationOf);
  const start = new Int32Array(operations.length + 1);
  for (const [f, { values }] of operations.entries()) start[f + 1] = start[f] + values.length;
  const fixed = (base: Float64Array): ParametricVector => ({ base, entry: [], weight: [], value: [] });
  const { base, entry, value, weight } = [coefficient, fixed(lower), rowLower, fixed(upper), rowUpper].reduce(joined);
  return [
    Int32Array.from(operations, ({ operation }) => operation),
    start,
    new Int32Array(operations.flatMap(({ values }) => values)),
    new Float64Array(operations.flatMap(({ values, weights }) => weights ?? values.map(() => 1))),
    ...[base, new Int32Array(entry), new Int32Array(value), new Float64Array(weight)],
  ];
}

const joined = (a: ParametricVector, b: ParametricVector): ParametricVector => ({
  base: concat(a.base, b.base),
  entry: a.entry.concat(b.entry.map((at) => a.base.length + at)),
  weight: a.weight.concat(b.weight),
  value: a.value.concat(b.value),
});
