// From a loaded problem and values for its parameters to a solve that is ready to run.

import { Context } from "../adversary/context";
import { Certificate, Status } from "../certify/certificate";
import { Residuals } from "../certify/residuals";
import { Doubles } from "../linalg/vectors";
import { Benders } from "../master/benders";
import { create } from "../memory";
import { fitsScales, instanceWith, isConvex, scaled, settleNumbers, sizesOf } from "../problem/binding";
import { Instance } from "../problem/instance";
import { kernelOf } from "../recourse/describe";
import { structureOf } from "../recourse/elimination";
import { Evaluator } from "../recourse/evaluator";
import { Structure } from "../recourse/structure";
import { LP_FEASIBILITY } from "../tolerances";
import { Host } from "./host";
import { Problem } from "./problem";
import { Solve } from "./solve";
import { recall } from "./warm-start";

@unmanaged
export class Setup {
  /** Of the scaled instance. */
  structure: Structure;
  private problem: Problem;
  private parameters: Doubles;
  private given: Instance;

  /** Null if the problem cannot take these parameters. */
  static bind(problem: Problem, parameters: Doubles): Setup | null {
    const given = instanceWith(problem.form, problem.formulas.numbersFor(parameters));
    if (!settleNumbers(given)) return null;
    const instance = scaled(given, problem.scales);
    if (!fitsScales(instance, sizesOf(instance, problem.set), problem.sizes)) return null;
    if (!isConvex(instance, problem.hasParametricProducts)) return null;
    const setup = create<Setup>();
    setup.problem = problem;
    setup.parameters = parameters;
    setup.given = given;
    setup.structure = structureOf(instance);
    return setup.structure.suitsKernel ? setup : null;
  }

  /** It starts from the problem's warm start. */
  solve(tolerance: f64, isLearned: bool): Solve {
    const problem = this.problem;
    const structure = this.structure;
    const evaluator = Evaluator.create(structure, kernelOf(structure, structure.isExposed));
    const context = Context.create(evaluator, problem.set, problem.traits, tolerance);
    const master = Benders.create(evaluator, problem.warmStart.plan);
    const solve = Solve.create(problem, context, Host.create(problem, evaluator, this.parameters), master);
    recall(solve, this.parameters, isLearned ? problem.learning : null);
    if (hasCrossedBounds(structure.instance)) solve.status = Status.Infeasible;
    return solve;
  }

  certificate(context: Context): Certificate {
    const scales = this.problem.scales;
    const residuals = Residuals.create(this.given, Doubles.allocate(this.given.columnCount), scales.column, scales.row);
    return Certificate.create(context, residuals, scales.cost, this.problem.isDelicate);
  }
}

function hasCrossedBounds(instance: Instance): bool {
  for (let c = 0; c < instance.constraintCount; c++) {
    if (instance.lower[c] - instance.upper[c] > LP_FEASIBILITY * (1 + abs(instance.lower[c]))) return true;
  }
  return false;
}
