// The tolerances, with the forms that only the library needs.
import { INTEGRALITY, LP_FEASIBILITY, MASTER_SHARE, PROOF_SHARE } from "../portable/tolerances";

export * from "../portable/tolerances";

/** HiGHS's options for a program whose solutions the recourse solve must accept. */
export const TIGHT = {
  primal_feasibility_tolerance: LP_FEASIBILITY,
  dual_feasibility_tolerance: LP_FEASIBILITY,
  mip_feasibility_tolerance: INTEGRALITY,
};

export const GAP_SHARE = { master: MASTER_SHARE, proof: PROOF_SHARE };
