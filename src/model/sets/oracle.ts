import type { Workspace } from "../../numerics/engine";
import { memoised } from "../../numerics/memoised";
import type { Random } from "../../numerics/random";
import { STEP_WORK } from "./limits";
import { packSet } from "./pack";
import { geometryOf } from "./registry";
import type { SetOracle, SetTools, UncertaintySet } from "./types";

interface SetExports {
  setLoad(block: number, bytes: number): number;
  setContains(set: number, point: number): number;
  setProject(set: number, point: number, step: number, out: number, jacobian: number): void;
  setSupport(set: number, direction: number, out: number): number;
  setSample(set: number, seed: number, out: number): void;
}

const packed = memoised(packSet);

/** The oracle lives until the workspace's current scope ends. */
export function loadSet(set: UncertaintySet, workspace: Workspace): SetOracle {
  const { core, budget } = workspace;
  const wasm = core.exports<SetExports>();
  const n = set.dimension;
  const block = packed(set);
  const address = wasm.setLoad(core.upload(block), block.length);
  if (address < 0) throw new Error(`the core cannot load the set: error ${address}`);
  const vector = core.allocate(8 * n);
  const steps = core.allocate(8 * n);
  const geometry = geometryOf(set);
  const write = (at: number, values: Float64Array): void => core.f64.set(values, at / 8);
  const read = (at: number, out: Float64Array, length: number): void => {
    const memory = core.f64;
    for (let i = 0; i < length; i++) out[i] = memory[at / 8 + i];
  };

  return {
    set,
    geometry,
    address,
    contains(point: Float64Array): boolean {
      write(vector, point);
      return wasm.setContains(address, vector) !== 0;
    },
    project(point: Float64Array, step: Float64Array, out: Float64Array, jacobian?: Float64Array): void {
      budget.spend(STEP_WORK * geometry.steps.project);
      write(vector, point);
      write(steps, step);
      const position = jacobian ? core.mark() : 0;
      const matrix = jacobian ? core.allocate(8 * n * n) : 0;
      wasm.setProject(address, vector, steps, vector, matrix);
      read(vector, out, n);
      if (!jacobian) return;
      read(matrix, jacobian, n * n);
      core.release(position);
    },
    support(direction: Float64Array, out: Float64Array): void {
      budget.spend(STEP_WORK * geometry.steps.support);
      write(vector, direction);
      const isExact = wasm.setSupport(address, vector, vector) !== 0;
      if (isExact || !geometry.hasExactSupport || !geometry.solveSupport) read(vector, out, n);
      else out.set(geometry.solveSupport(direction, toolsOf(workspace)));
    },
    sample(random: Random, out: Float64Array): void {
      budget.spend(STEP_WORK * geometry.steps.sample);
      wasm.setSample(address, random.uint32(), vector);
      read(vector, out, n);
    },
  };
}

export function toolsOf(workspace: Workspace): SetTools {
  return {
    workspace,
    geometryOf,
    withOracle(set, use) {
      const position = workspace.core.mark();
      try {
        return use(loadSet(set, workspace));
      } finally {
        workspace.core.release(position);
      }
    },
  };
}

/** The nearest member: it removes the rounding of a computed vertex or of an LP's solution. */
export function intoSet(oracle: SetOracle, point: Float64Array): Float64Array {
  if (oracle.contains(point)) return point;
  const { lower, upper } = oracle.set;
  const member = new Float64Array(point.length);
  oracle.project(
    point,
    lower.map((low, j) => (upper[j] - low) ** 2 || 1),
    member,
  );
  return member;
}
