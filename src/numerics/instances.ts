import type { Highs, InitOptions } from "highs";
import { Core } from "./core";

/** The instances that one job computes with. */
export interface Loan {
  core: Core;
  highs: Highs | null;
  /** `sound` is false after an unforeseen error, and `work` is what the job spent. What this throws is the job's outcome. */
  giveBack(sound: boolean, work: number): void;
}

export interface Instances {
  /** Without `needsHighs`, the loan has HiGHS only if that has been started before. */
  lend(needsHighs?: boolean): Promise<Loan>;
}

// WebAssembly memory never shrinks, so an instance that one large job has grown is dropped.
/** Of all idle cores together. */
const KEPT_CORE_BYTES = 64 << 20;
const KEPT_HIGHS_BYTES = 64 << 20;
const KEPT_CORES = 4;

/** As many instances, and as large, as the jobs ask for. */
export class GrowingInstances implements Instances {
  private readonly idle: Core[] = [];
  private highs: Promise<Highs> | null = null;

  constructor(
    private readonly coreModule: WebAssembly.Module,
    private readonly loadHighsModule: () => Promise<WebAssembly.Module>,
  ) {}

  async lend(needsHighs = true): Promise<Loan> {
    if (needsHighs) this.highs ??= this.start();
    const highs = await this.highs;
    const core = this.idle.pop() ?? new Core(this.coreModule);
    const giveBack = (sound: boolean): void => {
      if (highs && (!sound || highs.memoryBytes > KEPT_HIGHS_BYTES)) this.highs = null;
      const kept = this.idle.reduce((sum, other) => sum + other.memoryBytes, core.memoryBytes);
      if (sound && kept <= KEPT_CORE_BYTES && this.idle.length < KEPT_CORES) this.idle.push(core);
    };
    return { core, highs, giveBack };
  }

  private async start(): Promise<Highs> {
    try {
      const module = await this.loadHighsModule();
      return await startHighs((imports) => new WebAssembly.Instance(module, imports));
    } catch (error) {
      // A job that can do without it must not fail with it.
      this.highs = null;
      throw error;
    }
  }
}

/** HiGHS's JavaScript interface, on the instance that `instantiate` gives for its imports. */
export async function startHighs(instantiate: (imports: WebAssembly.Imports) => WebAssembly.Instance): Promise<Highs> {
  // highs ignores its `wasmModule` option; Emscripten's own hook works on every host.
  const options = {
    instantiateWasm(imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): object {
      done(instantiate(imports));
      return {};
    },
    print(): void {},
    printErr(): void {},
  };
  const { default: loadHighs } = await import("highs");
  return loadHighs(options as InitOptions);
}
