import { bindParameters } from "../../src/problem/bind";
import { compileProblem } from "../../src/problem/compile";
import { createRecourse } from "../../src/recourse/recourse";
import { Random } from "../../src/runtime/random";
import { compileSet } from "../../src/sets/compile";
import { loadSet } from "../../src/sets/oracle";

/**
 * A plan's worst cost by a search that shares nothing with the adversaries: it tries many extreme points and members,
 * and improves the best few by random steps, without gradients. Infinity if some scenario leaves no recourse.
 */
export function trueWorstCost(engine, { problem, set = problem.set, parameters }, firstStage, points = 150) {
  const compiled = compileProblem(problem);
  return engine.run((workspace) => {
    const oracle = loadSet(compileSet(set, compiled.uncertain, workspace), workspace);
    const recourse = createRecourse(bindParameters(compiled, parameters), workspace);
    const plan = Float64Array.from(compiled.firstStage, (name) => firstStage[name]);
    const random = new Random(99);
    const { lower, upper } = oracle.set;
    const widths = upper.map((high, j) => high - lower[j] || 1);
    const priced = (point) => ({ point, cost: recourse.solve(plan, point).value });
    const costliest = (a, b) => b.cost - a.cost || 0;

    const draw = (_, i) => {
      const point = new Float64Array(widths.length);
      if (i % 8 === 0) oracle.sample(random, point);
      else
        oracle.support(
          widths.map((width) => random.normal() / width),
          point,
        );
      return priced(point);
    };
    const improve = (start) => {
      let best = start;
      for (let step = 0, size = 0.3; step < points / 2; step++, size *= 0.03 ** (2 / points)) {
        const point = best.point.map(
          (value, j) => value + size * (widths[j] * random.normal() + 2 * (value - oracle.set.nominal[j])),
        );
        oracle.project(
          point,
          widths.map((width) => width ** 2),
          point,
        );
        best = [best, priced(point)].sort(costliest)[0];
      }
      return best;
    };
    const best = Array.from({ length: points }, draw).sort(costliest).slice(0, 3).map(improve).sort(costliest)[0];
    return compiled.sense * best.cost;
  });
}
