import type { Certified } from "../solver/attempts";
import type { Outcome } from "../solver/solve";
import type { Strategy } from "../solver/strategy";
import type { IterationLog } from "./iterations";
import type { Result } from "./schema";
import { bindingOf, figuresOf } from "./solution";
import { Units } from "./units";
import { caveatWarnings, endingWarnings } from "./warnings";

export interface Answer extends Certified {
  outcome: Pick<Outcome, "scenarios" | "stoppedBy"> & { strategy: Pick<Strategy, "name" | "backend" | "gaveUp"> };
}

export function resultOf(attempt: Answer, log: IterationLog, warnings: string[]): Result {
  const { context, outcome, certificate } = attempt;
  const { strategy } = outcome;
  const { status, solution, upper } = certificate;
  const units = new Units(context.instance);
  const { objective, recourse, ...bounds } = figuresOf(attempt);
  return {
    status,
    sense: units.sense,
    objective,
    ...bounds,
    ...(solution?.caveat && { caveat: solution.caveat }),
    firstStage: solution && units.plan(solution.plan),
    ...(solution && units.rules(solution.plan)),
    worstCase: solution && units.scenario(solution.worst.scenario),
    recourse,
    binding: bindingOf(attempt),
    scenarios: outcome.scenarios.map((scenario) => units.scenario(scenario)),
    adversary: strategy.name,
    proof: upper < Infinity ? (solution?.proof ?? null) : null,
    backend: strategy.backend,
    iterations: log.within({ status, ...bounds }),
    warnings: [
      ...warnings,
      ...(status === "optimal" ? [] : endingWarnings(outcome, certificate.fault)),
      ...caveatWarnings(solution),
    ],
    seconds: context.workspace.budget.seconds,
  };
}
