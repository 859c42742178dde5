// Solves a packed problem through the public ABI of core.wasm, with no HiGHS and no parser.

import { InputError } from "../../numerics/errors";
import { byName } from "../by-name";
import type { PackedNames } from "./names";

export interface CoreOptions {
  /** In place of the packed values. */
  parameters?: Record<string, number>;
  /** Starts from the last solve. Default: false. */
  warm?: boolean;
  /** Counted work; a unit is about a millisecond of one core. Default: none. */
  workLimit?: number;
  /** How far to pursue a proof: up to 10,000 units of work, until the work limit, or not at all. Default: auto. */
  proof?: "auto" | "full" | "off";
  /** Relative gap at which to stop. Default: 1e-4. */
  tolerance?: number;
  seed?: number;
  /** Default: learned if a model was packed. */
  adversary?: "learned" | "gradient";
}

/** The fields mean what they do in the library's result. */
export interface CoreResult {
  status: "optimal" | "converged" | "infeasible" | "limit";
  sense: PackedNames["sense"];
  objective: number | null;
  lowerBound: number | null;
  upperBound: number | null;
  firstStage: Record<string, number> | null;
  recourse: Record<string, number> | null;
  worstCase: Record<string, number> | null;
  /** Why the status is `limit`. */
  stoppedBy: "work limit" | "iteration limit" | "undecided" | "uncertified" | null;
  iterations: number;
  work: number;
}

export interface CoreProblem {
  readonly names: PackedNames;
  /** The size of its WebAssembly memory, which grows only for a harder solve than any before. */
  readonly memoryBytes: number;
  /** It does not return until it has finished, so give it a `workLimit` where that matters. */
  solve(options?: CoreOptions): CoreResult;
}

interface Abi {
  memory: WebAssembly.Memory;
  l2o_alloc(bytes: number): number;
  l2o_load_problem(block: number, bytes: number): number;
  l2o_solve(problem: number, ...arraysAndCounts: number[]): number;
}

const STATUSES = ["optimal", "converged", "infeasible", "limit"] as const;
const STOPS = [null, "work limit", "iteration limit", "undecided", "uncertified"] as const;
const PROOF_WORK = new Map([
  ["auto", 10_000],
  ["full", Infinity],
  ["off", 0],
]);
const OPTIONS = ["parameters", "warm", "workLimit", "proof", "tolerance", "seed", "adversary"];
const [SETTINGS, FIGURES] = [6, 6];
/** The names follow the block's header and their own length. */
const NAMES_AT = 24;

const FAULTS = new Map([
  [-1, "the packed problem is cut short, or has bytes after its end"],
  [-2, "this is not a packed problem; write one with the pack command or packProblem"],
  [-3, "the problem was packed by a later release"],
  [-4, "the packed problem is damaged"],
  [-5, "there is not enough memory"],
]);
const UNFIT_PARAMETERS = -10;

function checked(result: number): number {
  if (result === UNFIT_PARAMETERS) {
    const causes = "they divide by zero, spoil the objective's convexity, or are of another size than the packed ones";
    throw new InputError(["parameters"], `the packed problem cannot take these values: ${causes}`);
  }
  if (result < 0) throw new InputError([], FAULTS.get(result) ?? `core.wasm returned error ${result}`);
  return result;
}

/** @internal */
export async function loadProblemOn(
  module: WebAssembly.Module,
  packed: Uint8Array | ArrayBuffer,
): Promise<CoreProblem> {
  if (!(packed instanceof Uint8Array || packed instanceof ArrayBuffer)) {
    throw new InputError([], "expected the bytes of a packed problem");
  }
  const bytes = new Uint8Array(packed);
  const abi = (await WebAssembly.instantiate(module)).exports as unknown as Abi;
  const block = checked(abi.l2o_alloc(bytes.length));
  new Uint8Array(abi.memory.buffer).set(bytes, block);
  const handle = checked(abi.l2o_load_problem(block, bytes.length));
  const text = bytes.subarray(NAMES_AT, NAMES_AT + new DataView(bytes.buffer).getUint32(NAMES_AT - 8, true));
  const names: PackedNames = JSON.parse(new TextDecoder().decode(text));

  const { length } = names.parameters;
  const places = new Map(names.parameters.map(({ name }, k) => [name, k]));
  const outCount = FIGURES + names.firstStage.length + names.recourse.length + names.uncertain.length;
  const inputs = checked(abi.l2o_alloc(8 * (length + SETTINGS + outCount)));
  const out = inputs + 8 * (length + SETTINGS);
  return {
    names,
    get memoryBytes() {
      return abi.memory.buffer.byteLength;
    },
    solve(options = {}) {
      const numbers = [...parametersOf(names, places, options.parameters), ...settingsOf(options)];
      new Float64Array(abi.memory.buffer, inputs).set(numbers);
      const status = checked(abi.l2o_solve(handle, inputs, length, inputs + 8 * length, SETTINGS, out, outCount));
      return resultOf(names, STATUSES[status], new Float64Array(abi.memory.buffer, out, outCount));
    },
  };
}

function parametersOf(names: PackedNames, places: Map<string, number>, given: Record<string, number> = {}): number[] {
  const values = names.parameters.map(({ value }) => value);
  for (const [name, value] of Object.entries(given)) {
    const k = places.get(name.replace(/\s/g, "").normalize());
    const refuse = (reason: string): InputError => new InputError(["parameters", name], reason);
    if (k === undefined) throw refuse("the packed problem has no such parameter");
    if (!Number.isFinite(value)) throw refuse("expected a finite number");
    if (names.parameters[k].fixed && value !== values[k]) throw refuse("the set names it, so pack again to change it");
    values[k] = value;
  }
  return values;
}

function settingsOf(options: CoreOptions): number[] {
  const {
    warm = false,
    workLimit = Infinity,
    proof = "auto",
    tolerance = 1e-4,
    seed = 0,
    adversary = "learned",
  } = options;
  const require = (name: string, holds: boolean, reason: string): void => {
    if (!holds) throw new InputError([name], reason);
  };
  for (const name of Object.keys(options))
    require(name, OPTIONS.includes(name), `unknown option; there are ${OPTIONS.join(", ")}`);
  require("warm", typeof warm === "boolean", "expected true or false");
  require("workLimit", typeof workLimit === "number" && workLimit > 0, "expected a positive number");
  require("proof", PROOF_WORK.has(proof), 'expected "auto", "full" or "off"');
  require("tolerance", typeof tolerance === "number" &&
    tolerance >= 1e-9 &&
    tolerance <= 1, "expected a number from 1e-9 to 1");
  require("seed", seed === seed >>> 0, "expected a whole number from 0 to 4294967295");
  require("adversary", adversary === "learned" || adversary === "gradient", 'expected "learned" or "gradient"');
  return [Number(warm), workLimit, PROOF_WORK.get(proof) ?? 0, tolerance, seed, Number(adversary === "learned")];
}

function resultOf(names: PackedNames, status: CoreResult["status"], out: Float64Array): CoreResult {
  const [objective, lowerBound, upperBound] = [0, 1, 2].map((k) => (Number.isFinite(out[k]) ? out[k] : null));
  let end = FIGURES;
  const [firstStage, recourse, worstCase] = [names.firstStage, names.recourse, names.uncertain].map((list) => {
    end += list.length;
    return objective === null ? null : byName(list, out.subarray(end - list.length));
  });
  const ending = { stoppedBy: STOPS[out[3]], iterations: out[4], work: out[5] };
  return { status, sense: names.sense, objective, lowerBound, upperBound, firstStage, recourse, worstCase, ...ending };
}
