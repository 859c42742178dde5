import { clamp, Doubles } from "../../linalg/vectors";
import { useFrame } from "../frame";
import { hasRoom, LoadedSet, SetError } from "../set";
import { Box, newBox, projectOnBox, supportOfBox } from "./box";
import { sampleBox } from "./box-sample";
import { newPolyhedron, POOL, Polyhedron, projectOnPolyhedron, supportOfPolyhedron } from "./polyhedron";
import { samplePolyhedron } from "./polyhedron-sample";

/** The bits of `extra`. */
const BUDGET = 1;
const WEIGHTS_BELOW = 2;
const KINKS = 4;

export function openPolytope(set: LoadedSet): i32 {
  const n = set.n;
  const data = set.data;
  if (set.extra > 7) return SetError.Contents;
  const flags = i32(set.extra);
  const weights = flags & WEIGHTS_BELOW ? 2 * n : n;
  if (set.length != 1 + weights + set.count * f64(2 + (flags & KINKS ? 2 * n : n))) return SetError.Size;
  if (!hasRoom(3 * set.length + f64(n) * (set.count > 0 ? POOL + 16 : 3))) return SetError.Memory;
  if (data[0] < 0) return SetError.Contents;
  for (let j = 0; j < n; j++) if (clamp(0, set.low[j], set.high[j]) != 0) return SetError.Contents;
  for (let j = 0; j < weights; j++) if (!(data[1 + j] > 0)) return SetError.Contents;
  const box = newBox(
    n,
    set.low,
    set.high,
    data.from(1),
    data.from(1 + weights - n),
    flags & BUDGET ? data[0] : Infinity,
  );
  useFrame(set);
  if (set.count == 0) useBox(set, box);
  else usePolyhedron(set, newPolyhedron(box, i32(set.count), (flags & KINKS) != 0, data.from(1 + weights), set.member));
  return 0;
}

function useBox(set: LoadedSet, box: Box): void {
  set.state = changetype<usize>(box);
  set.projectInFrame = (set: LoadedSet, jacobian: Doubles | null): void =>
    projectOnBox(changetype<Box>(set.state), set.input, set.step, set.output, jacobian);
  set.supportInFrame = (set: LoadedSet): bool => {
    supportOfBox(changetype<Box>(set.state), set.input, set.output);
    return true;
  };
  set.sampleInFrame = (set: LoadedSet): void => sampleBox(changetype<Box>(set.state), set.output);
}

function usePolyhedron(set: LoadedSet, polyhedron: Polyhedron): void {
  set.state = changetype<usize>(polyhedron);
  set.projectInFrame = (set: LoadedSet, jacobian: Doubles | null): void =>
    projectOnPolyhedron(changetype<Polyhedron>(set.state), set.input, set.step, set.output, jacobian);
  set.supportInFrame = (set: LoadedSet): bool =>
    supportOfPolyhedron(changetype<Polyhedron>(set.state), set.input, set.output);
  set.sampleInFrame = (set: LoadedSet, seed: u32): void =>
    samplePolyhedron(changetype<Polyhedron>(set.state), seed, set.step, set.output);
}
