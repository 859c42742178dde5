import type { Workspace } from "../../numerics/engine";
import { PROOF_EFFORT } from "../../solver/adversary/exact";
import { Allowance } from "../../solver/adversary/exact/allowance";
import { Forecast } from "../../solver/adversary/exact/spatial/forecast";
import { progressAt } from "../../solver/adversary/exact/spatial/tree";
import { needsInterimSoon } from "../../solver/interim";

/** Decides between slices whether a solve with a spatial proof goes on in the core. */
export class ProofWatch {
  hasGivenUp = false;
  /** The search is taking so long that the best plan needs a bound before it ends. */
  isTooLong = false;
  private proof?: { allowance: Allowance; forecast: Forecast };

  constructor(
    private readonly workspace: Workspace,
    /** The proof goes on until a limit. */
    private readonly isFull: boolean,
  ) {}

  /** `state` is the address of the proof's while one is under way, and else 0. */
  goesOn(state: number): boolean {
    const { core, budget } = this.workspace;
    if (state === 0) {
      this.proof = undefined;
      this.isTooLong = needsInterimSoon(budget);
      return !this.isTooLong;
    }
    const progress = progressAt(core, state);
    this.proof ??= {
      allowance: new Allowance(budget, this.isFull ? Infinity : PROOF_EFFORT, budget.work - progress.work),
      forecast: new Forecast(),
    };
    const { allowance, forecast } = this.proof;
    forecast.update(progress);
    this.hasGivenUp = allowance.workLeft < 0 || allowance.isOutOfReach(forecast.expected, progress.work);
    return !this.hasGivenUp;
  }
}
