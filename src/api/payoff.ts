// Whether a model pays: the same held-out states, solved with it and without.
import type { LoadedModel } from "../learning/model";
import { InputError, NumericalError } from "../numerics/errors";
import { Random } from "../numerics/random";
import type { Payoff } from "../training/options";
import { mean, standardError } from "../training/statistics";
import type { Result } from "./schema";
import type { Solver } from "./types";

const STATES = { least: 4, most: 40 };
/** Shares of the training's time: for all the timing, and for a single solve. */
const TIMING_SHARE = 0.1;
const SOLVE_SHARE = 0.05;
const LEAST_TIME_LIMIT = 10;
const SAME_ANSWER = 1e-3;
/** In standard errors of the mean saving. */
const CLEAR = 2;
const NEGLIGIBLE_COST = 1e-3;
/** Training draws from no such stream. */
const STREAM = 99;

type Pair = [withModel: Result, without: Result];

export async function measurePayoff(
  solver: Solver,
  model: LoadedModel,
  trainingSeconds: number,
  signal?: AbortSignal,
): Promise<Payoff> {
  const random = new Random(0, STREAM);
  const timeLimit = Math.max(LEAST_TIME_LIMIT, SOLVE_SHARE * trainingSeconds);
  const deadline = performance.now() + 1000 * TIMING_SHARE * trainingSeconds;
  const pairs: Pair[] = [];
  for (let seed = 0; seed <= STATES.most && (seed <= STATES.least || performance.now() < deadline); seed++) {
    const values = model.compiled.parameters.map(({ name, min, max }) => [name, random.uniform(min, max)]);
    const options = { parameters: Object.fromEntries(values), seed, timeLimit, signal, proof: "off" as const };
    const pair = await solveBothWays(solver, model, options, seed % 2 === 1);
    signal?.throwIfAborted();
    // The first round also compiles the problem and warms up the code, so it counts only if it is all there will be.
    const isCutShort = pair?.some(({ status }) => status === "limit");
    if (pair && (seed > 0 || isCutShort)) pairs.push(pair);
    if (isCutShort && performance.now() > deadline) break;
  }
  return judge(pairs, trainingSeconds);
}

/** Null in a state where the problem is not valid. */
async function solveBothWays(
  solver: Solver,
  model: LoadedModel,
  options: Parameters<Solver["solve"]>[1],
  modelFirst: boolean,
): Promise<Pair | null> {
  const solve = (hasModel: boolean): Promise<Result> =>
    solver.solve(model.problem, { ...options, model: hasModel ? model : undefined });
  try {
    const [first, second] = [await solve(modelFirst), await solve(!modelFirst)];
    return modelFirst ? [first, second] : [second, first];
  } catch (error) {
    if (error instanceof InputError || error instanceof NumericalError) return null;
    throw error;
  }
}

export function judge(pairs: readonly Pair[], trainingSeconds: number): Payoff {
  const [secondsWithModel, secondsWithout] = [0, 1].map((k) => mean(pairs.map((pair) => pair[k].seconds)) || 0);
  const finished = pairs.filter((pair) => pair.every(({ status }) => status !== "limit"));
  const largestDifference = Math.max(0, ...finished.map(difference));
  const stopped = pairs.flat().filter(({ status }) => status === "limit").length;
  const saving = secondsWithout - secondsWithModel;
  // States differ in how long they take, and their ratios of times far less.
  const ratios = pairs.map(([withModel, without]) => Math.log(without.seconds / withModel.seconds));
  const gain = mean(ratios);
  const noise = CLEAR * standardError(ratios);

  let verdict: Payoff["verdict"] = saving > 0 || finished.length === 0 ? "unclear" : "does not pay";
  if (saving > 0 && gain > noise && pairs.every(([{ status }]) => status !== "limit")) verdict = "pays";
  if (largestDifference > SAME_ANSWER) verdict = "answers differ";
  const solvesToRepay = verdict === "pays" ? Math.ceil(trainingSeconds / saving) : null;
  return { states: pairs.length, secondsWithModel, secondsWithout, largestDifference, stopped, verdict, solvesToRepay };
}

/** 1 where only one of the two has a plan. */
function difference([{ objective: a }, { objective: b }]: Pair): number {
  if (typeof a !== "number" || typeof b !== "number") return Number(typeof a !== typeof b);
  return Math.abs(a - b) / Math.max(Math.abs(a), Math.abs(b), NEGLIGIBLE_COST);
}
