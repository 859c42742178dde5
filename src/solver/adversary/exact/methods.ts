// The proof methods. Those that apply race one another, down to the first that is enough by itself.

import type { SearchContext } from "../types";
import { cellTree } from "./cell-tree";
import { obstacleToConvexity } from "./conditions";
import { cuttingPlanes } from "./cutting-planes";
import { enumeration, vertexEnumeration } from "./enumeration";
import { affineRule } from "./linear/affine-rule";
import { dualMilp } from "./linear/dual-milp";
import { stretchedSearch } from "./linear/stretched-search";
import { type ProofMethod, type ProofPlan, type Subject, subjectOf } from "./method";
import { outerApproximation } from "./outer-approximation";
import { partByPart, relaxation } from "./parts";
import { spatialBranchAndBound } from "./spatial";
import { supportFunction } from "./support";
import { vertexTree } from "./vertex-tree";
import { wholeTree } from "./whole-tree";

/** The most general comes last, and says why a problem has no proof. */
const PROOF_METHODS: ProofMethod[] = [
  enumeration,
  supportFunction,
  cuttingPlanes,
  vertexEnumeration,
  vertexTree,
  affineRule,
  dualMilp,
  stretchedSearch,
  cellTree,
  outerApproximation,
  relaxation(planFor),
  wholeTree,
  partByPart(planFor),
  spatialBranchAndBound,
];

export type { ProofPlan };

/** The methods that the problem's structure admits, or why there are none. */
export function planProof(context: SearchContext): ProofPlan | string {
  return planFor(subjectOf(context));
}

/** Whether the plan would be spatial branch and bound alone. The methods for a convex cost can be slow to prepare. */
export function hasOnlySpatialProof(subject: Subject): boolean {
  const plan = !subject.geometry.parts && obstacleToConvexity(subject) ? planFor(subject) : "";
  return typeof plan !== "string" && plan.provers[0].method === spatialBranchAndBound;
}

function planFor(subject: Subject): ProofPlan | string {
  const provers: ProofPlan["provers"] = [];
  let obstacle = "";
  for (const method of PROOF_METHODS) {
    const hasCompleteProver = provers.some(({ isPartial, isLastResort }) => !isPartial && !isLastResort);
    const prover = method.prepare({ ...subject, hasCompleteProver });
    if (typeof prover === "string") obstacle = prover;
    else provers.push({ ...prover, method });
    if (provers.at(-1)?.isEnough) break;
  }
  if (provers.length === 0) return obstacle;
  const staticRows = provers.every(({ isExhaustive }) => isExhaustive) ? [] : subject.structure.staticRows;
  return { provers, staticRows, obstacle: provers.every(({ isPartial }) => isPartial) ? obstacle : undefined };
}
