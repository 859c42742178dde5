/** The stated limits on input. Whatever is past one is refused before it costs time or memory. */
export const LIMITS = {
  /** Bytes of a JSON file. */
  jsonBytes: 64 << 20,
  /** Bytes of any other file: observations, LP and MPS models, trained models. */
  fileBytes: 256 << 20,
  /** Objects and arrays inside one another. */
  jsonDepth: 32,
  variables: 200_000,
  constraints: 200_000,
  uncertain: 10_000,
  parameters: 100_000,
  nameLength: 256,
  /** Brackets and exponents inside one another. */
  nesting: 200,
  /** Names and numbers written in a problem's expressions, plus the terms that multiplying out adds. */
  terms: 2_000_000,
  /** The terms that any one product or power may give. */
  expansion: 500_000,
  /** Of a coefficient, as a polynomial in the uncertain names. */
  degree: 32,
  /** Variables that the objective's products tie into one dense block. */
  denseBlock: 2_000,
  /** Rows times uncertain names of a polyhedron. */
  setEntries: 10_000_000,
} as const;

export { INFINITE } from "../../portable/numbers";

/** HiGHS takes no constraint coefficient of this size or more. */
export const LARGEST_COEFFICIENT = 1e15;

/** A count as it appears in a message: 200,000. */
export const formatCount = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");
