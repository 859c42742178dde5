// Section IV: how far a trajectory moves when the set shifts, beside how far the two sets' prox operators differ.
import * as Plot from "@observablehq/plot";
import { casesOf, engine } from "../support/hvac.js";
import { markdownTable } from "../support/report.js";
import { column, mean, median } from "../support/statistics.js";
import { figure } from "./figure.js";
import { contextAt, searchOn } from "./surrogate.js";

const STARTS = 256;
const STEPS = 12;

const distance = (a, b) => Math.hypot(...a.map((value, j) => value - b[j]));

function compare(base, shifted, context) {
  return engine.run(async (workspace) => {
    const [from, to] = [base, shifted].map((set) => searchOn(workspace, set, STARTS));
    const unit = new Float64Array(from.oracle.set.dimension).fill(1);
    const prox = ({ oracle }, point) => {
      const member = new Float64Array(point.length);
      oracle.project(point, unit, member);
      return member;
    };
    const starts = from.members();
    const request = { context, steps: STEPS };
    const before = await from.trajectories(starts, request);
    const after = await to.trajectories(
      starts.map((point) => prox(to, point)),
      request,
    );
    const both = [...before, ...after].flatMap((climb) => column(climb.slice(1), "point"));
    const deviations = before.map((climb, i) => mean(climb.map(({ point }, k) => distance(point, after[i][k].point))));
    return {
      discrepancy: mean(both.map((point) => distance(prox(from, point), prox(to, point)))),
      deviation: median(deviations),
      meanDeviation: mean(deviations),
    };
  });
}

function correlation(xs, ys) {
  const [dx, dy] = [xs, ys].map((values) => values.map((value) => value - mean(values)));
  return dx.reduce((sum, value, k) => sum + value * dy[k], 0) / (Math.hypot(...dx) * Math.hypot(...dy));
}

export async function theory() {
  const [points, rows] = [[], []];
  const bases = casesOf("paper");
  for (const { set, geometry } of bases) {
    const context = await contextAt(set);
    const own = [];
    for (const entry of casesOf("shift"))
      if (entry.geometry === geometry) own.push({ geometry, ...(await compare(set, entry.set, context)) });
    const ratios = (key) => own.map((point) => point[key] / point.discrepancy);
    const span = (values) => `${Math.min(...values).toFixed(1)} to ${Math.max(...values).toFixed(1)}`;
    rows.push({
      set: geometry,
      shifts: own.length,
      "median deviation / discrepancy": span(ratios("deviation")),
      "mean deviation / discrepancy": span(ratios("meanDeviation")),
    });
    points.push(...own);
  }
  const r = correlation(column(points, "discrepancy"), column(points, "deviation"));
  return [
    markdownTable(rows),
    `Over all ${points.length} shifts, the median deviation and the discrepancy have a correlation of ${r.toFixed(2)}.`,
    figure("trajectory-shift", "Trajectory deviation against prox discrepancy", column(bases, "geometry"), {
      x: { label: "Prox discrepancy", zero: true, grid: true },
      y: { label: "Median trajectory deviation", zero: true, grid: true },
      marks: [Plot.dot(points, { x: "discrepancy", y: "deviation", fill: "geometry", r: 4 })],
    }),
  ];
}
