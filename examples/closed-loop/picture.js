import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { COMFORT } from "./day.js";

const COLORS = { robust: "#14698a", nominal: "#c08a2a" };

/** Each zone's temperature under each controller, as SVG text. `days` holds the steps by controller. */
export function picture(days, scores, title) {
  const points = Object.entries(days).flatMap(([controller, steps]) =>
    steps.flatMap(({ hour, temperatures }) =>
      temperatures.map((value, k) => ({ controller, hour, value, zone: k + 1 })),
    ),
  );
  const heading = (text, dy, style) => Plot.text([text], { frameAnchor: "top-left", fy: () => 1, dy, ...style });
  const keys = Object.entries(scores).map(([name, { hoursOutside, degreeHours }], k) => {
    const line = name === "robust" ? "solid" : "dashed";
    const text = `${name} (${line}): ${hoursOutside} zone-hours outside the band, by ${degreeHours.toFixed(2)} °C·h`;
    return heading(text, -46 + 17 * k, { fill: COLORS[name], fontWeight: "bold" });
  });
  const curve = (name, strokeDasharray) =>
    Plot.line(
      points.filter(({ controller }) => controller === name),
      { x: "hour", y: "value", fy: "zone", stroke: COLORS[name], strokeWidth: 1.8, strokeDasharray },
    );
  const svg = Plot.plot({
    document: parseHTML("<html></html>").document,
    ariaLabel: title,
    width: 720,
    height: 560,
    marginTop: 80,
    marginRight: 60,
    marginBottom: 40,
    marginLeft: 50,
    style: { background: "white", color: "#1d262c", fontSize: "12px" },
    x: { label: "hour of the day", labelAnchor: "center", domain: [0, 24], ticks: [0, 3, 6, 9, 12, 15, 18, 21, 24] },
    y: { label: "°C from the set point", labelAnchor: "center", ticks: 4, grid: true },
    fy: { label: null, tickFormat: (zone) => `zone ${zone}` },
    marks: [
      Plot.rect([0], { x1: 0, x2: 24, y1: -COMFORT, y2: COMFORT, fill: "#1f7346", fillOpacity: 0.1 }),
      curve("robust", "none"),
      curve("nominal", "5 3"),
      heading(title, -68, { fontSize: 14 }),
      keys,
    ],
  });
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  return svg.outerHTML;
}
