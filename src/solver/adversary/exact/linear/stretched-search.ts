// A search that runs beside the proofs and proves nothing. It refutes a plan far sooner than a MILP would.
import { stretchedStarts, suitsStretching } from "../../local/stretch";
import type { Incumbent } from "../incumbent";
import type { Attempt, ProofMethod } from "../method";
import { climbCost } from "./witnesses";

/** The search before the proof has made some of these starts already. */
const DELAY = 200;
const MOST_STARTS = 400;
/** After this much work at the proofs' rate, it runs this many times slower. */
const FIRST_WORK = 60;
const SLOWER = 6;

export const stretchedSearch: ProofMethod = {
  name: "stretched search",
  prepare: (subject) =>
    suitsStretching(subject) ? { prove: search, isPartial: true, delay: DELAY } : "the usual search is enough",
};

function* search(incumbent: Incumbent): Attempt {
  const { context, plan, worst } = incumbent;
  const { budget } = context.workspace;
  const starts = stretchedStarts(context, plan, worst.scenario);
  for (let count = 0, spent = 0; count < MOST_STARTS; count++, yield) {
    const before = budget.work;
    climbCost(incumbent, starts.next().value);
    spent += budget.work - before;
    if (spent > FIRST_WORK) incumbent.defer((SLOWER - 1) * (budget.work - before));
  }
  return false;
}
