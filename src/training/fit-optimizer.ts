import { calibrateOptimizer } from "../learning/networks/calibrate";
import { initialOptimizer } from "../learning/networks/layout";
import { createOptimizerTrainer } from "../learning/networks/optimizer-trainer";
import type { Rollout, ScaledSurrogate } from "../learning/networks/types";
import type { SetOracle } from "../model/sets/types";
import { otherSets } from "./other-sets";
import { Race } from "./race";
import { contextOf } from "./samples";
import { repeat, type Session } from "./session";
import type { Example } from "./shard";
import { ROLLOUTS, UNROLLED_STEPS } from "./sizes";

const OPTIMIZER_RATE = 1e-2;
const MARGIN_ROLLOUT_SHARE = 0.25;
const OPTIMUM_SHARE = 0.65;
const OTHER_SET_SHARE = 0.35;
const CHECKPOINTS = 4;
const CALIBRATION_ROLLOUTS = 128;

/** Equation (14), self-supervised: climbs on the surrogate from random members of the nominal set. */
export async function fitOptimizer(
  session: Session,
  surrogate: ScaledSurrogate,
  oracle: SetOracle,
  examples: readonly Example[],
  steps: number,
): Promise<Float32Array> {
  const { workspace, device, random } = session;
  // The search that ends a solve is at a robust optimum, where several maxima tie. Those are the ones to be good at.
  const solved = examples.flatMap((example) => (example.optimum ? [{ ...example, plan: example.optimum }] : []));
  const drawExample = (): Example => {
    const source = solved.length > 0 && random.uniform() < OPTIMUM_SHARE ? solved : examples;
    return source[random.below(source.length)];
  };
  const drawRollout = (on: SetOracle): Rollout => {
    const example = drawExample();
    const point = new Float64Array(oracle.set.dimension);
    on.sample(random, point);
    const atRisk = example.margins.some((margin) => margin && margin.value > -1);
    return { context: contextOf(example), point, mix: Number(atRisk && random.uniform() < MARGIN_ROLLOUT_SHARE) };
  };
  const initial = { surrogate, optimizer: initialOptimizer(random) };
  const trials = Array.from({ length: CALIBRATION_ROLLOUTS }, () => drawRollout(oracle));
  const networks = { surrogate, optimizer: await calibrateOptimizer(workspace, initial, oracle, trials) };
  const unrolling = { rollouts: ROLLOUTS, steps: UNROLLED_STEPS };
  const trainer = createOptimizerTrainer(device, workspace, networks, oracle, unrolling);
  // Training is noisy, and may learn to lead every start into one basin, so the best of its checkpoints is kept.
  const others = otherSets(workspace, oracle.set, random);
  const contexts = Array.from({ length: steps }, drawExample).map(contextOf);
  const races = [oracle, ...others.slice(0, 2)].map((on) => new Race(workspace, on, contexts, random));
  let kept = { optimizer: networks.optimizer, score: -Infinity };
  await repeat(session, steps, async (rate, done) => {
    const on = others.length > 0 && random.uniform() < OTHER_SET_SHARE ? others[random.below(others.length)] : oracle;
    await trainer.step(
      Array.from({ length: ROLLOUTS }, () => drawRollout(on)),
      OPTIMIZER_RATE * rate,
      on,
    );
    if ((steps - done) % Math.ceil(steps / CHECKPOINTS) !== 0) return;
    const optimizer = await trainer.weights();
    let score = 0;
    for (const race of races) {
      const { typical, best } = await race.gains({ surrogate, optimizer });
      score += typical + best;
    }
    if (score > kept.score && optimizer.every(Number.isFinite)) kept = { optimizer, score };
  });
  return kept.optimizer;
}
