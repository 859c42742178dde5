// What the library exports on every host, beside the functions that each host binds.
export type { Evaluation, Iteration, Result, Robustness } from "../api/schema";
export type { EvaluateOptions, Model, PreparedProblem, SolveOptions, Solver } from "../api/types";
export type { Problem, SetDefinition } from "../problem/schema";
export { InputError } from "../runtime/errors";
