import type { Solver } from "../../api/types";
import { createWorkerdSolver } from "./solver";

export * from "../library";

export function createSolver(): Promise<Solver> {
  return createWorkerdSolver();
}
