// Proves a plan's worst case with the tree of ../bound, and climbs from the members that the tree turns up.

import { Context } from "../adversary/context";
import { listOf } from "../adversary/findings";
import { Multistart, Until } from "../adversary/multistart";
import { boundCreate } from "../bound";
import { Pause, State, Tree } from "../bound/tree";
import { copy } from "../linalg/matrix";
import { Doubles, Ints } from "../linalg/vectors";
import { List } from "../list";
import { create, mark, release } from "../memory";
import { kernelOf } from "../recourse/describe";
import { Kernel } from "../recourse/kernel";
import { breathe, meter, spend } from "../task";
import { proofCutoff } from "../tolerances";
import { Candidate } from "./candidate";

/** The arithmetic between two looks at the limits. */
const SLICE: f64 = 5e5;
/** The open cells that climbs start from, each time that the work has doubled from this much. */
const OPEN_STARTS: i32 = 6;
const FIRST_CHECKPOINT: f64 = 8;

@unmanaged
export class Proof {
  private context: Context;
  private kernel: Kernel;
  private tree: Tree;

  static create(context: Context, pieces: List<i32>): Proof {
    const proof = create<Proof>();
    const structure = context.evaluator.structure;
    const addresses = Ints.allocate(pieces.length);
    for (let k = 0; k < pieces.length; k++) addresses[k] = pieces[k];
    proof.context = context;
    proof.kernel = kernelOf(structure, structure.isExposed);
    proof.tree = boundCreate(structure, proof.kernel, changetype<usize>(context.set), pieces.length, addresses);
    return proof;
  }

  /** Goes on until the bound is at `target` or at the worst cost, a cost is above `refuted`, or `effort` is spent. */
  run(candidate: Candidate, target: f64, refuted: f64, effort: f64): void {
    const tree = this.tree;
    const started = meter.work;
    copy(this.kernel.sweeps.z, candidate.plan, this.kernel.sweeps.model.planCount);
    tree.restart();
    for (let due = FIRST_CHECKPOINT; candidate.value <= refuted && meter.work - started < effort; ) {
      breathe();
      const cutoff = proofCutoff(candidate.value, target, this.context.tolerance);
      const pause = tree.run(candidate.value, cutoff, SLICE);
      spend(tree.state[State.Work]);
      const bound = tree.state[State.Bound];
      if (pause == Pause.Found) this.climbFrom(candidate, tree.point);
      if (bound < candidate.bound) candidate.bound = max(bound, candidate.value);
      if (pause == Pause.Ended || candidate.bound <= cutoff) return;
      if (meter.work - started < due) continue;
      due = 2 * (meter.work - started);
      for (let k = 0; k < OPEN_STARTS && tree.sampleOpenCell(k); k++) this.climbFrom(candidate, tree.point);
    }
  }

  private climbFrom(candidate: Candidate, member: Doubles): void {
    if (candidate.value == Infinity) return;
    const position = mark();
    const starts = listOf(member);
    starts[0].value = candidate.value;
    const multistart = Multistart.create(this.context, candidate.plan, starts, Infinity);
    multistart.climbEach(multistart.cost, starts, 1, Until.Infeasible);
    const findings = multistart.findings();
    candidate.note(findings[0].scenario, findings[0].value);
    release(position);
  }
}
