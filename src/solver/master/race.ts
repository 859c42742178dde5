// The tree is usually much the faster form, but it has none of HiGHS's presolve or cutting planes. Once it has taken
// as long as an extensive master might, that gets a trial, and whichever has the higher bound goes on.

import type { SearchContext } from "../adversary/types";
import { withWork } from "../share";
import { Candidates } from "./candidates";
import { workOfExtensive } from "./choose";
import { ExtensiveMaster } from "./extensive";
import { TreeMaster } from "./tree";
import type { MasterAnswer, MasterForm, MasterRequest } from "./types";

/** After a lost trial, the tree's work grows by this factor before the next, and the trial's by its root. */
const PATIENCE = 4;
const FIRST_COPIES = 4;

export class RacingMaster implements MasterForm {
  private readonly tree: TreeMaster;
  private rival: ExtensiveMaster | undefined;
  private leader: TreeMaster | ExtensiveMaster;
  private treeWork = 0;
  private nextTrial: number;

  constructor(
    private readonly context: SearchContext,
    candidates = new Candidates(context.recourse),
    private trialWork = workOfExtensive(context.instance),
  ) {
    this.tree = new TreeMaster(context, candidates);
    this.leader = this.tree;
    this.nextTrial = this.trialWork;
  }

  get bound(): number {
    return Math.max(this.tree.bound, this.rival?.bound ?? -Infinity);
  }

  get pending(): Float64Array | null {
    return this.leader.pending ?? this.tree.pending;
  }

  get scenariosPerIteration(): number {
    return this.leader.scenariosPerIteration;
  }

  add(scenario: Float64Array): void {
    this.tree.add(scenario);
    this.rival?.add(scenario);
  }

  async solve(request: MasterRequest): Promise<MasterAnswer> {
    const { budget } = this.context.workspace;
    while (this.leader === this.tree) {
      const before = budget.work;
      const answer = await this.tree.solve(request, before + this.nextTrial - this.treeWork);
      this.treeWork += budget.work - before;
      if (answer !== "paused") return answer;
      const rival = this.enterRival();
      const tried = await withWork(budget, this.trialWork, () => rival.solve(request));
      if (typeof tried === "string" && tried !== "undecided") return tried;
      if (rival.bound > this.tree.bound) this.leader = rival;
      this.nextTrial *= PATIENCE;
      this.trialWork *= Math.sqrt(PATIENCE);
    }
    return this.leader.solve(request);
  }

  private enterRival(): ExtensiveMaster {
    const { scenarios, candidates } = this.tree;
    if (!this.rival) {
      this.rival = new ExtensiveMaster(this.context, { candidates });
      for (const scenario of scenarios.toReversed()) this.rival.add(scenario);
    }
    const worst = candidates.best?.known[0].scenario;
    this.rival.startWith([...new Set([...(worst ? [worst] : []), ...scenarios])].slice(0, FIRST_COPIES));
    return this.rival;
  }
}
