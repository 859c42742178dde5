import type { Problem } from "../../problem/schema";
import type { TrainOptions } from "../../train/options";
import { train as trainOn } from "../../train/train";
import { sharedEngine } from "./engine";

export type { TrainOptions, TrainProgress } from "../../train/options";

/** Trains a model for a problem, and gives the bytes of its file. */
export async function train(problem: Problem, options?: TrainOptions): Promise<Uint8Array> {
  return trainOn(await sharedEngine(), problem, options);
}
