// The paper's adversary: climb on the surrogate from many starts, then let exact solves judge the end points.
import { type Backend, openDevice } from "../compute/open";
import { alignModel, modelWarnings } from "../learn/fit";
import type { LoadedModel } from "../learn/model";
import { createSearch, searchFlops } from "../learn/networks/search";
import type { SearchMethod, Start } from "../learn/networks/types";
import { polish, verify } from "./polish";
import type { Adversary, Finding, Query, SearchContext } from "./types";

export interface LearnedSettings {
  backend?: Backend;
  /** When false, end points are only verified, as in the paper. */
  polish?: boolean;
  optimizer?: SearchMethod;
  starts?: number;
  steps?: number;
}

const DEFAULT_STARTS = 16;
const DEFAULT_STEPS = 20;
const QUICK_STARTS = 4;
const COST = 0;
const MARGIN = 1;

export async function createLearnedAdversary(
  context: SearchContext,
  model: LoadedModel,
  settings: LearnedSettings = {},
): Promise<Adversary & { backend: "wasm" | "gpu" }> {
  const { workspace, instance, oracle, recourse, random } = context;
  const { starts = DEFAULT_STARTS, steps = DEFAULT_STEPS, optimizer: method = "lstm" } = settings;
  const aligned = alignModel(model, instance.problem);
  const device = await openDevice(workspace, settings.backend ?? "auto", starts * searchFlops(aligned.networks));
  workspace.defer(() => device.destroy());
  const search = createSearch(workspace, aligned.networks, oracle, { starts, device });
  const trusted = modelWarnings(model, instance, oracle.set).length === 0;

  function randomMember(): Float64Array {
    const point = new Float64Array(oracle.set.dimension);
    oracle.sample(random, point);
    return point;
  }

  async function endPoints(query: Query, mix: number, count: number): Promise<Float64Array[]> {
    const from = Array.from({ length: count }, (): Start => ({ point: randomMember(), mix }));
    const { pool } = await search.run({ context: aligned.context(instance, query.plan), starts: from, steps, method });
    return pool.map(({ point }) => point);
  }

  async function find(query: Query): Promise<Finding[]> {
    const costly = (await endPoints(query, COST, starts)).slice(0, 6);
    const risky = recourse.complete ? [] : (await endPoints(query, MARGIN, Math.min(starts, QUICK_STARTS))).slice(0, 3);
    if (settings.polish === false) return verify(context, query, [...costly, ...risky]);
    const extra = trusted ? [] : Array.from({ length: 32 }, randomMember);
    return polish(context, query, [...costly, ...extra], { climbs: trusted ? 4 : 16, risky });
  }

  return { backend: device.backend, search: async (query) => ({ findings: await find(query), bound: Infinity }) };
}
