import { createSolver, InputError, type Problem, ProblemBuilder, type Result, range, sum } from "l2o-ccg";
import { fitSet } from "l2o-ccg/fit";
import { importModel } from "l2o-ccg/import";
import { packSet } from "l2o-ccg/pack";
import { renderReport } from "l2o-ccg/report";
import { train } from "l2o-ccg/train";

const builder = new ProblemBuilder();
const make = builder.firstStage("make", [range(3)], { min: 0 });
const problem: Problem = builder.minimize(sum(range(3), (i) => make(i))).build();
const solver = await createSolver();
const result: Result = await solver.solve(problem, { set: fitSet("", { type: "box" }).set, adversary: "exact" });

export const objective: number | null = result.objective;
export const page: string = await renderReport(problem, result);
export const imported: Problem = (await importModel({ model: "", aux: "", par: "", unc: "" })).problem;
export const model: Uint8Array = await train(problem, { onProgress: ({ done }) => done.toFixed() });
export const packed: Uint8Array = await packSet({ type: "box", radius: 1 }, ["a"]);
export const place: readonly (string | number)[] = new InputError([], "").path;

// These would pass if the types had decayed to `any`.
// @ts-expect-error: there is no such adversary
await solver.solve(problem, { adversary: "psychic" });
// @ts-expect-error: a status is a string
export const status: number = result.status;
// @ts-expect-error: a set has a type
await solver.solve({ uncertain: [], set: { radius: 1 } });
// @ts-expect-error: only the entries can be imported
await import("l2o-ccg/dist/types/api/schema.js");
