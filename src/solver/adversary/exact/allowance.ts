import type { Budget } from "../../../numerics/budget";
import { usedShare } from "../../share";

/** A method that seems out of reach still gets its part of this share of the search's work, and of at least this much. */
const TRIAL_SHARE = 0.5;
const LEAST_TRIAL = 100;

/** The work that one proof may take. */
export class Allowance {
  constructor(
    private readonly budget: Budget,
    private readonly effort = Infinity,
    /** The job's work before this proof began. */
    readonly searchWork = budget.work,
  ) {}

  get workLeft(): number {
    return this.searchWork + this.effort - this.budget.work;
  }

  /** Whether one of so many methods should give up, after the work that it has spent and with what it expects to need. */
  isOutOfReach(forecast: number, spent: number, methods = 1): boolean {
    return spent >= Math.max(TRIAL_SHARE * this.searchWork, LEAST_TRIAL) / methods && forecast > this.reach;
  }

  /** The most work that is worth starting on. Once half of a limit is used, the rest of that counts too. */
  private get reach(): number {
    const { budget } = this;
    const used = usedShare(budget);
    const isLimited = this.effort < Infinity && used >= 1 / 2;
    return Math.min(this.workLeft, isLimited ? (budget.work * (1 - used)) / used : Infinity);
  }
}
