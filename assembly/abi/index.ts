// The public ABI of core.wasm: docs/wasm-abi.md. A negative result is a `Fault`, and no call traps.

import { Problem } from "../ccg/problem";
import { Doubles } from "../linalg/vectors";
import { hasRoom, mark, release, tryAllocate } from "../memory";
import { setDimension, setLoad, setProject } from "../sets";
import { allFinite, checkBlock, HEADER_BYTES, MODEL_MAGIC, PROBLEM_MAGIC, SET_MAGIC } from "./block";
import { Fault } from "./errors";
import { Model } from "./model";
import { readProblem } from "./problem";
import { isBuffer, Kind, lookUp, register, reset } from "./registry";
import { beginClimbs, roomToSearch, SCORES, searchAt, writePool } from "./search";
import { Figure, Setting, solveProblem, takeSettings } from "./solve";

const MOST_STARTS = 1024;
const MOST_STEPS = 1000;

export function l2o_version(): i32 {
  return 1;
}

export function l2o_alloc(bytes: i32): i32 {
  if (bytes < 0) return Fault.Size;
  const position = mark();
  const address = tryAllocate(bytes);
  if (address == 0) return Fault.Memory;
  const handle = register(Kind.Buffer, address, bytes, position);
  return handle < 0 ? handle : i32(address);
}

export function l2o_reset(): void {
  reset();
}

export function l2o_load_set(block: usize, bytes: i32): i32 {
  const fault = checkBlock(block, bytes, SET_MAGIC);
  if (fault < 0) return fault;
  const position = mark();
  const set = setLoad(block + HEADER_BYTES, bytes - HEADER_BYTES);
  return set < 0 ? set : register(Kind.Set, set, 0, position);
}

export function l2o_load_model(block: usize, bytes: i32): i32 {
  const fault = checkBlock(block, bytes, MODEL_MAGIC);
  if (fault < 0) return fault;
  if (!changetype<Model>(block + HEADER_BYTES).isSound(bytes - HEADER_BYTES)) return Fault.Corrupt;
  const position = mark();
  const model = tryAllocate(bytes - HEADER_BYTES);
  if (model == 0) return Fault.Memory;
  memory.copy(model, block + HEADER_BYTES, bytes - HEADER_BYTES);
  return register(Kind.Model, model, 0, position);
}

export function l2o_load_problem(block: usize, bytes: i32): i32 {
  const fault = checkBlock(block, bytes, PROBLEM_MAGIC);
  if (fault < 0) return fault;
  const position = mark();
  const body = tryAllocate(bytes - HEADER_BYTES);
  if (body == 0) return Fault.Memory;
  memory.copy(body, block + HEADER_BYTES, bytes - HEADER_BYTES);
  const problem = readProblem(body, bytes - HEADER_BYTES, 0);
  if (problem >= 0) return register(Kind.Problem, problem, 0, position);
  release(position);
  return problem;
}

export function l2o_dimension(handle: i32): i32 {
  const problem = lookUp(Kind.Problem, handle);
  if (problem != 0) return changetype<Problem>(problem).set.n;
  const set = lookUp(Kind.Set, handle);
  if (set != 0) return setDimension(set);
  const model = lookUp(Kind.Model, handle);
  return model == 0 ? Fault.Handle : changetype<Model>(model).uncertain;
}

export function l2o_context_size(modelHandle: i32): i32 {
  const model = lookUp(Kind.Model, modelHandle);
  return model == 0 ? Fault.Handle : changetype<Model>(model).contextSize;
}

function checkInput(address: usize, count: i32, expected: i32): i32 {
  if (count != expected) return Fault.Size;
  if (!isBuffer(address, u64(count) << 3)) return Fault.Pointer;
  return allFinite<f64>(address, count) ? 0 : Fault.NotFinite;
}

export function l2o_project(setHandle: i32, point: usize, count: i32): i32 {
  const set = lookUp(Kind.Set, setHandle);
  if (set == 0) return Fault.Handle;
  const fault = checkInput(point, count, setDimension(set));
  if (fault < 0) return fault;
  const position = mark();
  const metric = tryAllocate(u64(count) << 3);
  if (metric == 0) return Fault.Memory;
  for (let j = 0; j < count; j++) changetype<Doubles>(metric)[j] = 1;
  setProject(set, point, metric, point, 0);
  release(position);
  return 0;
}

export function l2o_search(
  modelHandle: i32,
  setHandle: i32,
  context: usize,
  contextCount: i32,
  head: i32,
  starts: i32,
  steps: i32,
  seed: u32,
  out: usize,
  outCount: i32,
): i32 {
  const address = lookUp(Kind.Model, modelHandle);
  const set = lookUp(Kind.Set, setHandle);
  if (address == 0 || set == 0) return Fault.Handle;
  const model = changetype<Model>(address);
  const rows = outCount / (model.uncertain + SCORES);
  if (setDimension(set) != model.uncertain || rows < 1) return Fault.Size;
  if (u32(head) > 1 || starts < 1 || starts > MOST_STARTS || steps < 0 || steps > MOST_STEPS) return Fault.Argument;
  const fault = checkInput(context, contextCount, model.contextSize);
  if (fault < 0) return fault;
  if (!isBuffer(out, u64(outCount) << 3)) return Fault.Pointer;
  if (!hasRoom(roomToSearch(model, starts))) return Fault.Memory;

  const position = mark();
  const climbs = beginClimbs(model, set, starts, head, seed);
  searchAt(model, climbs, changetype<Doubles>(context)).run(steps, 1);
  const count = writePool(climbs, out, rows);
  release(position);
  return count;
}

export function l2o_solve(
  handle: i32,
  parameters: usize,
  parameterCount: i32,
  settings: usize,
  settingCount: i32,
  out: usize,
  outCount: i32,
): i32 {
  const address = lookUp(Kind.Problem, handle);
  if (address == 0) return Fault.Handle;
  const problem = changetype<Problem>(address);
  if (u32(settingCount) > u32(Setting.Count) || outCount < Figure.Count) return Fault.Size;
  const fault = parameterCount == 0 ? 0 : checkInput(parameters, parameterCount, problem.formulas.parameterCount);
  if (fault < 0) return fault;
  if (!isBuffer(settings, u64(settingCount) << 3) || !isBuffer(out, u64(outCount) << 3)) return Fault.Pointer;
  if (!takeSettings(changetype<Doubles>(settings), settingCount)) return Fault.Argument;

  const position = mark();
  const values = parameterCount == 0 ? problem.parameters : changetype<Doubles>(parameters);
  const status = solveProblem(problem, values, changetype<Doubles>(out), outCount);
  release(position);
  return status;
}
