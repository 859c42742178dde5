// The multistart ascent of assembly/adversary, run as tasks.

import type { Geometry } from "../../../model/sets/types";
import type { Core, Field } from "../../../numerics/core";
import { type Request, runTask } from "../../../numerics/task";
import { Evaluator } from "../../recourse/evaluator";
import type { Finding, Query, SearchContext } from "../types";
import { readTable, unpriced, uploadTable } from "./table";

interface SearchExports {
  randomState(): number;
  searchContext(evaluator: number, set: number, traits: number, tolerance: number): number;
  searchMultistart(context: number, plan: number, known: number, threshold: number): number;
  searchIsRefuted(multistart: number): number;
  searchMaximum(multistart: number, k: number): number;
  searchStart(job: number, multistart: number, subject: number, least: number): number;
  searchFound(): number;
}

/** By `Job` in assembly/adversary/index.ts. */
const JOBS = [
  "gradient",
  "learned",
  "propose costly",
  "propose risky",
  "climb",
  "seek infeasible",
  "findings",
] as const;
type Job = (typeof JOBS)[number];

/** The `Traits` of assembly/adversary/context.ts. */
export function traitsOf({ isConvex, polytope, whole = [], steps }: Geometry): Field[] {
  const isCut = !!polytope && (polytope.budget < Infinity || polytope.rows.length > 0);
  return [
    ...[Number(isConvex), Number(!!polytope), Number(isCut), whole.length, new Int32Array(whole)],
    Float64Array.of(steps.project, steps.support, steps.sample),
  ];
}

/** A search context in the core. It lives as long as the workspace scope that it was created in. */
export class Searcher {
  readonly evaluator: Evaluator;
  readonly address: number;

  constructor(readonly context: SearchContext) {
    const { workspace, recourse, oracle, tolerance } = context;
    const { core } = workspace;
    this.evaluator = new Evaluator(recourse, workspace);
    const traits = core.record(traitsOf(oracle.geometry));
    this.address = core
      .exports<SearchExports>()
      .searchContext(this.evaluator.address, oracle.address, traits, tolerance);
  }

  /** Lends a multistart for one plan, and frees it afterwards. */
  async search<T>(query: Query, use: (multistart: Multistart) => Promise<T>): Promise<T> {
    const multistart = new Multistart(this, query);
    try {
      return await use(multistart);
    } finally {
      multistart.release();
    }
  }
}

/** One search for a plan's worst case: ascent on its cost, and on its margin for scenarios that leave no recourse. */
export class Multistart {
  private readonly core: Core;
  private readonly exports: SearchExports;
  private readonly n: number;
  private readonly address: number;
  /** Where its memory begins, or null once something that outlives it lies within; and where it last ended. */
  private bottom: number | null;
  private top: number;

  constructor(
    private readonly searcher: Searcher,
    { plan, known, threshold }: Query,
  ) {
    const { core } = searcher.context.workspace;
    this.core = core;
    this.exports = core.exports<SearchExports>();
    this.n = searcher.context.oracle.set.dimension;
    this.bottom = core.mark();
    const table = uploadTable(core, known, this.n);
    this.address = this.exports.searchMultistart(searcher.address, core.upload(plan), table, threshold);
    this.top = core.mark();
  }

  /** Whether a scenario with no recourse, or one that costs more than the threshold, is in hand. */
  isRefuted(): boolean {
    return this.exports.searchIsRefuted(this.address) !== 0;
  }

  /** The highest of the cost's local maxima so far. */
  maxima(most: number): { scenario: Float64Array; gradient: Float64Array }[] {
    const { core, n } = this;
    const addresses = Array.from({ length: most }, (_, k) => this.exports.searchMaximum(this.address, k));
    return addresses.filter(Boolean).map((at) => ({ scenario: core.read(at, n), gradient: core.read(at + 8 * n, n) }));
  }

  climbCost(start: Float64Array): Promise<void> {
    return this.perform("climb", this.upload([start]));
  }

  /** Looks for a scenario with no recourse from `starts`, then from `least` others, and then as the margins call for. */
  seekInfeasible(starts: readonly Float64Array[], least: number): Promise<void> {
    return this.perform("seek infeasible", this.upload(starts), least);
  }

  /** What a job finds, worst first. `subject` is the address of its search, and `climb` runs that search's networks. */
  async findings(job: Job = "findings", subject = 0, climb?: () => Promise<void>): Promise<Finding[]> {
    await this.perform(job, subject, 0, climb);
    return readTable(this.core, this.exports.searchFound());
  }

  release(): void {
    this.noteOthers();
    if (this.bottom !== null) this.core.release(this.bottom);
  }

  private noteOthers(): void {
    if (this.core.mark() !== this.top) this.bottom = null;
  }

  private upload(scenarios: readonly Float64Array[]): number {
    this.noteOthers();
    const table = uploadTable(this.core, scenarios.map(unpriced), this.n);
    this.top = this.core.mark();
    return table;
  }

  private async perform(job: Job, subject: number, least = 0, climb?: () => Promise<void>): Promise<void> {
    const { core, exports } = this;
    const { context, evaluator } = this.searcher;
    const stream = exports.randomState() / 4;
    const serve = async (request: Request): Promise<void> => {
      this.top = core.mark();
      try {
        if (request === "climb") await climb?.();
        else evaluator.serve(request);
      } finally {
        this.noteOthers();
      }
    };
    this.noteOthers();
    core.i32.set(context.random.state, stream);
    try {
      await runTask(
        context.workspace,
        () => exports.searchStart(JOBS.indexOf(job), this.address, subject, least),
        serve,
      );
    } finally {
      context.random.state.set(core.i32.subarray(stream, stream + 4));
      this.top = core.mark();
    }
  }
}
