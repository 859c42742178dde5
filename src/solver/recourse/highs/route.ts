import type { Instance } from "../../../model/problem/types";
import type { Workspace } from "../../../numerics/engine";
import { FEASIBILITY, LP_FEASIBILITY } from "../../../numerics/tolerances";
import { MOST_ROOM } from "../../../portable/loosening";
import type { Exposure } from "../loaded";
import type { Outcome, Route } from "../route";
import type { RecourseSolution, Slopes } from "../types";
import { costSolver, withIntegersFixed } from "./cost";
import { Program, type ProgramRow, scenarioRows, whenNeeded } from "./program";
import { Stage } from "./stage";

type Loosen = (out: Slopes) => Outcome;

/** Every shape of recourse, on HiGHS. Each program is built when it is first needed. */
export class HighsRoute implements Route {
  private readonly stage: Stage;
  private readonly solveCost: () => Outcome;
  private readonly loosenExposed: Loosen;
  private readonly loosenAll: Loosen;

  constructor(instance: Instance, exposure: Exposure, workspace: Workspace) {
    const stage = new Stage(instance, exposure);
    this.stage = stage;
    this.solveCost = costSolver(stage, workspace);
    this.loosenExposed = loosener(stage, workspace, -MOST_ROOM, () => exposedRows(stage));
    this.loosenAll = loosener(stage, workspace, 0, () => scenarioRows(stage).flatMap((row) => sidesOf(stage, row)));
  }

  cost(plan: Float64Array, scenario: Float64Array, slack: number, out: RecourseSolution): Outcome {
    const { stage } = this;
    stage.load(plan, scenario, slack, slack);
    const outcome = this.solveCost();
    if (outcome !== "optimal") return outcome;
    out.value = stage.objective();
    out.bound = out.value - stage.gap;
    out.y.set(stage.y);
    out.rowDual.set(stage.rowDual);
    stage.writeSlopes(1, out);
    return outcome;
  }

  margin(plan: Float64Array, scenario: Float64Array, slack: number, out: Slopes): Outcome {
    this.stage.load(plan, scenario, slack, 0);
    return this.loosenExposed(out);
  }

  /** The least loosening of all rows, equalities too. Infeasible only if a variable's own bounds are. */
  violation(plan: Float64Array, scenario: Float64Array, out: Slopes): Outcome {
    this.stage.load(plan, scenario, 0, 0);
    return this.loosenAll(out);
  }
}

function loosener(stage: Stage, workspace: Workspace, leastLoosening: number, rowsOf: () => ProgramRow[]): Loosen {
  const build = (integer: boolean) => (): Program => {
    const program = new Program(stage, workspace, { rows: rowsOf(), leastLoosening, integer });
    program.lp.setOptions({ primal_feasibility_tolerance: LP_FEASIBILITY });
    return program;
  };
  const linear = whenNeeded(build(false));
  const mixed = whenNeeded(build(true));
  const solve = (): Outcome => {
    if (stage.shape.integers.length === 0) return linear().solve();
    const outcome = mixed().solve();
    if (outcome !== "optimal") return outcome;
    // Rounding may take away what a large coefficient made of a tiny fraction.
    const rounded = withIntegersFixed(stage, () => linear().solve()) === "optimal" ? linear().lp.objective : Infinity;
    const { bound } = mixed().lp;
    return rounded - bound <= FEASIBILITY * (1 + Math.abs(bound)) ? outcome : "failed";
  };
  return (out) => {
    const outcome = solve();
    // t has a lower bound, so "unbounded or infeasible" is the latter.
    if (outcome !== "optimal") return outcome === "unbounded" ? "infeasible" : outcome;
    out.value = linear().lp.objective;
    stage.writeSlopes(0, out);
    return outcome;
  };
}

function exposedRows(stage: Stage): ProgramRow[] {
  const { rows, columns } = stage.exposure;
  const bounds = Array.from(columns, (exposed, index) =>
    exposed ? sidesOf(stage, { kind: "bound", index, side: 0 }) : [],
  );
  return [...scenarioRows(stage).map((row) => (rows[row.index] ? sidesOf(stage, row) : [row])), ...bounds].flat();
}

/** The finite sides of a constraint, each loosened by t. */
function sidesOf(stage: Stage, { kind, index }: ProgramRow): ProgramRow[] {
  const [lower, upper] = kind === "row" ? [stage.rowLower, stage.rowUpper] : [stage.lower, stage.upper];
  const sides: ProgramRow[] = [];
  if (lower[index] > -Infinity) sides.push({ kind, index, side: 1 });
  if (upper[index] < Infinity) sides.push({ kind, index, side: -1 });
  return sides;
}
