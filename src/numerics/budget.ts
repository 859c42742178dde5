export interface Limits {
  /** Seconds. */
  timeLimit?: number;
  /** Counted work, for hosts whose clock stands still. One unit is about a millisecond of a desktop core. */
  workLimit?: number;
  signal?: AbortSignal;
  /** Polled even inside a MILP solve, so that another thread can stop this one through shared memory. */
  interrupted?: () => boolean;
}

export type StopReason = "time limit" | "work limit" | "iteration limit" | "abort" | "numerical limit";

/** Unwinds a job to whoever can still give its best answer. */
export class Stopped extends Error {
  override readonly name = "Stopped";

  constructor(readonly reason: StopReason) {
    super(`stopped: ${reason}`);
  }
}

const GRACE = { seconds: 1, work: 1000 };
const BREATH_MILLISECONDS = 40;
const BREATH_WORK = 200;

/** What a job may still spend. Whatever does real work calls `spend`; long loops call `breathe`. */
export class Budget {
  work = 0;
  private readonly started: number;
  private lastBreath = performance.now();
  private workAtLastBreath = 0;

  /** `seconds` have been used already. */
  constructor(
    public limits: Limits = {},
    seconds = 0,
  ) {
    this.started = this.lastBreath - 1000 * seconds;
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  get secondsLeft(): number {
    return (this.limits.timeLimit ?? Infinity) - this.seconds;
  }

  get workLeft(): number {
    return (this.limits.workLimit ?? Infinity) - this.work;
  }

  spend(work: number): void {
    this.work += work;
  }

  stopReason(): StopReason | null {
    if (this.limits.signal?.aborted || this.limits.interrupted?.()) return "abort";
    if (this.workLeft <= 0) return "work limit";
    if (this.limits.timeLimit !== undefined && this.secondsLeft <= 0) return "time limit";
    return null;
  }

  /** Runs `work` under other limits. If it returns a promise, they hold until that settles. */
  within<T>(limits: Limits, work: () => T): T {
    const outer = this.limits;
    const restore = (): void => {
      this.limits = outer;
    };
    let result: T | undefined;
    this.limits = limits;
    try {
      result = work();
      return result instanceof Promise ? (result.finally(restore) as T) : result;
    } finally {
      if (!(result instanceof Promise)) restore();
    }
  }

  /** Runs the little work without which there would be no answer at all. */
  unlimited<T>(work: () => T): T {
    return this.within({}, work);
  }

  /** After a stop, gives `work` a moment in place of the limits, to price or check the plans in hand. */
  withGrace<T>(work: () => T): T {
    return this.within({ timeLimit: this.seconds + GRACE.seconds, workLimit: this.work + GRACE.work }, work);
  }

  /** Throws `Stopped` once a limit is reached. */
  check(): void {
    const reason = this.stopReason();
    if (reason) throw new Stopped(reason);
  }

  /** As `check`, and now and then lets the event loop run, so that a signal can fire. */
  async breathe(): Promise<void> {
    const due =
      performance.now() - this.lastBreath > BREATH_MILLISECONDS || this.work - this.workAtLastBreath > BREATH_WORK;
    if (due && this.limits.signal) {
      await new Promise((resolve) => setTimeout(resolve, 0));
      this.lastBreath = performance.now();
      this.workAtLastBreath = this.work;
    }
    this.check();
  }
}
