// The proof of assembly/bound, loaded into a core.
import type { Instance } from "../../../../model/problem/types";
import { STEP_WORK } from "../../../../model/sets/limits";
import type { Conditions } from "../../../../model/sets/types";
import type { Core } from "../../../../numerics/core";
import { runShortTask } from "../../../../numerics/task";
import { KernelRoute } from "../../../recourse/kernel/route";
import { LoadedInstance } from "../../../recourse/loaded";
import { shapeOf } from "../../../recourse/shape";
import { Searcher } from "../../local/multistart";
import { readTable } from "../../local/table";
import type { Finding, SearchContext } from "../../types";
import type { Progress } from "./forecast";
import { uploadPieces } from "./pieces";

interface BoundExports {
  boundFits(structure: number): number;
  boundCreate(context: number, kernel: number, pieceCount: number, pieces: number): number;
  boundRestart(proof: number): void;
  boundStep(proof: number, worst: number, cutoff: number, operations: number): number;
}

/** By `Pause` and `State` in assembly/bound/tree.ts, and the first fields of `Proof` in proof.ts there. */
const PAUSES = ["ended", "out of work", "found", "needs integers"] as const;
const STATE = { cells: 1, open: 2, bound: 4, worst: 5, cutoff: 6, spent: 7, hasRecourse: 8 };
const FIELDS = { state: 0, point: 1, found: 2, pause: 3, plan: 4 };

/** How the tree stands whose state is at this address. */
export function progressAt({ f64 }: Core, state: number): Progress {
  const read = (name: keyof typeof STATE): number => f64[state / 8 + STATE[name]];
  const worst = read("worst");
  return {
    work: read("spent"),
    cells: read("cells"),
    open: read("open"),
    gap: read("bound") - worst,
    allowed: read("cutoff") - worst,
  };
}

export function fitsTree(instance: Instance, core: Core): boolean {
  const position = core.mark();
  const fits = core.exports<BoundExports>().boundFits(new LoadedInstance(instance, core).address) !== 0;
  core.release(position);
  return fits;
}

/** It lives as long as the workspace scope that it was created in. */
export class SpatialTree {
  private readonly core: Core;
  private readonly exports: BoundExports;
  private readonly searcher: Searcher;
  private readonly kernel: KernelRoute;
  private readonly address: number;

  constructor(
    private readonly context: SearchContext,
    conditions: Conditions,
  ) {
    const { recourse, workspace } = context;
    const { core } = workspace;
    this.core = core;
    this.exports = core.exports<BoundExports>();
    this.searcher = new Searcher(context);
    this.kernel = new KernelRoute(recourse.loaded, workspace);
    const pieces = uploadPieces(core, conditions);
    this.address = this.exports.boundCreate(
      this.searcher.address,
      this.kernel.address,
      pieces.length,
      core.upload(pieces),
    );
  }

  /** Proven, over the whole set. */
  get bound(): number {
    return this.core.f64[this.placeOf("bound")];
  }

  get progress(): Progress {
    return progressAt(this.core, this.field("state"));
  }

  /** Where the climbs of the last step ended. */
  get found(): Finding[] {
    return readTable(this.core, this.field("found"));
  }

  restart(plan: Float64Array): void {
    this.core.f64.set(plan, this.field("plan") / 8);
    this.exports.boundRestart(this.address);
  }

  /** A slice of about this much work. `worst` is the incumbent's cost; cells with a bound up to `cutoff` are closed. */
  step(worst: number, cutoff: number, work: number): (typeof PAUSES)[number] {
    const start = (): number => this.exports.boundStep(this.address, worst, cutoff, work / STEP_WORK);
    runShortTask(this.context.workspace, start, this.searcher.evaluator.serve);
    return PAUSES[this.field("pause")];
  }

  /** Holds the integers of the cell that waits for them at their optimum for its point, which need not be a member. */
  chooseIntegers(plan: Float64Array): Finding {
    const { instance, oracle, recourse, workspace } = this.context;
    const { integers } = shapeOf(instance.problem);
    const before = workspace.budget.work;
    const scenario = this.core.read(this.field("point"), oracle.set.dimension);
    const { value: cost, y } = recourse.solve(plan, scenario);
    const whole = Float64Array.from(integers, (j) => Math.round(y[j]));
    this.kernel.load(plan, scenario);
    this.kernel.setBounds(integers, whole, whole);
    this.core.f64[this.placeOf("hasRecourse")] = Number(cost < Infinity);
    this.core.f64[this.placeOf("spent")] += workspace.budget.work - before;
    return { scenario, cost };
  }

  private field(name: keyof typeof FIELDS): number {
    return this.core.i32[this.address / 4 + FIELDS[name]];
  }

  private placeOf(name: keyof typeof STATE): number {
    return this.field("state") / 8 + STATE[name];
  }
}
