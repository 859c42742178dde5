// The dual of a linear recourse: Q(base + δ) = max over π of D(π) + g(π) · δ, where only the objective depends on δ.
import type { LpColumn, LpRow } from "../../../../numerics/lp";
import type { LinearForm, RecourseLp } from "./recourse-lp";

export type Term = [column: number, value: number];

export interface RecourseDual {
  /** π, with the costs of −D. The first is the objective's own weight, fixed at 1. An equality's is free. */
  columns: LpColumn[];
  /** Stationarity in every recourse variable. */
  rows: LpRow[];
  /** g, by name. */
  slopes: Map<number, Term[]>;
}

export function rowBetween(lower: number, terms: Term[], upper: number): LpRow {
  const kept = terms.filter(([, value]) => value !== 0);
  return { lower, upper, columns: kept.map(([column]) => column), values: kept.map(([, value]) => value) };
}

export function dualOf({ cost, constant, rows, lower, upper }: RecourseLp): RecourseDual {
  const duals: LpColumn[] = [];
  const [ofVariable, ofName] = [new Map<number, Term[]>(), new Map<number, Term[]>()];
  const addDual = ({ columns, values, names, slopes }: LinearForm, sign: number, column: LpColumn): void => {
    const dual = duals.push(column) - 1;
    const enter = (terms: Map<number, Term[]>, key: number, value: number): void => {
      if (!terms.has(key)) terms.set(key, []);
      terms.get(key)?.push([dual, sign * value]);
    };
    for (const [k, j] of columns.entries()) enter(ofVariable, j, values[k]);
    for (const [k, name] of names.entries()) enter(ofName, name, slopes[k]);
  };
  const addSides = (form: LinearForm, least: number, most: number): void => {
    if (most < Infinity) addDual(form, 1, { lower: least === most ? -Infinity : 0, upper: Infinity, cost: most });
    if (least > -Infinity && least < most) addDual(form, -1, { lower: 0, upper: Infinity, cost: -least });
  };
  addDual(cost, 1, { lower: 1, upper: 1, cost: -constant });
  for (const row of rows) addSides(row, row.lower, row.upper);
  for (const j of [...ofVariable.keys()])
    addSides({ columns: [j], values: [1], names: [], slopes: [] }, lower[j], upper[j]);
  return { columns: duals, rows: [...ofVariable.values()].map((terms) => rowBetween(0, terms, 0)), slopes: ofName };
}
