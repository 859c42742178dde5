import { declaredNames } from "../model/problem/describe";
import type { Instance } from "../model/problem/types";
import { userColumns, userCost, userScenario } from "../model/problem/units";
import { byName } from "./by-name";
import type { Result } from "./schema";

/** Turns a scaled, minimised instance's numbers into the user's. */
export class Units {
  constructor(private readonly instance: Instance) {}

  get sense(): "minimize" | "maximize" {
    return this.instance.problem.sense > 0 ? "minimize" : "maximize";
  }

  cost(value: number): number | null {
    return Number.isFinite(value) ? this.instance.problem.sense * userCost(this.instance, value) + 0 : null;
  }

  bounds(lower: number, upper: number): { lowerBound: number | null; upperBound: number | null } {
    const [lowerBound, upperBound] = (this.sense === "minimize" ? [lower, upper] : [upper, lower]).map((v) =>
      this.cost(v),
    );
    return { lowerBound, upperBound };
  }

  scenario(scenario: Float64Array): Record<string, number> {
    return byName(this.instance.problem.uncertain, userScenario(this.instance, scenario));
  }

  plan(plan: Float64Array): Record<string, number> {
    return this.columns(declaredNames(this.instance.problem).firstStage, plan, 0);
  }

  /** The field `rules`, if any variable follows one. */
  rules(plan: Float64Array): Pick<Result, "rules"> {
    const { lowering, uncertain } = this.instance.problem;
    if (!lowering?.rules.length) return {};
    const values = userColumns(this.instance, plan);
    const entries = lowering.rules.map(({ name, column, uncertain: seen }) => [
      name,
      byName(["constant", ...seen.map((j) => uncertain[j])], values.subarray(column)),
    ]);
    return { rules: Object.fromEntries(entries) };
  }

  response(y: Float64Array): Record<string, number> {
    const { firstStage, recourse } = this.instance.problem;
    return this.columns(recourse, y, firstStage.length);
  }

  private columns(names: string[], values: Float64Array, first: number): Record<string, number> {
    return byName(names, userColumns(this.instance, values, first));
  }
}
