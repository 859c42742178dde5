import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** The path in CHROMIUM, or of the first Chromium or Chrome on PATH, or undefined. */
export function findChromium() {
  const directories = (process.env.PATH ?? "").split(delimiter);
  const candidates = directories.flatMap((directory) => NAMES.map((name) => join(directory, name)));
  return process.env.CHROMIUM || candidates.find((path) => existsSync(path));
}
