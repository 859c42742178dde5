// No one proof method is always the fastest, so they share the work, their findings and their bounds.
import type { Incumbent } from "./incumbent";
import type { Attempt, Proof, ProofPlan } from "./method";
import { checkStaticRows } from "./support";

/** A method that expects to need this many times what all have had so far runs at a lower rate. */
const DISTANT = 20;
const DISTANT_RATE = 1 / 8;

interface Runner {
  proof: Proof | Attempt;
  name: string;
  forecast: number;
  spent: number;
  /** The runner with the lowest goes next. Infinity once it is out. */
  clock: number;
  needsBound: boolean;
}

/** Ends with true when a method has visited or pruned the whole set. Otherwise `incumbent.bound` is all there is. */
export function* race(incumbent: Incumbent, { provers, staticRows }: ProofPlan): Attempt {
  const { budget } = incumbent.context.workspace;
  const { allowance } = incumbent;
  const runners = provers.map(
    ({ prove, method, delay = 0, needsBound = false }): Runner => ({
      proof: prove(incumbent),
      name: method.name,
      forecast: 0,
      spent: 0,
      clock: delay,
      needsBound,
    }),
  );
  try {
    incumbent.turn = runners[0];
    yield* checkStaticRows(incumbent, staticRows);
    while (!incumbent.hasNoRecourse) {
      const ready = runners.filter(
        ({ clock, needsBound }) => clock < Infinity && (!needsBound || incumbent.bound < Infinity),
      );
      if (ready.length === 0) return false;
      const runner = ready.reduce((a, b) => (b.clock < a.clock ? b : a));
      const before = budget.work;
      incumbent.turn = runner;
      const { done, value } = runner.proof.next();
      if (incumbent.hasNoRecourse) incumbent.deepen();
      else if (done && value !== false) return true;
      else if (incumbent.bound < Infinity && incumbent.bound <= incumbent.cutoff) return false;
      const isDistant = runner.forecast > DISTANT * (budget.work - allowance.searchWork);
      runner.spent += budget.work - before;
      runner.clock += (budget.work - before) / (isDistant ? DISTANT_RATE : 1);
      if (done || allowance.isOutOfReach(runner.forecast, runner.spent, runners.length)) runner.clock = Infinity;
      yield;
    }
    return true;
  } finally {
    for (const { proof } of runners) (proof as Generator).return(undefined);
  }
}
