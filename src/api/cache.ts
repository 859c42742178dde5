import { LRUCache } from "lru-cache";
import { compileProblem } from "../model/problem/compile";
import { scopeOf } from "../model/problem/linear";
import type { ScaleMemo } from "../model/problem/scale";
import type { CompiledProblem, Instance } from "../model/problem/types";
import { compileSet } from "../model/sets/compile";
import { geometryOf } from "../model/sets/registry";
import type { UncertaintySet } from "../model/sets/types";
import type { Workspace } from "../numerics/engine";
import { sameVector } from "../numerics/vector";
import { Images } from "./core-solve/image";

const ENTRIES = 64;
/** Of JSON text, plus ten for each term. Compiled forms take about ten times as many bytes. */
const CHARACTERS = 1 << 21;

/** The most recently used values, by their input's content. An entry larger than the whole bound is not kept. */
class Recent<T extends object> {
  private readonly entries = new LRUCache<string, T>({ max: ENTRIES, maxSize: CHARACTERS });

  get(input: unknown, create: () => T, extraSize: (value: T) => number): T {
    const key = contentOf(input);
    if (key === undefined) return create();
    const known = this.entries.get(key);
    if (known) return known;
    const value = create();
    this.entries.set(key, value, { size: key.length + extraSize(value) });
    return value;
  }
}

function contentOf(input: unknown): string | undefined {
  try {
    return JSON.stringify(input);
  } catch {
    // Cyclic or otherwise not JSON: validation will say what is wrong.
    return undefined;
  }
}

/** Of one problem on one set. */
interface Fits {
  /** At the problem's own parameters. */
  stated: ScaleMemo;
  /** At the last others. */
  last?: { parameters: Float64Array; memo: ScaleMemo };
}

interface CompiledSet {
  set: UncertaintySet;
  /** The parameters that it names, as they were. */
  used: { k: number; name: string; value: number }[];
}

/** Compiles problems and sets, each once while it stays in use. */
export class Compiler {
  private readonly problems = new Recent<CompiledProblem>();
  private readonly sets = new Recent<CompiledSet>();
  private readonly fits = new WeakMap<CompiledProblem, WeakMap<UncertaintySet, Fits>>();
  readonly images = new Images();

  constructor(private readonly termLimit?: number) {}

  problem(input: unknown): CompiledProblem {
    const compile = (): CompiledProblem => compileProblem(input, { termLimit: this.termLimit });
    return this.problems.get(input, compile, (problem) => 10 * problem.terms.monomial.length);
  }

  /** The scaling of an earlier solve on this set that had the very same numbers. So no result depends on an earlier one. */
  readonly scaleMemo = ({ problem, parameters }: Instance, set: UncertaintySet): ScaleMemo => {
    const bySet = this.fits.get(problem) ?? new WeakMap<UncertaintySet, Fits>();
    const fits = bySet.get(set) ?? { stated: {} };
    this.fits.set(problem, bySet.set(set, fits));
    if (problem.parameters.every(({ value }, k) => parameters[k] === value)) return fits.stated;
    if (fits.last && sameVector(fits.last.parameters, parameters)) return fits.last.memo;
    if (fits.last) this.images.delete(fits.last.memo);
    fits.last = { parameters, memo: {} };
    return fits.last.memo;
  };

  /** A set is compiled again only when a parameter that it names has changed. */
  set(input: unknown, instance: Instance, workspace: Workspace): UncertaintySet {
    const { uncertain, parameters } = instance.problem;
    const compile = (): CompiledSet => {
      const used = new Set<number>();
      const set = compileSet(input, uncertain, workspace, { ...scopeOf(instance), used });
      return { set, used: [...used].map((k) => ({ k, name: parameters[k].name, value: instance.parameters[k] })) };
    };
    const entry = this.sets.get([input, uncertain], compile, ({ set }) => geometryOf(set).size);
    const isCurrent = entry.used.every(
      ({ k, name, value }) => parameters[k]?.name === name && instance.parameters[k] === value,
    );
    return isCurrent ? entry.set : Object.assign(entry, compile()).set;
  }
}
