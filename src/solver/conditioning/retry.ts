// What the next attempt does differently, from where and how the last one failed.

import { roundedTo } from "../../model/problem/centre";
import type { Instance } from "../../model/problem/types";
import { userColumns, userCost } from "../../model/problem/units";
import { FAR_OFFSET, FEASIBILITY } from "../../numerics/tolerances";
import { concat } from "../../numerics/vector";
import type { Certificate } from "../certify/types";
import { type Care, type Conditioned, FIRST_REACH } from "./index";

/** In powers of two: how much finer each refinement makes the units. */
const REFINEMENT = 10;
/** After this many attempts, one is made in the user's own units. */
const LAST_RESORT = 5;

export function moreCare(
  last: Care,
  { instance, anchor }: Conditioned,
  { fault, solution }: Certificate,
  count: number,
  tolerance: number,
): Care {
  const { columnShift, columnScale, rowScale } = instance;
  const point = fault?.point ?? (solution ? userColumns(instance, concat(solution.plan, solution.y)) : undefined);
  const distance = point?.map((value, j) => Math.abs(value - columnShift[j]));
  const usersUnits = new Float64Array(columnScale.length + rowScale.length + 1);
  const care = {
    ...last,
    isCareful: true,
    shift: undefined,
    lift: 0,
    exponent: count === LAST_RESORT ? usersUnits : undefined,
  };

  const cost = solution ? Math.abs(userCost(instance, solution.worst.cost)) : 0;
  const isOutOfReach = distance?.some((value, j) => value > (FIRST_REACH / 4) * columnScale[j]);
  if (fault?.kind === "big-M" && (!fault.point || isOutOfReach || last.anchor)) {
    // The optimum lies further out than the big-Ms were allowed to reach, so the units must grow to it.
    const reaches = distance?.map((value, j) => Math.max(value, last.reaches?.[j] ?? 0)) ?? last.reaches;
    return {
      ...care,
      reaches,
      optimum: last.reaches ? cost : undefined,
      reach: (last.reach ?? FIRST_REACH) * FIRST_REACH,
    };
  }
  if (!point) {
    const guesses = [
      { anchor: anchor ?? undefined },
      { anchor: undefined, reaches: anchor?.map(Math.abs) },
      { exponent: usersUnits },
    ];
    return { ...care, ...(guesses[count - 1] ?? { reaches: undefined, reach: FIRST_REACH / 16 }) };
  }

  const optimum = fault?.allowedGap ? fault.allowedGap / tolerance : cost || undefined;
  const centred = { ...care, anchor: point, reaches: undefined, optimum };
  const hasOffset = !last.anchor && distance?.some((value) => value > FAR_OFFSET);
  return hasOffset || count % 3 === 0 || count === LAST_RESORT
    ? centred
    : { ...centred, ...refined(instance, point), optimum: undefined, lift: FEASIBILITY / tolerance };
}

/** Iterative refinement: the same problem about this point, in finer units. */
function refined(
  { problem, columnShift, columnScale, rowScale, costScale }: Instance,
  point: Float64Array,
): Pick<Care, "shift" | "exponent"> {
  const finer = (scale: number, j: number): number => (problem.integer[j] ? 0 : Math.log2(scale) - REFINEMENT);
  const objective = -Math.log2(costScale) + 2 * REFINEMENT;
  return {
    shift: point.map((value, j) =>
      problem.integer[j] ? columnShift[j] : roundedTo(value, columnScale[j] / 2 ** REFINEMENT),
    ),
    exponent: Float64Array.from([
      ...columnScale.map(finer),
      ...rowScale.map((scale) => Math.log2(scale) + REFINEMENT),
      objective,
    ]),
  };
}
