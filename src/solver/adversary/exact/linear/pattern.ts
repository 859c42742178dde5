// Which recourse variables an affine rule lets follow each move. At first: those in the rows that the move shifts, and
// those that an exact solve changes when the move is made. Widening adds their neighbours in the constraint graph.
import { STEP_WORK } from "../../../../model/sets/limits";
import { NumericalError } from "../../../../numerics/errors";
import { FEASIBILITY, PLAN_FEASIBILITY } from "../../../../numerics/tolerances";
import type { Incumbent } from "../incumbent";
import type { Proof } from "../method";
import type { RecourseLp } from "./recourse-lp";
import type { Move, Shares } from "./shares";

/** A probe that leaves no recourse is tried again with these shares of its move. */
const PROBE_SHARES = [1, 1 / 4, 1 / 32];

/** The moves of one name in one direction have the same followers. */
const keyOf = ({ coordinate, step }: Move): number => 2 * coordinate + Number(step < 0);

export class Pattern {
  private readonly followers = new Map<number, Set<number>>();
  private readonly rowsOfColumn: number[][];
  private readonly rowsOfName: number[][];
  /** Per side of each row, then of each variable's bounds: whether it was tight in some solve. */
  private readonly wasTight: Uint8Array;

  constructor(
    private readonly incumbent: Incumbent,
    readonly recourse: RecourseLp,
    private readonly base: Float64Array,
  ) {
    this.rowsOfColumn = Array.from(recourse.lower, () => []);
    this.rowsOfName = Array.from(base, () => []);
    for (const [i, { columns, names }] of recourse.rows.entries()) {
      for (const j of columns) this.rowsOfColumn[j].push(i);
      for (const k of names) this.rowsOfName[k].push(i);
    }
    this.wasTight = new Uint8Array(2 * (recourse.rows.length + recourse.lower.length));
  }

  followersOf(move: Move): Set<number> {
    if (move.step === 0) return new Set();
    const known = this.followers.get(keyOf(move));
    if (known) return known;
    const direct = new Set(this.rowsOfName[move.coordinate].flatMap((i) => this.recourse.rows[i].columns));
    this.followers.set(keyOf(move), direct);
    return direct;
  }

  /** The nonzeros of the rule's slopes in the rows. */
  size(moves: Move[]): number {
    let size = 0;
    for (const move of moves) for (const j of this.followersOf(move)) size += 1 + this.rowsOfColumn[j].length;
    return size;
  }

  /** `index` counts the rows, then the variables. `sign` is 1 for the upper side. */
  isLikelyTight(index: number, sign: number): boolean {
    return this.wasTight[2 * index + Number(sign < 0)] === 1;
  }

  noteTight(index: number, sign: number): void {
    this.wasTight[2 * index + Number(sign < 0)] = 1;
  }

  /** Makes each move from `anchor`, or takes it back if it is made there, and notes which variables change. */
  *probe(anchor: Float64Array, moves: Move[]): Proof {
    for (const move of longestOf(moves)) {
      const { coordinate, step } = move;
      const isMade = (anchor[coordinate] - this.base[coordinate]) / step > 1 / 2;
      const change = this.base[coordinate] + (isMade ? 0 : step) - anchor[coordinate];
      if (this.noteChanges(move, anchor, change, PROBE_SHARES) === "no anchor") return;
      yield;
    }
  }

  /** As `probe`, for moves that are made on top of whatever `anchor` holds. Ends with false if one has no recourse. */
  *probeBeyond(anchor: Float64Array, moves: Move[]): Generator<void, boolean> {
    for (const move of moves) {
      const outcome = this.noteChanges(move, anchor, move.step, [1]);
      if (outcome !== "noted") return outcome === "no anchor";
      yield;
    }
    return true;
  }

  /** Adds every variable that shares a row with a follower. */
  widen(moves: Move[]): void {
    for (const move of longestOf(moves)) {
      const followers = this.followersOf(move);
      const rows = new Set([...followers].flatMap((j) => this.rowsOfColumn[j]));
      for (const i of rows) for (const j of this.recourse.rows[i].columns) followers.add(j);
    }
  }

  private noteChanges(
    move: Move,
    anchor: Float64Array,
    change: number,
    shares: number[],
  ): "noted" | "no recourse" | "no anchor" {
    // Solved afresh each time: among equally good recourses, warm-started solves drift ever further from the first.
    const before = this.respond(anchor)?.slice();
    if (!before) return "no anchor";
    const { lower, upper } = this.recourse;
    const followers = this.followersOf(move);
    for (const share of shares) {
      const after = this.respond(anchor.with(move.coordinate, anchor[move.coordinate] + share * change));
      if (!after) continue;
      for (let j = 0; j < after.length; j++) {
        if (Math.abs(after[j] - before[j]) > PLAN_FEASIBILITY && lower[j] < upper[j]) followers.add(j);
      }
      return "noted";
    }
    return "no recourse";
  }

  /** The best recourse at a point, which need not be a member. */
  private respond(point: Float64Array): Float64Array | null {
    const { incumbent } = this;
    const { recourse, oracle } = incumbent.context;
    try {
      const { value, y } = recourse.solve(incumbent.plan, point);
      if (value > incumbent.worst.cost && oracle.contains(point)) incumbent.record(point, value);
      if (!Number.isFinite(value)) return null;
      const all = this.recourse.complete?.(y) ?? y;
      this.noteTightSides(point, all);
      return all;
    } catch (error) {
      if (error instanceof NumericalError) return null;
      throw error;
    }
  }

  private noteTightSides(point: Float64Array, y: Float64Array): void {
    const { rows, lower, upper } = this.recourse;
    const note = (index: number, value: number, least: number, most: number): void => {
      if (value >= most - FEASIBILITY) this.noteTight(index, 1);
      if (value <= least + FEASIBILITY) this.noteTight(index, -1);
    };
    for (let i = 0; i < rows.length; i++) {
      const { columns, values, names, slopes } = rows[i];
      let value = 0;
      for (let k = 0; k < columns.length; k++) value += values[k] * y[columns[k]];
      for (let k = 0; k < names.length; k++) value += slopes[k] * (point[names[k]] - this.base[names[k]]);
      note(i, value, rows[i].lower, rows[i].upper);
    }
    for (let j = 0; j < y.length; j++) note(rows.length + j, y[j], lower[j], upper[j]);
    this.incumbent.context.workspace.budget.spend(STEP_WORK * 10 * this.wasTight.length);
  }
}

/** Of each name's moves in one direction, the longest. */
function longestOf(moves: Shares["moves"]): Move[] {
  const longest = new Map<number, Move>();
  for (const move of moves) {
    if (Math.abs(move.step) > Math.abs(longest.get(keyOf(move))?.step ?? 0)) longest.set(keyOf(move), move);
  }
  return [...longest.values()];
}
