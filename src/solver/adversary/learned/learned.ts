// The paper's adversary: climb on the surrogate from many starts, then let exact solves judge the end points.
// assembly/adversary/learned.ts leads the search, and asks for the climbs, which may run on a GPU.

import { modelFor, modelWarnings } from "../../../learning/compatibility";
import { type Backend, openDevice } from "../../../learning/compute/open";
import type { LoadedModel } from "../../../learning/model";
import { createSearch, searchFlops } from "../../../learning/networks/search";
import type { SearchMethod } from "../../../learning/networks/types";
import { Searcher } from "../local/multistart";
import { readTable, unpriced, writeTable } from "../local/table";
import type { Adversary, Finding, Query, SearchContext, SearchWarmStart } from "../types";
import { tryPoints, verify } from "../verify";

export interface LearnedSettings {
  backend?: Backend;
  /** When false, end points are only verified, as in the paper. */
  polish?: boolean;
  optimizer?: SearchMethod;
  starts?: number;
  steps?: number;
  warmStart?: SearchWarmStart;
}

interface LearnedExports {
  searchLearned(networks: number, starts: number, isTrusted: boolean, isRecent: boolean): number;
}

/** The first fields of `LearnedSearch` in assembly/adversary/learned.ts. */
const FIELDS = { points: 0, head: 1, maxima: 2 };

export const DEFAULT_STARTS = 16;
export const DEFAULT_STEPS = 12;

export async function createLearnedAdversary(
  context: SearchContext,
  settings: LearnedSettings,
  model: LoadedModel,
): Promise<Adversary> {
  const { workspace, instance, oracle } = context;
  const { core } = workspace;
  const { starts = DEFAULT_STARTS, steps = DEFAULT_STEPS, optimizer: method = "lstm" } = settings;
  const aligned = modelFor(model, instance);
  const device = await openDevice(workspace, settings.backend ?? "auto", starts * searchFlops(aligned.networks));
  workspace.defer(() => device.destroy());
  const networks = createSearch(workspace, aligned.networks, oracle, { starts, device });

  const { warmStart = { maxima: [], isRecent: false } } = settings;
  const isTrusted = modelWarnings(model, instance, oracle.set).length === 0;
  const searcher = new Searcher(context);
  const search = core
    .exports<LearnedExports>()
    .searchLearned(networks.inCore.address, starts, isTrusted, warmStart.isRecent);
  const field = (name: keyof typeof FIELDS): number => core.i32[search / 4 + FIELDS[name]];
  writeTable(core, field("maxima"), warmStart.maxima.map(unpriced));

  async function climb(plan: Float64Array): Promise<void> {
    const from = readTable(core, field("points")).map(({ scenario }) => ({ point: scenario, mix: field("head") }));
    const { pool } = await networks.run({ context: aligned.context(instance, plan), starts: from, steps, method });
    const ends = pool.map(({ point, value }) => ({ scenario: point, cost: value }));
    writeTable(core, field("points"), ends);
  }

  async function find(query: Query): Promise<Finding[]> {
    const run = (job: "learned" | "propose costly" | "propose risky"): Promise<Finding[]> =>
      searcher.search(query, (multistart) => multistart.findings(job, search, () => climb(query.plan)));
    if (settings.polish === false) {
      const costly = scenariosOf(await run("propose costly"));
      const risky = context.recourse.complete ? [] : scenariosOf(await run("propose risky"));
      return verify(context, query, [...costly, ...risky]);
    }
    const { points } = oracle.geometry;
    if (points) return tryPoints(context, query, [...scenariosOf(await run("propose costly")), ...points]);
    networks.inCore.setContext(aligned.context(instance, query.plan));
    const findings = await run("learned");
    warmStart.maxima = scenariosOf(readTable(core, field("maxima")));
    return findings;
  }

  return {
    get backend() {
      return networks.backend;
    },
    search: async (query) => ({ findings: await find(query), bound: Infinity }),
  };
}

const scenariosOf = (findings: Finding[]): Float64Array[] => findings.map(({ scenario }) => scenario);
