import { nextNormal, nextUniform, nextWord, startStream } from "../portable/random";

/** Seeded random numbers: the same sequence on every host. */
export class Random {
  /** The core can carry the stream on from this. */
  readonly state = new Int32Array(4);

  /** `stream` gives independent sequences from one seed. */
  constructor(seed: number, stream = 0) {
    startStream(this.state, seed, Math.floor(seed / 2 ** 32) ^ Math.imul(stream + 1, 0x85ebca6b));
  }

  uint32(): number {
    return nextWord(this.state) >>> 0;
  }

  uniform(low = 0, high = 1): number {
    return low + (high - low) * nextUniform(this.state);
  }

  /** A whole number from 0 to `count - 1`. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  normal(): number {
    return nextNormal(this.state);
  }
}
