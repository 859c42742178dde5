// Runs the steps in scripts/build/ in name order. `node scripts/build.mjs core node` runs only those.
import { mkdirSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
mkdirSync("dist", { recursive: true });

const wanted = process.argv.slice(2);
for (const file of readdirSync("scripts/build").sort()) {
  const name = /^\d+-(.+)\.mjs$/.exec(file)?.[1];
  if (name && (wanted.length === 0 || wanted.includes(name))) await import(`./build/${file}`);
}
