// Figures 2 and 3.
import * as Plot from "@observablehq/plot";
import { casesOf, METHODS, measure } from "../support/hvac.js";
import { markdownTable } from "../support/report.js";
import { column, median, repeat } from "../support/statistics.js";
import { figure, logScale } from "./figure.js";
import { percent } from "./methods.js";

const SEEDS = 3;
/** The reference values have about this many digits. */
const SMALLEST_ERROR = 0.001;

export async function shifts() {
  const series = Object.keys(METHODS);
  const runs = [];
  for (const entry of casesOf("shift")) {
    for (const method of series) {
      const results = await repeat(method === "neur2ro" ? 1 : SEEDS, (seed) => measure(method, entry, { seed }));
      runs.push(...results.map((result) => ({ ...result, method, geometry: entry.geometry })));
    }
  }
  const boxes = (y, label) => ({
    x: { axis: null, domain: series },
    fx: { label: null },
    y: logScale(label),
    marks: [
      Plot.boxY(runs, { fx: "geometry", x: "method", y, fill: "method", stroke: "method", fillOpacity: 0.3, r: 1.5 }),
    ],
  });
  const rows = series.map((method) => {
    const own = runs.filter((run) => run.method === method);
    return {
      method,
      runs: own.length,
      "median error, %": percent(median(column(own, "error"))),
      "largest error, %": percent(Math.max(...column(own, "error"))),
      "largest gap, %": percent(Math.max(...column(own, "gap"))),
      "median time, ms": median(column(own, "milliseconds")),
    };
  });
  return [
    markdownTable(rows),
    figure(
      "shift-error",
      "Error across the set shifts",
      series,
      boxes((run) => Math.max(run.error, SMALLEST_ERROR), "Error of the reported objective, %"),
    ),
    figure("shift-time", "Time across the set shifts", series, boxes("milliseconds", "Time, ms")),
  ];
}
