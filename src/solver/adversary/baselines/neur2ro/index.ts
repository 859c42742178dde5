// The paper's Neur2RO baseline: the worst case of a small ReLU surrogate, found by a MILP.

import { modelFor } from "../../../../learning/compatibility";
import type { LoadedModel } from "../../../../learning/model";
import { intoSet } from "../../../../model/sets/oracle";
import { dot } from "../../../../numerics/vector";
import type { Adversary, Query, SearchContext, Verdict } from "../../types";
import { verify } from "../../verify";
import { NetworkEmbedding } from "./network";
import { type Affine, Program } from "./program";
import { embedSet } from "./set";

const NODE_LIMIT = 5000;
const CUT_ROUNDS = 4;
// In the heads' units, in which the cost moves by about 1 across the set.
const GAP = 1e-2;
const SAFE_MARGIN = -0.75;

export function createNeur2roAdversary(context: SearchContext, model: LoadedModel): Adversary {
  const { workspace, instance, oracle, recourse } = context;
  const aligned = modelFor(model, instance);
  const scaling = aligned.relu.uncertain;
  const embedding = new NetworkEmbedding(aligned.relu);

  /** Keeps the scenario on the other side of the nominal one from `point`. */
  function oppose(program: Program, point: Float64Array): void {
    const { nominal } = oracle.set;
    const direction = point.map((value, j) => (value - nominal[j]) / scaling.scale[j]);
    const origin = nominal.map((value, j) => (value - scaling.center[j]) / scaling.scale[j]);
    program.constrain(-Infinity, direction.entries(), dot(direction, origin));
  }

  /** The member of the set, if any, at which one head is highest. */
  function peak(plan: Float64Array, head: "cost" | "margin", oppositeTo?: Float64Array): Float64Array[] {
    const lp = workspace.createLp();
    try {
      lp.setOptions({ mip_rel_gap: 0, mip_abs_gap: GAP });
      const program = new Program(lp);
      const { box, cutOff } = embedSet(program, oracle.set, scaling);
      const [cost, margin] = embedding.addTo(program, box, aligned.context(instance, plan));
      if (head === "margin") program.constrain(SAFE_MARGIN - margin.constant, margin.terms, Infinity);
      if (oppositeTo) oppose(program, oppositeTo);
      const solution = maximiseWithCuts(program, head === "cost" ? cost : margin, cutOff);
      if (!solution) return [];
      const point = scaling.center.map((center, j) => center + scaling.scale[j] * solution[j]);
      return [intoSet(oracle, point)];
    } finally {
      lp.dispose();
    }
  }

  async function search(query: Query): Promise<Verdict> {
    const { plan, threshold } = query;
    const points = peak(plan, "cost");
    // Near a robust optimum, maxima on opposite sides of the set almost tie, and so small a network may misorder them.
    const further = points.map((point) => () => peak(plan, "cost", point));
    if (!recourse.complete) further.push(() => peak(plan, "margin"));
    let findings = await verify(context, query, points);
    for (const more of further) {
      if (findings[0]?.cost > threshold) break;
      await workspace.budget.breathe();
      points.push(...more());
      findings = await verify(context, query, points);
    }
    return { findings, bound: Infinity };
  }

  return { search };
}

function maximiseWithCuts(
  program: Program,
  head: Affine,
  cutOff: (solution: Float64Array) => boolean,
): Float64Array | null {
  let solution = program.maximise(head, NODE_LIMIT);
  for (let round = 1; round < CUT_ROUNDS && solution && cutOff(solution); round++) {
    solution = program.maximise(head, NODE_LIMIT);
  }
  return solution;
}
