import type { Entry } from "../solver/bounds";
import type { Conditioned } from "../solver/conditioning";
import type { Iteration, Result } from "./schema";
import { Units } from "./units";

/** The iterations of a solve, over all its attempts. */
export class IterationLog {
  private readonly iterations: Iteration[] = [];

  constructor(private readonly listener?: (iteration: Iteration) => void) {}

  /** Takes the entries of one attempt. With its big-Ms restricted, its lower bounds are not yet proven. */
  begin({ instance, unrestricted }: Pick<Conditioned, "instance" | "unrestricted">): (entry: Entry) => void {
    const units = new Units(instance);
    return ({ lower, upper, candidate: { worst }, adversary, seconds }) => {
      const iteration = {
        iteration: this.iterations.length + 1,
        ...units.bounds(unrestricted ? -Infinity : lower, upper),
        objective: units.cost(worst.cost),
        scenario: units.scenario(worst.scenario),
        adversary,
        seconds,
      };
      this.iterations.push(iteration);
      this.listener?.({ ...iteration });
    };
  }

  /** No iteration claims more than the certified bounds. One that has none takes them at the end. */
  within({ lowerBound, upperBound, status }: Pick<Result, "lowerBound" | "upperBound" | "status">): Iteration[] {
    const hasOptimum = status !== "infeasible" && status !== "unbounded";
    const weaker = (own: number | null, certified: number | null, pick: typeof Math.min): number | null =>
      own === null || certified === null ? (hasOptimum ? null : own) : pick(own, certified);
    return this.iterations.map((iteration, k, { length }) => ({
      ...iteration,
      lowerBound: weaker(iteration.lowerBound ?? (k === length - 1 ? lowerBound : null), lowerBound, Math.min),
      upperBound: weaker(iteration.upperBound ?? (k === length - 1 ? upperBound : null), upperBound, Math.max),
    }));
  }
}

/** A solve that runs again counts its iterations from 1 again. */
export function onlyNew(report: (iteration: Iteration) => void): (iteration: Iteration) => void {
  let last = 0;
  return (iteration) => {
    if (iteration.iteration <= last) return;
    last = iteration.iteration;
    report(iteration);
  };
}
