// Whether a model suits a problem, and how its coordinates line up with that problem's.

import { compareStructure } from "../model/problem/compare";
import { planNames } from "../model/problem/describe";
import type { CompiledProblem, Instance, Template } from "../model/problem/types";
import { userScenario } from "../model/problem/units";
import { geometryOf } from "../model/sets/registry";
import type { UncertaintySet } from "../model/sets/types";
import { quote } from "../model/text/quote";
import { InputError } from "../numerics/errors";
import { subtract } from "../numerics/matrix";
import type { Range } from "./metadata";
import type { LoadedModel } from "./model";
import { surrogateLayout } from "./networks/layout";
import type { Networks, ScaledSurrogate } from "./networks/types";

/** A model seen from a problem that fits it: every list is in that problem's order. */
export interface AlignedModel {
  networks: Networks;
  relu: ScaledSurrogate;
  parameters: Range;
  uncertain: Range;
  /** The networks' context, for a plan in the instance's units. */
  context(instance: Instance, plan: Float64Array): Float64Array;
}

const RANGE_SLACK = 1e-6;
const ROW_PER_COORDINATE = ["uncertain.slope", "uncertain.shift", "ridge.directions"];
const LISTED = 3;
const POOR_REGRET = 0.15;

/** By template, which a problem shares with its centred forms. */
const aligned = new WeakMap<LoadedModel, WeakMap<Template, AlignedModel>>();

/** Refuses a problem with other variables, constraints or objective, and says what differs. */
export function checkModelFits(model: LoadedModel, problem: CompiledProblem): void {
  alignModel(model, problem);
}

export function alignModel(model: LoadedModel, problem: CompiledProblem): AlignedModel {
  const known = aligned.get(model) ?? new WeakMap<Template, AlignedModel>();
  aligned.set(model, known);
  const alignment = known.get(problem.template) ?? align(model, problem);
  known.set(problem.template, alignment);
  return alignment;
}

/** As `alignModel`, with networks that take the instance's centred scenarios. */
export function modelFor(model: LoadedModel, { problem, origin }: Instance): AlignedModel {
  const alignment = alignModel(model, problem);
  if (!origin.some(Boolean)) return alignment;
  const centred = ({ uncertain, ...rest }: ScaledSurrogate): ScaledSurrogate => ({
    ...rest,
    uncertain: { ...uncertain, center: subtract(uncertain.center, origin) },
  });
  const { networks, relu } = alignment;
  return { ...alignment, networks: { ...networks, surrogate: centred(networks.surrogate) }, relu: centred(relu) };
}

/** Reasons to trust the surrogate less in this solve. The learned search then makes more exact climbs. */
export function modelWarnings(model: LoadedModel, instance: Instance, set: UncertaintySet): string[] {
  const { problem, parameters: values } = instance;
  const { parameters, uncertain } = alignModel(model, problem);
  const { lower, upper } = geometryOf(set).innerBox?.() ?? set;
  const warnings = [
    outside("Parameters lie", parameterNames(problem), values, values, parameters),
    outside(
      "The set reaches",
      problem.uncertain,
      userScenario(instance, lower),
      userScenario(instance, upper),
      uncertain,
    ),
  ].filter((warning) => warning !== null);
  if (model.validation.worstCaseRegret > POOR_REGRET) {
    warnings.push("The model ranks held-out scenarios poorly; train it with more samples or epochs.");
  }
  return warnings;
}

/** A trained range, with a little more for rounding. */
export function trustedRange({ min, max }: Range): Range {
  const slack = (j: number): number => RANGE_SLACK * (max[j] - min[j] || Math.abs(max[j]));
  return { min: min.map((value, j) => value - slack(j)), max: max.map((value, j) => value + slack(j)) };
}

function outside(subject: string, names: string[], low: Float64Array, high: Float64Array, range: Range): string | null {
  const span = (from: number, to: number): string =>
    [...new Set([from, to].map((value) => Number(value.toPrecision(6))))].join(" to ");
  const trusted = trustedRange(range);
  const faults = names.flatMap((name, j) => {
    const [min, max] = [range.min[j], range.max[j]];
    if (low[j] >= trusted.min[j] && high[j] <= trusted.max[j]) return [];
    return [`${quote(name)} is ${span(low[j], high[j])} (trained on ${span(min, max)})`];
  });
  if (faults.length === 0) return null;
  const more = faults.length > LISTED ? `, and ${faults.length - LISTED} more` : "";
  return `${subject} outside the range that the model was trained on: ${faults.slice(0, LISTED).join(", ")}${more}.`;
}

function parameterNames(problem: CompiledProblem): string[] {
  return problem.parameters.map(({ name }) => name);
}

/** Where each of `names` is in `list`. */
function positions(names: readonly string[], list: readonly string[]): number[] {
  const position = new Map(list.map((name, index) => [name, index]));
  return names.map((name) => position.get(name) as number);
}

function align(model: LoadedModel, problem: CompiledProblem): AlignedModel {
  const trained = model.compiled;
  const difference = compareStructure(trained, problem);
  if (difference) throw new InputError(["model"], `it was trained on another problem: ${difference}`);

  const columns = positions(planNames(trained), planNames(problem));
  const parameters = positions(parameterNames(trained), parameterNames(problem));
  const uncertain = positions(problem.uncertain, trained.uncertain);
  const reorder = ({ min, max }: Range, order: number[]): Range => ({
    min: order.map((j) => min[j]),
    max: order.map((j) => max[j]),
  });
  return {
    networks: { ...model.networks, surrogate: reorderUncertain(model.networks.surrogate, uncertain) },
    relu: reorderUncertain(model.relu, uncertain),
    parameters: reorder(model.ranges.parameters, positions(parameterNames(problem), parameterNames(trained))),
    uncertain: reorder(model.ranges.uncertain, uncertain),
    context: (instance, plan) =>
      Float64Array.from([
        ...columns.map((j) => instance.columnShift[j] + plan[j] * instance.columnScale[j]),
        ...parameters.map((p) => instance.parameters[p]),
      ]),
  };
}

/** The same function of ξ, taking coordinate `order[j]` in place j. Only weights that belong to one coordinate move. */
function reorderUncertain(surrogate: ScaledSurrogate, order: number[]): ScaledSurrogate {
  if (order.every((from, to) => from === to)) return surrogate;
  const weights = surrogate.weights.slice();
  for (const { name, offset, rows, columns } of surrogateLayout(surrogate.shape).views) {
    const block = surrogate.weights.subarray(offset, offset + rows * columns);
    const byRow = ROW_PER_COORDINATE.includes(name) && rows >= order.length;
    const byColumn = name.startsWith("ridge.coefficients.");
    for (const [to, from] of order.entries()) {
      if (byRow) weights.set(block.subarray(from * columns, (from + 1) * columns), offset + to * columns);
      for (let at = 0; byColumn && at < block.length; at += columns) weights[offset + at + to] = block[at + from];
    }
  }
  const { center, scale } = surrogate.uncertain;
  const uncertain = { center: center.map((_, j) => center[order[j]]), scale: scale.map((_, j) => scale[order[j]]) };
  return { ...surrogate, weights, uncertain };
}
