// What "l2o-ccg" exports on every host, beside the `createSolver` of each.
export type { Evaluation, Iteration, Result, Robustness } from "../../api/schema";
export type { EvaluateOptions, Model, PreparedProblem, SolveOptions, Solver } from "../../api/types";
export * from "../../builder";
export type { Problem, SetDefinition } from "../../problem/schema";
export { InputError } from "../../runtime/errors";
