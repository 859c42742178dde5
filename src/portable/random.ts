// Seeded random numbers (sfc32): the same sequence on every host. A stream's state is four 32-bit words.

export function startStream(state: Ints, seed: i32, stream: i32): void {
  state[0] = seed;
  state[1] = 0x9e3779b9;
  state[2] = stream;
  state[3] = 1;
  for (let i: i32 = 0; i < 15; i++) nextWord(state);
}

export function nextWord(state: Ints): i32 {
  const word = (state[0] + state[1] + state[3]) | 0;
  state[3] = state[3] + 1;
  state[0] = state[1] ^ (state[1] >>> 9);
  state[1] = state[2] + (state[2] << 3);
  state[2] = ((state[2] << 21) | (state[2] >>> 11)) + word;
  return word;
}

/** Strictly between 0 and 1. */
export function nextUniform(state: Ints): number {
  const word: number = nextWord(state);
  return ((word < 0 ? word + 4294967296 : word) + 0.5) / 4294967296;
}

export function nextNormal(state: Ints): number {
  const radius = Math.sqrt(-2 * Math.log(nextUniform(state)));
  return radius * Math.cos(2 * Math.PI * nextUniform(state));
}
