// The second stage, as src/solver/recourse/ calls it.
import { Doubles, Ints } from "../linalg/vectors";
import { kernelOf } from "./describe";
import { Evaluator } from "./evaluator";
import { addHessian } from "./hessian";
import { Kernel } from "./kernel";
import { ReducedQp } from "./reduced-qp";
import { Structure } from "./structure";

export { isComplete as recourseIsComplete } from "./complete";
export { structureOf as recourseStructure } from "./elimination";

export function recourseSuitsKernel(structure: Structure): bool {
  return structure.suitsKernel;
}

export function recourseExposed(structure: Structure): Ints {
  return structure.isExposed;
}

export function recoursePivots(structure: Structure): Ints {
  return structure.isPivot;
}

export function recourseKernel(structure: Structure): Kernel {
  return kernelOf(structure, structure.isExposed);
}

export function recourseEvaluator(structure: Structure, kernel: Kernel | null): Evaluator {
  return Evaluator.create(structure, kernel);
}

export function recourseHessian(kernel: Kernel, out: Doubles): void {
  addHessian(kernel.quadraticCost as ReducedQp, kernel.rowDual, 1, out);
}
