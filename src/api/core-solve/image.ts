// A problem as the core has loaded it. The core's memory is freed after each job, so what the load left there is copied
// out, and put back at the same addresses for the next solve.

import { LRUCache } from "lru-cache";
import { alignModel } from "../../learning/compatibility";
import type { LoadedModel } from "../../learning/model";
import { modelBody } from "../../learning/networks/pack";
import type { ScaleMemo } from "../../model/problem/scale";
import type { Instance } from "../../model/problem/types";
import type { UncertaintySet } from "../../model/sets/types";
import type { Core } from "../../numerics/core";
import type { Workspace } from "../../numerics/engine";
import { condition } from "../../solver/conditioning";
import { bodyOf } from "../packing/body";

interface LoadExports {
  solveLoad(body: number, bytes: number, model: number): number;
}

interface Subject {
  given: Instance;
  set: UncertaintySet;
  model?: LoadedModel;
}

const ENTRIES = 64;
const BYTES = 4 << 20;

export class Image {
  private constructor(
    /** The `Problem` of assembly/ccg/problem.ts; negative if the core has declined it. */
    readonly address: number,
    /** At the parameters that it was loaded with. Only its units hold for others. */
    readonly instance: Instance,
    readonly model: LoadedModel | undefined,
    private readonly at: { weights: number; body: number },
    /** The model comes first. All its images share one copy. */
    private readonly weights: Uint8Array,
    private readonly bytes: Uint8Array,
  ) {}

  /** It is then in the job's core. The job's numbers must need nothing but scaling. */
  static load(workspace: Workspace, { given, set, model }: Subject, memo: ScaleMemo): Image {
    const { core } = workspace;
    const conditioned = condition(workspace, given, set, { memo });
    const { instance } = conditioned;
    const start = core.mark();
    const weights = model ? modelBody(alignModel(model, given.problem).networks) : new Uint8Array();
    core.upload(weights);
    const body = core.mark();
    const pieces = bodyOf(conditioned, model);
    const bytes = pieces.reduce((sum, piece) => sum + piece.length, 0);
    let at = core.allocate(bytes);
    for (const piece of pieces) {
      core.bytes.set(piece, at);
      at += piece.length;
    }
    const address = instance.costShift === 0 ? core.exports<LoadExports>().solveLoad(body, bytes, start) : -1;
    if (address < 0) core.release(start);
    return new Image(address, instance, model, { weights: start, body }, weights, core.bytes.slice(body, core.mark()));
  }

  get size(): number {
    return this.bytes.length + 40 * this.instance.coefficient.length + 1;
  }

  /** False if something else is in its place. */
  restore(core: Core): boolean {
    const { at } = this;
    if (core.mark() > at.weights) return false;
    core.allocate(at.body + this.bytes.length - core.mark());
    core.bytes.set(this.weights, at.weights);
    core.bytes.set(this.bytes, at.body);
    return true;
  }

  /** Takes over what a solve has changed: the warm start. */
  save(core: Core): void {
    this.bytes.set(core.bytes.subarray(this.at.body, this.at.body + this.bytes.length));
  }
}

/** The most recently used images, each by the scaling that it was loaded with. That is of one problem on one set. */
export class Images extends LRUCache<ScaleMemo, Image> {
  constructor() {
    super({ max: ENTRIES, maxSize: BYTES, sizeCalculation: (image) => image.size });
  }
}
