// With integer recourse the cost has steps and plateaus, where its gradient says nothing. These moves do not need it.
import type { CompiledProblem } from "../../problem/types";
import { createRecourse } from "../../recourse/recourse";
import type { Recourse } from "../../recourse/types";
import type { SearchContext } from "../types";
import { climb } from "./climb";
import type { Probe, Terrain } from "./terrain";
import { threats } from "./threats";

const STRIDES = [1, 0.3, 0.1, 0.03];
const THREATS = 8;

const relaxedProblems = new WeakMap<CompiledProblem, CompiledProblem>();
const relaxations = new WeakMap<Recourse, Recourse>();

export const hasIntegerRecourse = ({ instance: { problem } }: SearchContext): boolean =>
  problem.integer.includes(1, problem.firstStage.length);

/** The recourse with its integers relaxed. Its slope shows which way the steps go up. */
export function relaxationOf({ instance, recourse, workspace }: SearchContext): Recourse {
  const problem = relaxedProblems.get(instance.problem) ?? {
    ...instance.problem,
    integer: instance.problem.integer.map(() => 0),
  };
  relaxedProblems.set(instance.problem, problem);
  const relaxation = relaxations.get(recourse) ?? createRecourse({ ...instance, problem }, workspace);
  relaxations.set(recourse, relaxation);
  return relaxation;
}

/** Tries moves from the best point until none rises, `isDone`, or `effort` evaluations are spent. */
export async function hop(terrain: Terrain, plan: Float64Array, effort: number, isDone: () => boolean): Promise<void> {
  const limit = terrain.probes.length + effort;
  for (let from = null; terrain.best && terrain.best !== from && Number.isFinite(terrain.height); ) {
    from = terrain.best;
    for (const scenario of movesFrom(terrain, plan, from)) {
      if (isDone() || terrain.probes.length >= limit) return;
      await terrain.context.workspace.budget.breathe();
      const probe = terrain.probe(scenario);
      if (probe.value + terrain.outlook(probe).rise > from.value) await climb(terrain, probe);
      if (terrain.height > from.value + terrain.precisionAt(from.value)) break;
    }
    if (terrain.height <= from.value + terrain.precisionAt(from.value)) return;
  }
}

function* movesFrom(terrain: Terrain, plan: Float64Array, from: Probe): Generator<Float64Array> {
  const { context, widths } = terrain;
  const { scenario } = from;
  const step = widths.map((width) => width * width);
  const onto = (point: Float64Array, metric = step): Float64Array => {
    context.oracle.project(point, metric, point);
    return point;
  };
  // A step up lies where the present recourse stops being feasible.
  const targets = threats(terrain, plan, scenario, THREATS);
  targets.unshift(terrain.support(relaxationOf(context).solve(plan, scenario).scenarioGradient));
  const first = context.random.below(widths.length);
  for (const stride of STRIDES) {
    for (const target of targets) yield onto(scenario.map((value, j) => value + stride * (target[j] - value)));
    for (let k = 0; k < 2 * widths.length; k++) {
      const axis = (first + (k >> 1)) % widths.length;
      const point = scenario.slice();
      point[axis] += (k % 2 ? -stride : stride) * widths[axis];
      // The axis gets its way, and the other coordinates make room.
      yield onto(
        point,
        step.map((size, j) => (j === axis ? 1e-6 * size : size)),
      );
    }
  }
}
