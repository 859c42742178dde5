// Between the user's numbers and those of a centred, scaled instance.
import { measuredFrom } from "../../numerics/accurate-sum";
import type { Instance } from "./types";

/** The user's values of the columns from `first` on. */
export const userColumns = ({ columnShift, columnScale }: Instance, z: Float64Array, first = 0): Float64Array =>
  z.map((value, j) => columnShift[first + j] + value * columnScale[first + j]);

export const instanceColumns = ({ columnShift, columnScale }: Instance, values: Float64Array): Float64Array =>
  values.map((value, j) => measuredFrom(value, columnShift[j]) / columnScale[j]);

/** One instance's columns in another's units. */
export const rescaledColumns = (z: Float64Array, from: Instance, to: Instance): Float64Array =>
  instanceColumns(to, userColumns(from, z));

export const userScenario = ({ origin }: Instance, scenario: Float64Array): Float64Array =>
  scenario.map((value, j) => origin[j] + value);

/** Minimised, as the instance's is. */
export const userCost = ({ costShift, costScale }: Instance, cost: number): number => costShift + costScale * cost;
