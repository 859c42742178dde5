import type { SetOracle } from "../../model/sets/types";
import type { Core } from "../../numerics/core";
import { scaledInput } from "../../portable/features";
import { padded } from "../compute/tensor";
import type { Candidate, Scaling, SearchMethod, Start } from "./types";

/** The part of assembly/search/index.ts that keeps the climbs. */
interface ClimbExports {
  ccgCreateClimbs(set: number, center: number, scale: number, capacity: number): number;
  ccgUseSet(climbs: number, set: number): void;
  ccgBuffer(climbs: number, index: number): number;
  ccgBegin(climbs: number, count: number, method: number, retire: boolean, trace: number): void;
  ccgObserve(climbs: number): void;
  ccgAdvance(climbs: number, jacobians: number): number;
  ccgRank(climbs: number): number;
}

/** In the order of `ccgBuffer`. assembly/search/climbs.ts describes them. */
const BUFFERS = ["points", "mixes", "best", "order", "span", "seeds", "inputs", "normals", "heads", "moves"] as const;
const METHODS: readonly SearchMethod[] = ["lstm", "projected-gradient", "frank-wolfe"];

type Buffer = (typeof BUFFERS)[number];

export interface ClimbSettings {
  method: SearchMethod;
  retire: boolean;
  /** The address of room for every iterate's record, or 0. */
  trace: number;
}

/** The points of a batch of climbs, which stay in WebAssembly with the set's prox whichever device runs the networks. */
export class Climbs {
  readonly address: number;
  readonly dimension: number;
  /** A multiple of 4. */
  readonly capacity: number;
  private readonly exports: ClimbExports;

  constructor(
    readonly core: Core,
    oracle: SetOracle,
    { center, scale }: Scaling,
    capacity: number,
  ) {
    this.dimension = oracle.set.dimension;
    if (center.length !== this.dimension) throw new RangeError("the set and the surrogate differ in dimension");
    this.capacity = padded(Math.max(1, capacity));
    this.exports = core.exports<ClimbExports>();
    this.address = this.exports.ccgCreateClimbs(oracle.address, core.upload(center), core.upload(scale), this.capacity);
  }

  /** Later climbs are on this set, which has the same dimension. */
  use(oracle: SetOracle): void {
    this.exports.ccgUseSet(this.address, oracle.address);
  }

  /** A view that the next allocation may detach. */
  floats(buffer: Buffer, length: number): Float32Array {
    const first = this.addressOf(buffer) / 4;
    return this.core.f32.subarray(first, first + length);
  }

  begin(starts: readonly Start[], { method, retire, trace }: ClimbSettings): void {
    if (starts.length > this.capacity) throw new RangeError(`there is room for ${this.capacity} starts`);
    const points = this.addressOf("points") / 8;
    const mixes = this.addressOf("mixes") / 8;
    const memory = this.core.f64;
    for (const [i, { point, mix }] of starts.entries()) {
      memory.set(point, points + i * this.dimension);
      memory[mixes + i] = mix;
    }
    this.exports.ccgBegin(this.address, starts.length, METHODS.indexOf(method), retire, trace);
  }

  /** Notes the values in `heads`. */
  observe(): void {
    this.exports.ccgObserve(this.address);
  }

  /** Takes the steps in `moves` through the prox, and returns how many starts still climb. */
  advance(jacobians = 0): number {
    return this.exports.ccgAdvance(this.address, jacobians);
  }

  pool(): Candidate[] {
    const size = this.exports.ccgRank(this.address);
    const order = this.addressOf("order") / 4;
    const best = this.addressOf("best");
    return Array.from({ length: size }, (_, rank) => this.candidate(best, this.core.i32[order + rank]));
  }

  /** A record is a point, its cost, margin, value and mix. */
  get recordBytes(): number {
    return 8 * (this.dimension + 4);
  }

  candidate(records: number, index: number): Candidate {
    const memory = this.core.f64;
    const first = (records + index * this.recordBytes) / 8;
    const end = first + this.dimension;
    const point = memory.slice(first, end);
    return { point, cost: memory[end], margin: memory[end + 1], value: memory[end + 2], mix: memory[end + 3] };
  }

  private addressOf(buffer: Buffer): number {
    return this.exports.ccgBuffer(this.address, BUFFERS.indexOf(buffer));
  }
}

/** Writes a context as the surrogate sees it. */
export function scaleContext(context: Float64Array, { center, scale }: Scaling, out: Float32Array, at = 0): void {
  if (context.length !== center.length) throw new RangeError("the context and the surrogate differ in dimension");
  for (let j = 0; j < context.length; j++) out[at + j] = scaledInput(context[j], center[j], scale[j]);
}
