import { sameVector } from "../../../numerics/vector";
import { supportByMilp } from "../cut/milp";
import { cutSteps, packCut } from "../cut/pack";
import type { Geometry, Polytope } from "../types";
import { centrePolytope } from "./centre";
import { packPolytope } from "./pack";

export function polytopeGeometry(set: Polytope): Geometry {
  const n = set.dimension;
  const conditions = { polytope: set, curves: [], whole: [] };
  // Only the kernel of cut sets has room for further variables.
  const isLifted = set.rows.some((row) => row.absolutes?.length);
  // With rows, the kernel walks over about n faces.
  const walk = set.rows.length > 0 ? n * (180 + 5 * n * set.rows.length) : 0;
  const projection = isLifted ? cutSteps(conditions) : 200 + 50 * n + walk;
  return {
    name: "a polytope",
    isConvex: true,
    hasExactSupport: true,
    points: sameVector(set.lower, set.upper) ? [set.nominal] : undefined,
    polytope: set,
    conditions,
    solveSupport: (direction, { workspace }) => supportByMilp(set, conditions, direction, workspace),
    steps: { project: projection, support: projection, sample: 4 * projection },
    size: n * set.rows.length,
    pack: () => (isLifted ? packCut(set, conditions, []) : packPolytope(set)),
    centredOn: (origin) => centrePolytope(set, origin),
  };
}
