import { bindParameters } from "../../../src/model/problem/bind";
import { compileProblem } from "../../../src/model/problem/compile";
import { KernelRoute } from "../../../src/solver/recourse/kernel/route";
import { LoadedInstance } from "../../../src/solver/recourse/loaded";
import { createRecourse } from "../../../src/solver/recourse/recourse";
import { engine } from "../../support/engine";

export const ROUTES = ["kernel", "highs"];
export const vector = (...values) => Float64Array.from(values);
export const instanceOf = (problem) => bindParameters(compileProblem(problem));
export const draw = (random, length, low, high) => Float64Array.from({ length }, () => random.uniform(low, high));

/** A problem with one plan variable x and one uncertain d, unless it says otherwise. */
export const small = (problem) => ({ firstStage: { x: {} }, uncertain: ["d"], ...problem });

export const withRecourse = (problem, route, work) =>
  engine.run((workspace) => work(createRecourse(instanceOf(problem), workspace, { route }), workspace));

/** The kernel with no second route behind it. */
export function bareKernel(instance, workspace) {
  const kernel = new KernelRoute(new LoadedInstance(instance, workspace.core), workspace);
  const { firstStage, uncertain, recourse, rows } = instance.problem;
  const [planGradient, scenarioGradient, y, rowDual] = [
    firstStage.length,
    uncertain.length,
    recourse.length,
    rows.count,
  ].map((length) => new Float64Array(length));
  const out = { planGradient, scenarioGradient, y, rowDual };
  const run = (method) => (plan, scenario) => ({ outcome: kernel[method](plan, scenario, 0, out), ...out });
  return { address: kernel.address, cost: run("cost"), margin: run("margin") };
}
