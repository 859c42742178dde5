export const cell = (value) =>
  typeof value === "number" && !Number.isInteger(value)
    ? `${+value.toPrecision(value >= 1e3 ? 6 : 3)}`
    : `${value ?? ""}`;

export function markdownTable(rows) {
  const header = [...new Set(rows.flatMap(Object.keys))];
  const lines = [header, header.map(() => "---"), ...rows.map((row) => header.map((key) => cell(row[key])))];
  return lines.map((line) => `| ${line.join(" | ")} |`).join("\n");
}

/** What a benchmark prints through, as Markdown. */
export const report = {
  target({ work, measured, unit = "", atLeast, atMost, detail }) {
    const met = atLeast === undefined ? measured <= atMost : measured >= atLeast;
    if (!met) process.exitCode = 1;
    const goal = atLeast === undefined ? `at most ${cell(atMost)}` : `at least ${cell(atLeast)}`;
    console.log(
      `- ${met ? "met" : "MISSED"}: ${work}: ${cell(measured)} ${unit} (${goal})${detail ? `; ${detail}` : ""}`,
    );
  },
  table: (title, rows) => console.log(`\n${title}\n\n${markdownTable(rows)}\n`),
  note: (text) => console.log(text),
};
