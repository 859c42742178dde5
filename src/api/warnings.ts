import type { Candidate } from "../solver/bounds";
import type { Fault } from "../solver/certify/types";
import type { Outcome } from "../solver/solve";
import type { Strategy } from "../solver/strategy";

const ADVICE = "Try a larger tolerance, or avoid numbers of very different size in one constraint.";

const STOPS: Record<NonNullable<Outcome["stoppedBy"]>, string> = {
  "time limit": "Stopped at the time limit.",
  "work limit": "Stopped at the work limit.",
  "iteration limit": "Stopped at the iteration limit.",
  abort: "Stopped on request.",
  "numerical limit": `Stopped because rounding keeps the bounds apart. ${ADVICE}`,
  "unproven ray":
    "The objective seems to have no limit, but this problem's structure allows no proof of that. Bound the variables.",
};

const CAVEATS: Record<NonNullable<Candidate["caveat"]>, string> = {
  unsearched: "No worst-case search of this plan finished. Its objective covers only the listed scenarios.",
  "borrowed bound": "The bounds hold for the optimum. This plan's own worst case is not proven to be within them.",
};

/** Why an answer says less than it might have. */
export function endingWarnings(
  { stoppedBy, strategy }: Pick<Outcome, "stoppedBy"> & { strategy: Pick<Strategy, "gaveUp"> & { isFull?: boolean } },
  fault?: Fault,
): string[] {
  if (fault && stoppedBy && stoppedBy !== "numerical limit")
    return [STOPS[stoppedBy], `Not certified: ${fault.message}.`];
  if (fault) return [`Not certified, because of rounding: ${fault.message}. ${ADVICE}`];
  if (stoppedBy) return [STOPS[stoppedBy]];
  if (!strategy.gaveUp) return [];
  if (strategy.isFull) return ["No proof method could close the gap."];
  return ["A proof seemed out of reach, and was given up. --proof full lets it run on."];
}

export const caveatWarnings = (plan: Candidate | null): string[] => (plan?.caveat ? [CAVEATS[plan.caveat]] : []);
