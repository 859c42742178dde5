// The multi-start search of Algorithm 1, lines 10 to 15. Nothing is allocated once it is created.
import { create } from "../memory";
import { Matrix, zeros } from "../tensor/matrix";
import { features, propose } from "../tensor/update";
import { Climbs, Method, RETIRED } from "./climbs";
import { Lstm, REACH } from "./lstm";
import { advance } from "./stopping";
import { Shape, Surrogate } from "./surrogate";

function copyRows(matrix: Matrix, to: i32, from: i32, rowsPerSlot: i32): void {
  memory.copy(matrix.row(to * rowsPerSlot), matrix.row(from * rowsPerSlot), usize(rowsPerSlot) * matrix.pitch);
}

@unmanaged
export class Search {
  surrogate: Surrogate;
  climbs: Climbs;
  private lstm: Lstm;
  private scales: Matrix;
  /** The (R, Q, B) of every row when the LSTM is not used. */
  private fixedControls: Matrix;

  static create(climbs: Climbs, shape: Shape, surrogate: usize, optimizer: usize): Search {
    const search = create<Search>();
    search.climbs = climbs;
    search.surrogate = Surrogate.create(shape, surrogate, climbs);
    search.lstm = Lstm.create(optimizer, climbs.capacity * climbs.n);
    search.scales = zeros(climbs.capacity, 1);
    search.fixedControls = zeros(1, 4);
    search.fixedControls.pitch = 0;
    return search;
  }

  /**
   * Takes climbs that have begun through at most `steps` steps. Returns the number of points evaluated.
   * With `costOnly`, the margins may be left at 0.
   */
  run(steps: i32, stepSize: f32, costOnly: bool = false): i32 {
    const climbs = this.climbs;
    this.surrogate.embedContext();
    this.lstm.state.clear();
    this.scales.clear();
    this.fixedControls.set(0, 0, stepSize);
    let evaluations = 0;
    while (climbs.slots > 0) {
      this.surrogate.evaluate(climbs.slots, costOnly);
      climbs.observe();
      evaluations += climbs.slots;
      if (climbs.step >= steps) break;
      this.propose();
      advance(climbs, 0);
      this.closeGaps();
    }
    return evaluations;
  }

  private propose(): void {
    const climbs = this.climbs;
    const moves = climbs.moves;
    const z = this.lstm.features;
    features(z, this.surrogate.gradient, climbs.span, climbs.normals, moves, this.scales);
    moves.rows = climbs.slots * climbs.n;
    if (climbs.method == Method.Lstm) propose(moves, z, this.lstm.step(moves.rows), REACH, climbs.step);
    else propose(moves, z, this.fixedControls, 1, 0);
    moves.rows = climbs.capacity * climbs.n;
  }

  /** Hands each retired slot to the last start, so that the networks run on no idle rows. */
  private closeGaps(): void {
    const climbs = this.climbs;
    for (let slot = climbs.slots - 1; slot >= 0; slot--) {
      if (climbs.owner(slot) != RETIRED) continue;
      const last = --climbs.slots;
      climbs.setOwner(slot, climbs.owner(last));
      copyRows(climbs.seeds, slot, last, 1);
      copyRows(climbs.inputs, slot, last, 1);
      copyRows(climbs.normals, slot, last, 1);
      copyRows(this.scales, slot, last, 1);
      copyRows(climbs.moves, slot, last, climbs.n);
      copyRows(this.lstm.state, slot, last, climbs.n);
    }
  }
}
