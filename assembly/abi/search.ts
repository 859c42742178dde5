// One learned search in the user's units, on memory that the caller releases afterwards.

import { scaledInput } from "../../src/portable/features";
import { Doubles } from "../linalg/vectors";
import { Climbs, Field, Method } from "../search/climbs";
import { rank, rankedStart } from "../search/pool";
import { Search } from "../search/search";
import { setNominal, setSample } from "../sets";
import { padded } from "../tensor/matrix";
import { allFinite } from "./block";
import { Fault } from "./errors";
import { Model } from "./model";

/** A row of the answer is a scenario, its cost score and its margin score. */
export const SCORES = 2;
const SEED_STRIDE: u32 = 0x9e3779b9;

/** The constructors trap when memory runs out, so this is more than they need. */
export function roomToSearch(model: Model, starts: i32): u64 {
  const n = u64(model.uncertain);
  let widths = u64(model.element + model.embedding + 2 * model.contextSize + model.gates + model.ridges);
  for (let i = 0; i < model.layers; i++) widths += model.hidden(i);
  const perStart = 800 * n + 8 * widths + 256;
  return u64(starts + 16) * perStart + 8 * n * n + 4 * u64(model.surrogateWeights()) + 16384;
}

/** The first start is the set's nominal scenario, and the others are random members. */
export function beginClimbs(model: Model, set: usize, starts: i32, mix: f64, seed: u32): Climbs {
  const n = model.uncertain;
  const scaling = model.scenarioScaling;
  const climbs = Climbs.create(set, changetype<usize>(scaling), changetype<usize>(scaling.from(n)), padded(starts));
  for (let start = 0; start < starts; start++) {
    const point = changetype<usize>(climbs.point(start));
    if (start == 0) memory.copy(point, setNominal(set), usize(n) << 3);
    else setSample(set, seed * SEED_STRIDE + u32(start), point);
    climbs.mixes[start] = mix;
  }
  climbs.begin(starts, Method.Lstm, true, 0);
  return climbs;
}

/** The model's search for one context, in the user's units. */
export function searchAt(model: Model, climbs: Climbs, context: Doubles): Search {
  const search = Search.create(climbs, model, model.surrogate, model.optimizer);
  setContext(search, model, context);
  return search;
}

export function setContext(search: Search, model: Model, context: Doubles): void {
  const size = model.contextSize;
  for (let j = 0; j < size; j++) {
    const input = scaledInput(context[j], model.contextScaling[j], model.contextScaling[size + j]);
    search.surrogate.contextInputs.set(0, j, f32(input));
  }
}

/** Writes at most `rows` of the pool and returns their number, or writes nothing and returns a fault. */
export function writePool(climbs: Climbs, out: usize, rows: i32): i32 {
  if (!allFinite<f64>(climbs.best, climbs.count * (climbs.n + Field.Count))) return Fault.NotFinite;
  const count = min(rank(climbs), rows);
  const bytes = usize(climbs.n + SCORES) << 3;
  for (let i = 0; i < count; i++) {
    memory.copy(out + usize(i) * bytes, changetype<usize>(climbs.record(climbs.best, rankedStart(climbs, i))), bytes);
  }
  return count;
}
