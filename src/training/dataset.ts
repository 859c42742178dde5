import { Random } from "../numerics/random";
import { GROUP_SIZE } from "./label";
import type { ProgressMeter } from "./progress";
import type { Example, Shard, ShardResult, ShardRunner, Study } from "./shard";
import { drawState, type Path, type Situation, SituationSampler, statedState } from "./situations";

/** How much to solve, and the counted work that each stage should take. */
export interface DatasetSize {
  paths: number;
  groups: number;
  pathWork: number;
  groupWork: number;
}

// What the default sizes aim to spend on a small problem, and up to eight times as much on a large one.
// A unit is about a millisecond.
const PATH_WORK = 4000;
const GROUP_WORK = 20_000;
const SHARD_WORK = 250;
const DEFAULT_GROUPS = { min: 250, max: 5000 };
/** Each group is one context, so a context of many numbers calls for more of them. */
const WIDE_CONTEXT = { groupsPerNumber: 125, max: 7500 };
const MIN_PATHS = 4;
const PATHS_OF_ONE_STATE = 8;
const GROUPS_PER_PATH = 10;
const PILOT_GROUPS = 4;
const STREAMS = { states: 1, situations: 2, pilot: 3, paths: 1 << 20, groups: 1 << 21 };

/** Builds the dataset in two rounds: solves that show which plans matter, then exact labels about those plans. */
export class DatasetBuilder {
  private readonly paths: Path[] = [];

  constructor(
    private readonly study: Study,
    private readonly meter: ProgressMeter,
    private readonly signal?: AbortSignal,
  ) {}

  /** Solves the stated state and labels a few groups, to learn what each costs. */
  async measure(runner: ShardRunner, samples?: number): Promise<DatasetSize> {
    const { problem } = this.study;
    const stream = STREAMS.pilot;
    const path = await runner.run({ stream, states: [statedState(problem.parameters)], situations: [] }, this.signal);
    this.paths.push(...path.paths);
    const labels = await runner.run({ stream, states: [], situations: this.situations(PILOT_GROUPS) }, this.signal);

    const varying = problem.parameters.filter(({ min, max }) => max > min).length;
    const effort = Math.max(1, Math.min(8, (varying + problem.firstStage.length + problem.uncertain.length) / 14));
    const perGroup = labels.work / PILOT_GROUPS;
    const forContext = Math.min(WIDE_CONTEXT.max, WIDE_CONTEXT.groupsPerNumber * (varying + problem.firstStage.length));
    const most = Math.max(DEFAULT_GROUPS.max, forContext);
    const affordable = Math.min(most, Math.max(DEFAULT_GROUPS.min, (effort * GROUP_WORK) / perGroup));
    const groups = Math.ceil(samples === undefined ? affordable : samples / GROUP_SIZE);
    const wanted = Math.min(varying > 0 ? Infinity : PATHS_OF_ONE_STATE, groups / GROUPS_PER_PATH);
    const allowed = (effort * PATH_WORK * groups) / affordable / path.work;
    const paths = Math.ceil(Math.min(wanted, Math.max(MIN_PATHS, allowed)));
    return { paths, groups, pathWork: paths * path.work, groupWork: groups * perGroup };
  }

  async build(runner: ShardRunner, size: DatasetSize): Promise<Example[]> {
    const random = new Random(this.study.seed, STREAMS.states);
    const states = Array.from({ length: size.paths - 1 }, () => drawState(this.study.problem.parameters, random));
    const pathShards = split(states, size.pathWork).map(
      (part, i): Shard => ({ stream: STREAMS.paths + i, states: part, situations: [] }),
    );
    for (const { paths } of await this.runAll(runner, "plans", pathShards)) this.paths.push(...paths);

    const situations = this.situations(size.groups);
    const groupShards = split(situations, size.groupWork).map(
      (part, i): Shard => ({ stream: STREAMS.groups + i, states: [], situations: part }),
    );
    return (await this.runAll(runner, "samples", groupShards)).flatMap(({ examples }) => examples);
  }

  private situations(count: number): Situation[] {
    const { problem, seed } = this.study;
    const sampler = new SituationSampler(problem, this.paths);
    const random = new Random(seed, STREAMS.situations);
    return Array.from({ length: count }, (_, index) => sampler.draw(index, random));
  }

  private runAll(runner: ShardRunner, stage: "plans" | "samples", shards: Shard[]): Promise<ShardResult[]> {
    const countOf = (shard: Shard): number => shard.states.length + GROUP_SIZE * shard.situations.length;
    const total = shards.reduce((sum, shard) => sum + countOf(shard), 0);
    let done = 0;
    if (total > 0) this.meter.report(stage, done, total);
    const run = async (shard: Shard): Promise<ShardResult> => {
      const result = await runner.run(shard, this.signal);
      done += countOf(shard);
      this.meter.report(stage, done, total);
      return result;
    };
    return Promise.all(shards.map(run));
  }
}

function split<T>(items: T[], work: number): T[][] {
  const length = Math.max(1, Math.floor((items.length * SHARD_WORK) / Math.max(work, SHARD_WORK)));
  return Array.from({ length: Math.ceil(items.length / length) }, (_, i) => items.slice(i * length, (i + 1) * length));
}
