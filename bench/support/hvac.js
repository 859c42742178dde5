// The HVAC example, and each way to solve it.

import { readFileSync } from "node:fs";
import { IterationLog } from "../../src/api/iterations";
import { solveJob } from "../../src/api/job";
import { resultOf } from "../../src/api/result";
import { solverOf } from "../../src/api/solver";
import { nodeHost } from "../../src/apps/hosts/node/host";
import { bindParameters } from "../../src/model/problem/bind";
import { compileProblem } from "../../src/model/problem/compile";
import { scaleInstance } from "../../src/model/problem/scale";
import { compileSet } from "../../src/model/sets/compile";
import { Engine } from "../../src/numerics/engine";
import { createContext } from "../../src/solver/context";
import { createRecourse } from "../../src/solver/recourse/recourse";
import { trueWorstCost } from "../../test/learning/reference.js";
import { median } from "./statistics.js";

const read = (path) => JSON.parse(readFileSync(`test/cases/${path}`, "utf8"));
const VERIFIER_POINTS = 1500;

export const engine = await Engine.create(nodeHost);
export const solver = solverOf(engine);
export const hvac = read("hvac.json");
export const compiled = compileProblem(hvac);
export const model = solver.loadModel(readFileSync("examples/hvac.safetensors"));

export function casesOf(group) {
  const cases = read("cases.json").filter((entry) => entry.group === group);
  return cases.map((entry) => ({ ...entry, problem: hvac, set: read(entry.set), geometry: read(entry.set).type }));
}

/** A search context whose every recourse solve runs on HiGHS. */
export function contextOnHighs(workspace, definition, settings = {}) {
  const set = compileSet(definition, compiled.uncertain, workspace);
  const instance = scaleInstance(bindParameters(compiled), set);
  return {
    ...createContext(workspace, instance, set, settings),
    recourse: createRecourse(instance, workspace, { route: "highs" }),
  };
}

export const METHODS = {
  learned: (options) => solver.solve(hvac, { model, adversary: "learned", ...options }),
  gradient: (options) => solver.solve(hvac, { adversary: "gradient", ...options }),
  sampling: (options) => solver.solve(hvac, { adversary: "sampling", ...options }),
  extremes: (options) => solver.solve(hvac, { adversary: "extremes", ...options }),
  "sampling on HiGHS": ({ set, ...options }) =>
    engine.run(async (workspace) => {
      const job = { workspace, given: bindParameters(compiled), set: compileSet(set, compiled.uncertain, workspace) };
      const log = new IterationLog();
      const onHighs = ({ conditioned, context }) => {
        context.recourse = createRecourse(context.instance, workspace, { route: "highs" });
        return { onEntry: log.begin(conditioned) };
      };
      return resultOf(await solveJob(job, { adversary: "sampling", ...options }, onHighs), log, []);
    }),
  neur2ro: (options) => solver.solve(hvac, { model, adversary: "neur2ro", ...options }),
};

/** Solves a case, and has a search that uses no gradient and no model look for a worse scenario for the plan. */
export async function measure(method, entry, options = {}) {
  const started = performance.now();
  const result = await METHODS[method]({ set: entry.set, ...options });
  const milliseconds = performance.now() - started;
  const verified = Math.max(result.objective, await trueWorstCost(engine, entry, result.firstStage, VERIFIER_POINTS));
  const percent = (value, base) => (100 * (value - base)) / base;
  return {
    milliseconds,
    verified,
    scenarios: result.scenarios.length,
    gap: percent(verified, entry.objective),
    error: Math.abs(percent(result.objective, entry.objective)),
    understated: -percent(result.objective, verified),
  };
}

/** V8 needs some hundred solves to finish optimising both WebAssembly modules. */
export async function warmUp() {
  for (let seed = 0; seed < 60; seed++) for (const { set } of casesOf("paper")) await METHODS.learned({ set, seed });
  for (const { set } of casesOf("paper"))
    for (const method of ["gradient", "sampling on HiGHS"]) await METHODS[method]({ set });
}

/** Milliseconds that HiGHS itself takes for one recourse solve at the optimal plan, without loading or checking. */
export async function highsSolve(set, count = 300) {
  const { firstStage } = await METHODS.learned({ set });
  return engine.run(async (workspace) => {
    const times = [];
    const createLp = workspace.createLp.bind(workspace);
    workspace.createLp = () => {
      const lp = createLp();
      const solve = lp.solve.bind(lp);
      lp.solve = () => {
        const started = performance.now();
        const status = solve();
        times.push(performance.now() - started);
        return status;
      };
      return lp;
    };
    const { recourse, oracle, random, instance } = contextOnHighs(workspace, set);
    const plan = Float64Array.from(Object.values(firstStage), (value, j) => value / instance.columnScale[j]);
    const scenario = new Float64Array(oracle.set.dimension);
    for (let k = 0; k < count; k++) {
      oracle.sample(random, scenario);
      recourse.solve(plan, scenario);
    }
    return median(times);
  });
}
