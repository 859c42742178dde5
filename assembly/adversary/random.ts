// The searches' random numbers: a stream that a host can hand in and take back.
import { nextNormal, nextUniform, nextWord, startStream } from "../../src/portable/random";
import { Ints } from "../linalg/vectors";

const state = changetype<Ints>(memory.data(16));

export function randomState(): Ints {
  return state;
}

export function seedStream(seed: i32): void {
  startStream(state, seed, 0x85ebca6b);
}

export function uint32(): u32 {
  return u32(nextWord(state));
}

export function uniform(): f64 {
  return nextUniform(state);
}

export function below(count: i32): i32 {
  return i32(uniform() * f64(count));
}

/** A place in a ranking of this length, the first most often. */
export function highRank(count: i32): i32 {
  const draw = uniform();
  return i32(f64(count) * (draw * draw));
}

export function normal(): f64 {
  return nextNormal(state);
}
