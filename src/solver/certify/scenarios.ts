import { rowSlope } from "../../model/problem/structure";
import type { SearchContext } from "../adversary/types";
import { shapeOf } from "../recourse/shape";

/** For each side of an uncertain row, the member at which it is tightest while the columns `z` stay as they are. */
export function* tightestMembers(
  { instance, oracle }: SearchContext,
  z: Float64Array,
  row: number,
): Generator<Float64Array> {
  if (!shapeOf(instance.problem).rowVaries[row]) return;
  const slope = rowSlope(instance, row, z);
  for (const sign of [1, -1]) {
    if (!Number.isFinite((sign > 0 ? instance.rowUpper : instance.rowLower)[row])) continue;
    const member = slope.map((value) => sign * value);
    oracle.support(member, member);
    yield member;
  }
}
