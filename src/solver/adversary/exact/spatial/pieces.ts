// Writes the `Piece` records of assembly/bound/description.ts. A mixture gives a piece per component: the members at
// which that one is the densest.
import { limitsOf } from "../../../../model/sets/polytope/membership";
import type { Absolute, Conditions, Curve, Polytope, PolytopeRow } from "../../../../model/sets/types";
import type { Core, Field } from "../../../../numerics/core";
import { gram, invertLower, rowLengths, transpose } from "../../../../numerics/matrix";

/** A component over all names, and a box around where it has at least an equal share of the density. */
interface Component {
  level: number;
  mean: Float64Array;
  precision: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
}

/** The records of one set. Its pieces share all but their boxes, and each has `chosen` some of the curves. */
interface Pieces {
  kink: Float64Array;
  whole: Int32Array;
  sides: Field[][];
  curves: Field[][];
  pieces: { lower: Float64Array; upper: Float64Array; chosen: number[] }[];
}

export const countPieces = ({ curves }: Conditions): number =>
  curves.reduce((count, { components }) => count * components.length, 1);

/** Their addresses. */
export function uploadPieces(core: Core, set: Conditions): Int32Array {
  const { kink, whole, sides, curves, pieces } = piecesOf(set);
  const [conditions, records] = [sides, curves].map((list) => Int32Array.from(list, (fields) => core.record(fields)));
  return Int32Array.from(pieces, ({ lower, upper, chosen }) =>
    core.record([
      lower,
      upper,
      kink,
      whole,
      sides.length,
      conditions,
      chosen.length,
      Int32Array.from(chosen, (k) => records[k]),
    ]),
  );
}

export function piecesOf({ polytope, curves, whole }: Conditions): Pieces {
  const n = polytope.dimension;
  const rows = limitsOf(polytope);
  const sides = rows.flatMap((row) => sidesOf(polytope, row));
  const kink = polytope.center.map((value, j) => (rows.some((row) => row.deviations?.[j]) ? value : Number.NaN));
  const isWhole = new Int32Array(n);
  for (const j of whole) isWhole[j] = 1;
  const records: Field[][] = [];
  let pieces = [{ lower: polytope.lower, upper: polytope.upper, chosen: [] as number[] }];
  for (const curve of curves) {
    const components = componentsOf(curve, n);
    // Where a component is the densest it has an equal share, which some never reach.
    const leaders = components.filter(({ level }) => level + Math.log(components.length) >= 0);
    const choices = leaders.map((leader) => ({ ...leader, record: records.push(curveLedBy(leader, components)) - 1 }));
    pieces = pieces.flatMap(({ lower, upper, chosen }) =>
      choices.map((choice) => ({
        lower: lower.map((low, j) => Math.max(low, choice.lower[j])),
        upper: upper.map((high, j) => Math.min(high, choice.upper[j])),
        chosen: [...chosen, choice.record],
      })),
    );
  }
  return { kink, whole: isWhole, sides, curves: records, pieces };
}

function sidesOf(
  { center }: Polytope,
  { coefficients, deviations, absolutes = [], lower, upper }: PolytopeRow,
): Field[][] {
  const moves = Array.from(deviations ?? [], (weight, j) => ({
    weight,
    columns: [j],
    values: [1],
    constant: -center[j],
  }));
  const forms = [...moves.filter(({ weight }) => weight > 0), ...absolutes];
  const negated = coefficients.map((value) => -value);
  const sides: Field[][] = [];
  if (upper < Infinity) sides.push(condition(coefficients, upper, forms, lower === upper));
  if (lower > -Infinity) sides.push(condition(negated, -lower, [], lower === upper));
  return sides;
}

function condition(slope: Float64Array, limit: number, forms: Absolute[], isFlat: boolean): Field[] {
  const start = new Int32Array(forms.length + 1);
  for (const [k, { columns }] of forms.entries()) start[k + 1] = start[k] + columns.length;
  return [
    ...[slope, Float64Array.of(limit), Number(isFlat), forms.length, start],
    new Int32Array(forms.flatMap(({ columns }) => columns)),
    new Float64Array(forms.flatMap(({ weight, values }) => values.map((value) => weight * value))),
    Float64Array.from(forms, ({ weight, constant }) => weight * constant),
  ];
}

function componentsOf({ columns, components, logDensity }: Curve, n: number): Component[] {
  const size = columns.length;
  return components.map(({ mean, factor, logPeak }) => {
    const level = logPeak - logDensity;
    const radius = Math.sqrt(2 * (level + Math.log(components.length)));
    const inverse = gram(transpose(invertLower(factor, size), size), size);
    const reach = rowLengths(factor, size);
    const [lower, upper] = [new Float64Array(n).fill(-Infinity), new Float64Array(n).fill(Infinity)];
    const component = { level, mean: new Float64Array(n), precision: new Float64Array(n * n), lower, upper };
    columns.forEach((i, a) => {
      component.mean[i] = mean[a];
      lower[i] = mean[a] - radius * reach[a];
      upper[i] = mean[a] + radius * reach[a];
      for (let b = 0; b < size; b++) component.precision[i * n + columns[b]] = inverse[a * size + b];
    });
    return component;
  });
}

function curveLedBy(leader: Component, components: Component[]): Field[] {
  const order = [leader, ...components.filter((component) => component !== leader)];
  const joined = (field: "mean" | "precision"): Float64Array => {
    const { length } = leader[field];
    const all = new Float64Array(order.length * length);
    for (const [k, component] of order.entries()) all.set(component[field], k * length);
    return all;
  };
  const levels = Float64Array.from(order, ({ level }) => level);
  return [order.length, levels, joined("mean"), joined("precision")];
}
