import type { SetOracle } from "../../model/sets/types";
import type { Workspace } from "../../numerics/engine";
import { memoised } from "../../numerics/memoised";
import type { Device } from "../compute/device";
import { Climbs } from "./climbs";
import { CoreSearch, type Driver } from "./core-driver";
import { GpuSearch } from "./gpu-search";
import { OPTIMIZER_LAYOUT, surrogateFlops } from "./layout";
import type { Candidate, Networks, Search, SearchRequest, SearchResult } from "./types";

export interface SearchSettings {
  /** The most starts that one run may have. */
  starts: number;
  /** With a GPU, the networks run on it. Otherwise the whole search runs inside WebAssembly. */
  device?: Device;
}

const FLOPS_PER_WORK = 2e7;

/** The floating-point operations of one start's step. */
export const searchFlops = memoised(
  ({ surrogate: { shape } }: Networks) => surrogateFlops(shape) / 2 + 2 * OPTIMIZER_LAYOUT.size * shape.uncertain,
);

/** The same as counted work. */
export const searchWork = (networks: Networks): number => searchFlops(networks) / FLOPS_PER_WORK;

/** Allocates in the workspace, so make one for a whole solve. */
export function createSearch(
  workspace: Workspace,
  networks: Networks,
  oracle: SetOracle,
  settings: SearchSettings,
): Search {
  const climbs = new Climbs(workspace.core, oracle, networks.surrogate.uncertain, settings.starts);
  const inCore = new CoreSearch(networks, climbs);
  const gpu = settings.device?.backend === "gpu" ? new GpuSearch(settings.device, networks, climbs) : null;
  const work = searchWork(networks);
  return {
    inCore,
    get backend() {
      return gpu?.isInUse ? "gpu" : "wasm";
    },
    async run(request) {
      const runBy = (drive: Driver): Promise<SearchResult> => workspace.scope(() => search(climbs, drive, request));
      const result = (await gpu?.run(runBy, inCore.drive)) ?? (await runBy(inCore.drive));
      workspace.budget.spend(work * result.evaluations);
      return result;
    },
  };
}

async function search(climbs: Climbs, drive: Driver, request: SearchRequest): Promise<SearchResult> {
  const { context, starts, steps, method = "lstm", stepSize = 1, retire = true, record = false } = request;
  const trace = record ? climbs.core.allocate((steps + 1) * starts.length * climbs.recordBytes) : 0;
  climbs.begin(starts, { method, retire: retire && !record, trace });
  const evaluations = await drive({ context, count: starts.length, steps, method, stepSize });
  const trajectory = (start: number): Candidate[] =>
    Array.from({ length: steps + 1 }, (_, k) => climbs.candidate(trace, k * starts.length + start));
  const trajectories = record ? starts.map((_, i) => trajectory(i)) : undefined;
  return { pool: climbs.pool(), evaluations, trajectories };
}
