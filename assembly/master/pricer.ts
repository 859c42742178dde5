// The master's exact solves. Each gives a cut to Newton's model and to the relaxation, and may give curvature too.

import { clear, Doubles, dot } from "../linalg/vectors";
import { List, newList } from "../list";
import { create } from "../memory";
import { Evaluator } from "../recourse/evaluator";
import { meter, Request } from "../task";
import { Cut, cutOf } from "./cut";
import { NewtonModel } from "./newton";
import { Point } from "./point";
import { Relaxation } from "./relaxation";

const PROBE: f64 = 0.02;

@unmanaged
export class Pricer {
  evaluator: Evaluator;
  scenarios: List<Doubles>;
  /** Of all its solves so far. */
  work: f64;
  /** What `priceBinding` has measured. */
  hessian: Doubles;
  private newton: NewtonModel;
  private relaxation: Relaxation;
  private n: i32;

  static create(evaluator: Evaluator, newton: NewtonModel, relaxation: Relaxation): Pricer {
    const pricer = create<Pricer>();
    pricer.evaluator = evaluator;
    pricer.scenarios = newList<Doubles>();
    pricer.newton = newton;
    pricer.relaxation = relaxation;
    pricer.n = evaluator.structure.instance.planCount;
    pricer.hessian = Doubles.allocate(pricer.n * pricer.n);
    return pricer;
  }

  price(point: Point, s: i32): Cut {
    const known = point.cutIn(s);
    if (known) return known;
    const before = meter.work;
    const cost = this.evaluator.slopes(Request.Cost, point.plan, this.scenarios[s]);
    const value = cost == Infinity ? this.evaluator.solve(Request.Margin, point.plan, this.scenarios[s]) : cost;
    this.work += meter.work - before;
    const cut = cutOf(s, cost, this.evaluator.planGradient, this.n);
    cut.offset = value - dot(cut.slope, point.plan, this.n);
    point.add(cut);
    if (cost == -Infinity) return cut;
    this.newton.add(cut);
    this.relaxation.add(cut);
    return cut;
  }

  /** Prices a new point where the last step was bound. True if `hessian` is then that of the step's Lagrangian. */
  priceBinding(point: Point): bool {
    const binding = this.newton.binding;
    clear(this.hessian, this.n * this.n);
    for (let k = 0; k < binding.length; k++) {
      const s = binding[k].scenario;
      if (point.cutIn(s)) continue;
      let weight: f64 = 0;
      for (let i = k; i < binding.length; i++)
        if (binding[i].scenario == s && binding[i].isCost) weight += binding[i].weight;
      if (!isFinite(this.price(point, s).cost) || !this.evaluator.addHessian(weight, this.hessian)) return false;
    }
    return binding.length > 0;
  }

  /** Gives Newton's model its first curvature: the Hessian in the worst scenario, or else differences of its slope. */
  measureCurvature(centre: Point): void {
    const n = this.n;
    const cuts = centre.cuts;
    const curvature = this.newton.curvature;
    let worst = cuts[0];
    for (let k = 1; k < cuts.length; k++) if (cuts[k].cost > worst.cost) worst = cuts[k];
    const slope = worst.slope;
    clear(curvature, n * n);
    const isExact = cuts.length == 1 && this.evaluator.addHessian(1, curvature);
    for (let j = 0; j < n && !isExact; j++) {
      const move = slope[j] > 0 ? -PROBE : PROBE;
      const probe = this.price(centre.beside(j, move, n), worst.scenario);
      for (let i = 0; i < n && isFinite(probe.cost); i++) {
        const half = (probe.slope[i] - slope[i]) / move / 2;
        curvature[i * n + j] += half;
        curvature[j * n + i] += half;
      }
    }
    this.newton.makeDefinite(slope);
  }
}
