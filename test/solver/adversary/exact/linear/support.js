import { bindParameters } from "../../../../../src/model/problem/bind";
import { compileProblem } from "../../../../../src/model/problem/compile";
import { compileSet } from "../../../../../src/model/sets/compile";
import { Random } from "../../../../../src/numerics/random";
import { indices } from "../../../../../src/numerics/vector";
import { createContext } from "../../../../../src/solver/context";
import { engine } from "../../../../support/engine";

/** Runs `use` with a problem's context, its plan of all `level`, and that plan's cost in a scenario. */
export function withPlan(definition, level, use) {
  return engine.run((workspace) => {
    const problem = compileProblem(definition);
    const set = compileSet(definition.set, problem.uncertain, workspace);
    const context = createContext(workspace, bindParameters(problem), set, {});
    const plan = new Float64Array(problem.firstStage.length).fill(level);
    const cost = (scenario) => context.recourse.solve(plan, scenario).value;
    const query = { plan, known: [{ scenario: set.nominal, cost: cost(set.nominal) }], threshold: Infinity };
    return use({ context, set, cost, query });
  });
}

/** A random LP recourse with equalities, two-sided rows and ξ on the plan. Each row can be missed by up to `room`, at a price. */
export function randomRecourse(seed, names, set, room = 50) {
  const random = new Random(seed);
  const whole = (low, high) => low + random.below(high - low + 1);
  const some = (count, term) =>
    indices(count)
      .filter(() => random.uniform() < 0.4)
      .map(term);
  const recourse = Object.fromEntries(indices(6).map((j) => [`y[${j}]`, { min: -whole(0, 2), max: whole(0, 4) }]));
  const costs = [...indices(6).map((j) => `${whole(-2, 5)}*y[${j}]`), ...some(names, (k) => `${whole(-1, 1)}*u[${k}]`)];
  const constraints = indices(5).map((i) => {
    for (const side of ["over", "under"])
      recourse[`${side}[${i}]`] = room < Infinity ? { min: 0, max: room } : { min: 0 };
    costs.push(`${whole(3, 12)}*over[${i}] + ${whole(3, 12)}*under[${i}]`);
    const shifts = some(names, (k) => `${whole(-3, 3)}*u[${k}]${whole(0, 3) ? "" : "*x"}`);
    const body = [...some(6, (j) => `${whole(-2, 2)}*y[${j}]`), ...shifts, `under[${i}] - over[${i}]`].join(" + ");
    return [`${body} == x - 1`, `${body} <= 0`, `-1 <= ${body} <= x`][whole(0, 2)];
  });
  const uncertain = indices(names).map((k) => `u[${k}]`);
  return { firstStage: { x: {} }, uncertain, recourse, minimize: `100*x + ${costs.join(" + ")}`, constraints, set };
}
