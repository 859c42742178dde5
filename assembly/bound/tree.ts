// Spatial branch and bound for max Q(x, ξ) over the set, best first. A cell is closed by a recourse rule that is feasible
// in all of it and costs no more than the cutoff, so the tree proves that there is a recourse as well as what it costs.
// It runs in slices, and stops at each member that may beat the incumbent: the caller's exact solve judges those.

import { copy } from "../linalg/matrix";
import { Doubles, Ints } from "../linalg/vectors";
import { create } from "../memory";
import { Kernel } from "../recourse/kernel";
import { setContains, setProject } from "../sets";
import { DOUBTFUL_MARGIN, LP_FEASIBILITY, PLAN_FEASIBILITY, RECOURSE_FEASIBILITY } from "../tolerances";
import { Cell, Cells } from "./cells";
import { Piece, Program } from "./description";
import { Interior } from "./interior";
import { Maximum } from "./maximum";
import { Region } from "./region";
import { Rule } from "./rule";
import { Splitter } from "./split";
import { Taylor } from "./taylor";

/** Why a slice ended. */
export enum Pause {
  /** No cell is open, or memory is full. */
  Ended,
  OutOfWork,
  /** `point` is a member that may cost more than the incumbent, or have no recourse. */
  Found,
  /** The caller fixes the kernel's integers at their optimum for `point`, if it has one. */
  NeedsIntegers,
}

/** The places in `Tree.state`. */
export enum State {
  Work,
  Cells,
  Open,
  /** The highest bound of a cell that is closed, or that cannot be split. */
  Closed,
  /** Over the whole set. */
  Bound,
  /** As `run` was last given them. */
  Worst,
  Cutoff,
  /** The counted work since the restart, which the caller keeps. */
  Spent,
  /** From the caller, after `NeedsIntegers`: 1 if its solve found a recourse. */
  HasRecourse,
  Count,
}

/** What a rule may miss a constraint by, beyond the slack that its solve needed. */
const MISS: f64 = 2 * LP_FEASIBILITY;
const LEAST_SLACK: f64 = PLAN_FEASIBILITY / 2;
/** The kernel loosens no equality, so it can need this much for a scenario which the caller's solve accepts. */
const MOST_SLACK: f64 = DOUBTFUL_MARGIN;
/** The least slack is found to within this factor. */
const SLACK_ACCURACY: f64 = 1.2;
/** Of the set's width: the step of a difference. */
const STEP: f64 = 1e-5;

@unmanaged
export class Tree {
  state: Doubles;
  point: Doubles;
  cells: Cells;
  private program: Program;
  private set: usize;
  private pieceCount: i32;
  private pieces: Ints;
  private region: Region;
  private interior: Interior;
  private maximum: Maximum;
  private rule: Rule;
  private splitter: Splitter;
  private step: Doubles;
  private metric: Doubles;
  private scenario: Doubles;
  private member: Doubles;

  private worst: f64;
  private cutoff: f64;
  /** The cell that waits for integers. */
  private waiting: Cell | null;
  /** The slack that counts as a recourse, which grows if the caller accepts a member that needs more. */
  private acceptedSlack: f64;
  /** What the last solve needed. */
  private lastSlack: f64;
  /** The cost at `point`, as far as it is known. */
  private found: f64;

  static create(kernel: Kernel, program: Program, isQuadratic: bool, set: usize, pieceCount: i32, pieces: Ints): Tree {
    const tree = create<Tree>();
    const n = kernel.sweeps.model.scenarioCount;
    const width = Doubles.allocate(n);
    let conditions = 0;
    let curves = 0;
    for (let k = 0; k < pieceCount; k++) {
      const piece = changetype<Piece>(pieces[k]);
      conditions = max(conditions, piece.conditionCount);
      curves = max(curves, piece.curveCount);
      for (let j = 0; j < n; j++) width[j] = max(width[j], piece.upper[j] - piece.lower[j]);
    }
    tree.program = program;
    tree.set = set;
    tree.pieceCount = pieceCount;
    tree.pieces = pieces;
    tree.state = Doubles.allocate(State.Count);
    tree.cells = Cells.create(n);
    tree.region = Region.create(n, conditions, curves);
    tree.interior = Interior.create(tree.region);
    tree.maximum = Maximum.create(tree.region);
    tree.rule = Rule.create(kernel, program, tree.region, tree.maximum, isQuadratic);
    tree.splitter = Splitter.create(tree.region, tree.cells, width);
    tree.point = Doubles.allocate(n);
    tree.scenario = Doubles.allocate(n);
    tree.member = Doubles.allocate(n);
    tree.step = Doubles.allocate(n);
    tree.metric = Doubles.allocate(n);
    for (let j = 0; j < n; j++) {
      tree.step[j] = STEP * width[j];
      tree.metric[j] = width[j] > 0 ? width[j] * width[j] : 1;
    }
    return tree;
  }

  /** For the plan that is in the kernel. */
  restart(): void {
    const cells = this.cells;
    const waiting = this.waiting;
    if (waiting) cells.discard(waiting);
    this.waiting = null;
    while (cells.count > 0) cells.discard(cells.pop());
    for (let k = 0; k < this.pieceCount; k++) cells.push(cells.root(changetype<Piece>(this.pieces[k])));
    this.acceptedSlack = RECOURSE_FEASIBILITY;
    this.state[State.Cells] = this.state[State.Spent] = 0;
    this.state[State.Bound] = Infinity;
    this.state[State.Closed] = -Infinity;
  }

  /** Goes on for about `work` multiply-adds. `worst` is the incumbent's cost; neither it nor the cutoff may fall. */
  run(worst: f64, cutoff: f64, work: f64): Pause {
    const state = this.state;
    state[State.Worst] = this.worst = this.found = worst;
    state[State.Cutoff] = this.cutoff = cutoff;
    state[State.Work] = 0;
    let pause = Pause.OutOfWork;
    while (pause == Pause.OutOfWork && state[State.Work] < work) {
      pause = this.advance();
      state[State.Work] += this.takeWork();
    }
    const waiting = this.waiting;
    state[State.Open] = f64(this.cells.count + i32(waiting != null));
    state[State.Bound] = max(max(state[State.Closed], this.cells.bound), waiting ? waiting.bound : -Infinity);
    return pause;
  }

  /** Puts a member near the middle of an open cell into `point`. False if there are not that many. */
  sampleOpenCell(k: i32): bool {
    const cell = this.cells.peek(k);
    if (!cell) return false;
    const n = this.region.n;
    for (let j = 0; j < n; j++) this.point[j] = (cell.box[j] + cell.box[n + j]) / 2;
    this.intoSet(this.point);
    return true;
  }

  private advance(): Pause {
    let cell = this.waiting;
    this.waiting = null;
    if (!cell) {
      if (this.cells.count == 0 || this.cells.isFull) return Pause.Ended;
      cell = this.cells.pop();
      if (this.closes(cell) || !this.enter(cell)) return Pause.OutOfWork;
      if (this.program.hasIntegers) {
        this.waiting = cell;
        this.region.toScenario(this.interior.point, this.point);
        return Pause.NeedsIntegers;
      }
    }
    this.explore(cell);
    return this.found > this.worst ? Pause.Found : Pause.OutOfWork;
  }

  private takeWork(): f64 {
    const rule = this.rule;
    const work =
      this.region.work + this.interior.work + this.maximum.work + rule.work + rule.slopes.work + rule.expansion.work;
    this.region.work = this.interior.work = this.maximum.work = rule.work = rule.slopes.work = rule.expansion.work = 0;
    return 50 + work;
  }

  /** Lets go of a cell if its bound meets the cutoff. */
  private closes(cell: Cell): bool {
    if (!(cell.bound <= this.cutoff)) return false;
    this.close(cell);
    return true;
  }

  private close(cell: Cell): void {
    this.state[State.Closed] = max(this.state[State.Closed], cell.bound);
    this.cells.discard(cell);
  }

  /** Loads a cell and picks the anchor of its rule. False, with the cell gone, if it holds no member. */
  private enter(cell: Cell): bool {
    if (this.program.hasIntegers || cell.cuts) cell.needsSlopes = true;
    this.interior.takeMiddle();
    if (!this.region.load(cell) || (cell.needsSlopes && !this.interior.find())) {
      this.cells.discard(cell);
      return false;
    }
    this.state[State.Cells] += 1;
    return true;
  }

  /** Closes the cell, or opens its parts. */
  private explore(cell: Cell): void {
    const rule = this.rule;
    const isPlain = !cell.needsSlopes;
    this.splitter.reset();
    copy(rule.anchor, this.interior.point, this.region.n);
    this.region.toScenario(rule.anchor, this.scenario);
    const isAccepted = this.program.hasIntegers && this.state[State.HasRecourse] == 1;
    const isSolved = this.solve(this.scenario, isAccepted ? MOST_SLACK : this.acceptedSlack);
    if (isSolved ? rule.value > this.worst : !isPlain) this.offerAnchor(isSolved);
    rule.expansion.load(this.region);
    if (isSolved && !isPlain) rule.follow(this.step, cell.bound < Infinity);
    else rule.holdStill();
    const slack = this.lastSlack;
    // A recourse that is only just accepted makes the cost a little uncertain too.
    if (slack > 0) this.state[State.Closed] = max(this.state[State.Closed], this.cutoff);
    const isExpanded = isSolved && rule.expand();
    if (isExpanded && rule.check(slack + MISS, true)) this.exploreServed(cell);
    else if (isPlain && (isExpanded || !isSolved)) {
      cell.needsSlopes = true;
      this.cells.push(cell);
    } else if (isExpanded) this.exploreBroken(cell, slack);
    else this.halve(cell);
  }

  /** The rule is feasible in all of the cell. */
  private exploreServed(cell: Cell): void {
    const maximum = this.maximum;
    const cost = this.rule.expansion.cost();
    const bound = this.boundCost(cell, cost);
    cell.bound = min(cell.bound, bound);
    cell.needsSlopes = cell.needsSlopes && this.rule.slopes.isForced;
    if (this.closes(cell)) return;
    this.probeCost(cost);
    this.splitter.blameCost(cost, bound - this.cutoff);
    // What either step leaves out costs no more than the cutoff.
    this.state[State.Closed] = max(this.state[State.Closed], this.cutoff);
    if (this.splitter.cut(cell, cost, this.cutoff, bound - this.cutoff, this.rule.anchor, false)) return;
    let limit = bound - this.cutoff;
    for (let j = 0; j < this.region.n; j++) {
      limit -= abs(maximum.slope[j]);
      maximum.slope[j] = -maximum.slope[j];
    }
    this.region.narrow(cell.box, maximum.slope, limit);
    this.halve(cell);
  }

  /** The rule breaks a constraint. One that is backed off may still close the cell, or give it a bound. */
  private exploreBroken(cell: Cell, slack: f64): void {
    const rule = this.rule;
    const cost = rule.expansion.cost();
    cell.estimate = cost.highest(1);
    if (cell.estimate > this.cutoff) this.splitter.blameCost(cost, cell.estimate - this.cutoff);
    this.splitter.blameObstacle(rule.obstacle);
    const isBounded = this.tryBackingOff(cell, slack);
    if (this.closes(cell)) return;
    if (!isBounded) this.tryWitness(cell);
    if (this.closes(cell)) return;
    const level = slack + MISS / 4;
    if (!this.splitter.cut(cell, rule.obstacle, level, rule.excess, this.interior.point, true)) this.halve(cell);
  }

  /** Where the recourse runs out, a rule may use the slack that still counts as one. What that saves is added back. */
  private tryBackingOff(cell: Cell, slack: f64): bool {
    const rule = this.rule;
    const exact = rule.value;
    const most = this.program.hasIntegers ? slack : max(slack, this.acceptedSlack);
    for (let round = 0; round < 2; round++) {
      const used = rule.backOff(this.scenario, most);
      if (used < 0 || !rule.expand()) return false;
      if (this.tryRule(cell, max(used, slack), used > 0 ? max(exact - rule.value, 0) : 0)) return true;
    }
    return false;
  }

  /** Where the rule breaks most there may be no recourse. If there is one, it may serve the whole cell. */
  private tryWitness(cell: Cell): void {
    const rule = this.rule;
    const region = this.region;
    if (!this.probe(rule.witness)) return;
    copy(this.scenario, this.member, region.n);
    for (let j = 0; j < region.n; j++) {
      rule.anchor[j] = region.radius[j] > 0 ? (this.member[j] - region.center[j]) / region.radius[j] : 0;
    }
    rule.holdStill();
    if (rule.expand() && !this.tryRule(cell, this.lastSlack, 0)) this.tryBackingOff(cell, this.lastSlack);
  }

  /** Whether the expanded rule is feasible. If so, the cell takes its bound, with `extra` on top. */
  private tryRule(cell: Cell, slack: f64, extra: f64): bool {
    if (!this.rule.check(slack + MISS, false)) return false;
    const cost = this.rule.expansion.cost();
    cost.remainder += extra;
    cell.bound = min(cell.bound, this.boundCost(cell, cost));
    return true;
  }

  private boundCost(cell: Cell, cost: Taylor): f64 {
    const multiplier = this.maximum.multiplier;
    for (let k = 0; k < this.region.quadricCount; k++) multiplier[k] = k == 0 ? cell.multiplier : 0;
    const bound = this.maximum.bound(cost, 1, this.cutoff);
    cell.multiplier = multiplier[0];
    cell.estimate = isNaN(bound) ? Infinity : bound;
    return cell.estimate;
  }

  private halve(cell: Cell): void {
    if (!this.splitter.halve(cell)) this.close(cell);
  }

  /** Tries where the rule costs most. Integers may change just there, so with them it stays a little inside. */
  private probeCost(cost: Taylor): void {
    const point = this.maximum.point;
    const anchor = this.rule.anchor;
    const top = cost.at(point);
    if (!(top > (this.worst + this.cutoff) / 2)) return;
    if (this.program.hasIntegers) {
      const inward = min((this.cutoff - this.worst) / 4 / abs(top - cost.at(anchor)), 0.5);
      for (let j = 0; j < this.region.n; j++) point[j] += inward * (anchor[j] - point[j]);
    }
    this.probe(point);
  }

  /** Solves at the member nearest to t, which is left in `member`. */
  private probe(t: Doubles): bool {
    this.region.toScenario(t, this.member);
    this.intoSet(this.member);
    const isSolved = this.solve(this.member, MOST_SLACK);
    const isVerified = isSolved && this.rule.isVerified;
    const isDoubtful = !isVerified || this.lastSlack > this.acceptedSlack;
    if (isVerified && !this.program.hasIntegers) this.acceptedSlack = max(this.acceptedSlack, this.lastSlack);
    this.offer(this.member, isDoubtful ? Infinity : this.rule.value);
    return isSolved;
  }

  private offerAnchor(isSolved: bool): void {
    if (this.program.hasIntegers) return;
    if (!isSolved) this.probe(this.rule.anchor);
    else if (setContains(this.set, changetype<usize>(this.scenario))) this.offer(this.scenario, this.rule.value);
  }

  private offer(member: Doubles, cost: f64): void {
    if (!(cost > this.found)) return;
    this.found = cost;
    copy(this.point, member, this.region.n);
  }

  private intoSet(point: Doubles): void {
    const address = changetype<usize>(point);
    setProject(this.set, address, changetype<usize>(this.metric), address, 0);
    this.region.work += f64(500 + 30 * this.region.n * this.region.n);
  }

  /** With about the least slack, up to `most`, that gives a recourse. */
  private solve(scenario: Doubles, most: f64): bool {
    const rule = this.rule;
    this.lastSlack = 0;
    if (rule.solveAt(scenario, 0)) return true;
    if (!rule.solveAt(scenario, most)) return false;
    let least = LEAST_SLACK;
    while (most > SLACK_ACCURACY * least) {
      const between = sqrt(least * most);
      if (rule.solveAt(scenario, between)) most = between;
      else least = between;
    }
    this.lastSlack = SLACK_ACCURACY * most;
    return rule.solveAt(scenario, most);
  }
}
