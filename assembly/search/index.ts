// The learned worst-case search, as src/learning/networks/ calls it.
import { Climbs, Method } from "./climbs";
import { rank } from "./pool";
import { Search } from "./search";
import { advance } from "./stopping";
import { Shape } from "./surrogate";

/** `center` and `scale` are the surrogate's scaling of ξ. `capacity` is a multiple of 4. */
export function ccgCreateClimbs(set: usize, center: usize, scale: usize, capacity: i32): Climbs {
  return Climbs.create(set, center, scale, capacity);
}

export function ccgUseSet(climbs: Climbs, set: usize): void {
  climbs.use(set);
}

export function ccgBuffer(climbs: Climbs, index: i32): usize {
  if (index == 0) return climbs.points;
  if (index == 1) return changetype<usize>(climbs.mixes);
  if (index == 2) return climbs.best;
  if (index == 3) return climbs.order;
  if (index == 4) return climbs.span.data;
  if (index == 5) return climbs.seeds.data;
  if (index == 6) return climbs.inputs.data;
  if (index == 7) return climbs.normals.data;
  return index == 8 ? climbs.heads.data : climbs.moves.data;
}

export function ccgBegin(climbs: Climbs, count: i32, method: Method, retire: bool, trace: usize): void {
  climbs.begin(count, method, retire, trace);
}

export function ccgObserve(climbs: Climbs): void {
  climbs.observe();
}

export function ccgAdvance(climbs: Climbs, jacobians: usize): i32 {
  return advance(climbs, jacobians);
}

export function ccgRank(climbs: Climbs): i32 {
  return rank(climbs);
}

export function ccgCreateSearch(climbs: Climbs, shape: Shape, surrogate: usize, optimizer: usize): Search {
  return Search.create(climbs, shape, surrogate, optimizer);
}

/** Where the scaled context goes before a search. */
export function ccgContext(search: Search): usize {
  return search.surrogate.contextInputs.data;
}

export function ccgSearch(search: Search, steps: i32, stepSize: f32): i32 {
  return search.run(steps, stepSize);
}
