// Races the proof methods on another set than the job's own, against the job's cutoff.
import { analyse } from "../../../../model/problem/structure";
import { STEP_WORK } from "../../../../model/sets/limits";
import { loadSet } from "../../../../model/sets/oracle";
import { geometryOf } from "../../../../model/sets/registry";
import type { UncertaintySet } from "../../../../model/sets/types";
import type { Core } from "../../../../numerics/core";
import type { Recourse } from "../../../recourse/types";
import { Incumbent } from "../incumbent";
import type { ProofPlan, Subject } from "../method";
import { race } from "../race";
import { withFixedNames } from "./fix-names";

export type Planner = (subject: Subject) => ProofPlan | string;

export interface InnerBound {
  bound: number;
  /** The methods have no more to give. */
  isFinal: boolean;
}

export function subjectOn(set: UncertaintySet, { instance: given, structure, workspace }: Subject): Subject {
  const { uncertainMatrixRow, nonlinearRow, costDegree, uncertainRecourseRow, integerRecourse } = structure;
  const hasPlainRows = !(uncertainMatrixRow ?? nonlinearRow) && !(integerRecourse && uncertainRecourseRow);
  const hasPlainCost =
    costDegree.recourse + costDegree.quadratic === 0 && costDegree.constant < 2 && costDegree.plan < 2;
  const instance = hasPlainRows && hasPlainCost ? given : withFixedNames(given, set);
  workspace.budget.spend(STEP_WORK * (1e5 + 20 * instance.coefficient.length));
  const geometry = geometryOf(set);
  return { instance, structure: instance === given ? structure : analyse(instance), set, geometry, workspace };
}

/** After each step `isDone` sees how the race stands, and may end it. */
export function* boundOn(
  subject: Subject,
  planFor: Planner,
  outer: Incumbent,
  isDone: (inner: Incumbent) => boolean,
): Generator<void, InnerBound> {
  const { instance, set, workspace } = subject;
  const plan = planFor(subject);
  if (typeof plan === "string") return { bound: Infinity, isFinal: true };
  const memory = new Lease(workspace.core);
  const recourse = memory.watching(outer.context.recourse);
  const context = { ...outer.context, instance, recourse, oracle: loadSet(set, workspace) };
  const known = [{ scenario: set.nominal, cost: recourse.solve(outer.plan, set.nominal).value }];
  const query = { plan: outer.plan, known, threshold: Infinity, target: outer.cutoff };
  const inner = new Incumbent(context, query, outer.allowance.workLeft);
  const steps = race(inner, plan);
  let position = workspace.core.mark();
  try {
    while (!isDone(inner) && !inner.hasNoRecourse) {
      const { done, value } = steps.next();
      position = workspace.core.mark();
      if (done) {
        isDone(inner);
        return { bound: inner.verdict(value).bound, isFinal: true };
      }
      yield;
      memory.expect(position);
    }
    return { bound: inner.bound, isFinal: false };
  } finally {
    memory.expect(position);
    steps.return(false);
    memory.release();
  }
}

/** The core's memory is a stack. What one race took is given back, unless others took some of their own meanwhile. */
class Lease {
  private readonly start: number;
  private isAlone = true;

  constructor(private readonly core: Core) {
    this.start = core.mark();
  }

  expect(position: number): void {
    this.isAlone &&= this.core.mark() === position;
  }

  /** The job's recourse outlives the race, and may allocate on first use of a route. */
  watching(recourse: Recourse): Recourse {
    const watched = <T>(call: () => T): T => {
      const position = this.core.mark();
      try {
        return call();
      } finally {
        this.expect(position);
      }
    };
    return Object.create(recourse, {
      solve: { value: (...args: Parameters<Recourse["solve"]>) => watched(() => recourse.solve(...args)) },
      margin: { value: (...args: Parameters<Recourse["margin"]>) => watched(() => recourse.margin(...args)) },
    });
  }

  release(): void {
    if (this.isAlone) this.core.release(this.start);
  }
}
