// Drives the tree for one plan, and climbs from the members that it turns up.

import { Context } from "../adversary/context";
import { Table } from "../adversary/findings";
import { climbFrom } from "../adversary/multistart";
import { copy } from "../linalg/matrix";
import { Doubles, Ints } from "../linalg/vectors";
import { create } from "../memory";
import { Kernel } from "../recourse/kernel";
import { meter, spend } from "../task";
import { programOf } from "./program";
import { Pause, State, Tree } from "./tree";

/** The open cells that climbs start from, each time that the work has doubled from this much. */
const OPEN_STARTS: i32 = 6;
const FIRST_CHECKPOINT: f64 = 8;

/** src/solver/adversary/exact/spatial/tree.ts reads the first fields in this order. */
@unmanaged
export class Proof {
  /** The tree's. */
  state: Doubles;
  point: Doubles;
  /** Where the climbs of the last step ended. */
  found: Table;
  /** How that step ended. */
  pause: Pause;
  plan: Doubles;
  private context: Context;
  private kernel: Kernel;
  private tree: Tree;
  private due: f64;

  /** The tree changes the kernel's scenario and bounds, so it needs one of its own. */
  static create(context: Context, kernel: Kernel, pieceCount: i32, pieces: Ints): Proof {
    const proof = create<Proof>();
    const structure = context.evaluator.structure;
    const set = changetype<usize>(context.set);
    proof.context = context;
    proof.kernel = kernel;
    proof.tree = Tree.create(kernel, programOf(structure), structure.isQuadratic, set, pieceCount, pieces);
    proof.state = proof.tree.state;
    proof.point = proof.tree.point;
    proof.found = Table.create(1 + OPEN_STARTS, context.n);
    proof.plan = Doubles.allocate(structure.instance.planCount);
    return proof;
  }

  restart(plan: Doubles): void {
    const count = this.kernel.sweeps.model.planCount;
    copy(this.plan, plan, count);
    copy(this.kernel.sweeps.z, plan, count);
    this.tree.restart();
    this.due = FIRST_CHECKPOINT;
  }

  /** A task. The arguments are those of `Tree.run`. */
  step(worst: f64, cutoff: f64, operations: f64): void {
    const state = this.state;
    const started = meter.work;
    this.found.count = 0;
    // These come first, since a pause leaves its scenario in `point` for the caller.
    if (state[State.Spent] >= this.due) {
      this.due = 2 * state[State.Spent];
      for (let k = 0; k < OPEN_STARTS && this.tree.sampleOpenCell(k); k++) if (!this.climb(worst)) break;
    }
    this.pause = this.tree.run(worst, cutoff, operations);
    spend(state[State.Work]);
    // A cell that is too small to split and has no bound leaves none for the set.
    if (state[State.Closed] == Infinity && this.pause != Pause.Found) this.pause = Pause.Ended;
    if (this.pause == Pause.Found) this.climb(worst);
    state[State.Spent] += meter.work - started;
  }

  /** False once it has found a scenario with no recourse. */
  private climb(worst: f64): bool {
    climbFrom(this.context, this.plan, this.point, worst, this.found);
    return this.found.value(this.found.count - 1) < Infinity;
  }
}
