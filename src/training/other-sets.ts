// Random sets of other geometries, about as large as the problem's own. An optimizer that has only met one prox takes
// steps that suit no other.
import { compileSet } from "../model/sets/compile";
import { loadSet } from "../model/sets/oracle";
import type { SetOracle, UncertaintySet } from "../model/sets/types";
import type { Workspace } from "../numerics/engine";
import { InputError, NumericalError } from "../numerics/errors";
import type { Random } from "../numerics/random";
import { dot } from "../numerics/vector";

const SETS_OF_EACH = 8;
/** Past this, their proxes would take most of the training's time. */
const MOST_NAMES = 16;
const COMPONENTS = 3;

/** They live until the workspace's current scope ends. */
export function otherSets(workspace: Workspace, set: UncertaintySet, random: Random): SetOracle[] {
  const half = Array.from(set.upper, (upper, j) => (upper - set.lower[j]) / 2);
  if (half.length > MOST_NAMES || half.includes(0)) return [];
  const middle = half.map((width, j) => set.lower[j] + width);
  const names = half.map((_, j) => `u${j}`);
  const load = (definition: object): SetOracle[] => {
    try {
      return [loadSet(compileSet(definition, names, workspace), workspace)];
    } catch (error) {
      // The set's units may be too extreme for a covariance.
      if (error instanceof InputError || error instanceof NumericalError) return [];
      throw error;
    }
  };
  return Array.from({ length: SETS_OF_EACH }, () => [ellipsoid(middle, half, random), mixture(middle, half, random)])
    .flat()
    .flatMap(load);
}

/** A random correlation, with about these standard deviations. */
function covarianceOf(deviations: number[], random: Random): number[][] {
  const factors = deviations.map((deviation, j) => {
    const row = Float64Array.from(
      deviations,
      (_, k) => Number(j === k) + random.normal() / Math.sqrt(4 * deviations.length),
    );
    const factor = (deviation * random.uniform(0.6, 1)) / Math.sqrt(dot(row, row));
    return row.map((entry) => entry * factor);
  });
  return factors.map((a) => factors.map((b) => dot(a, b)));
}

function ellipsoid(center: number[], half: number[], random: Random): object {
  return { type: "ellipsoid", center, covariance: covarianceOf(half, random), radius: 1 };
}

function mixture(middle: number[], half: number[], random: Random): object {
  const deviations = half.map((width) => width / 3.5);
  const components = Array.from({ length: COMPONENTS }, () => ({
    weight: 1 / COMPONENTS,
    mean: middle.map((value, j) => value + 0.5 * half[j] * random.uniform(-1, 1)),
    covariance: covarianceOf(deviations, random),
  }));
  // About that of a component at two standard deviations from its mean.
  const density = deviations.reduce((peak, deviation) => peak / (1.9 * deviation), Math.exp(-2) / COMPONENTS);
  return { type: "gmm", components, density };
}
