import { readFileSync } from "node:fs";

export const readCase = (path) => JSON.parse(readFileSync(new URL(`../cases/${path}`, import.meta.url), "utf8"));

/** The cases of these groups, with `problem` and `set` read from their files. */
export function casesOf(...groups) {
  return readCase("cases.json")
    .filter((entry) => groups.includes(entry.group))
    .map((entry) => ({ ...entry, problem: readCase(entry.problem), set: entry.set && readCase(entry.set) }));
}
