// Writes to dist/types/ the declarations that the package's entries reach, and no others.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { posix } from "node:path";

const EMITTED = ".cache/types";
const PUBLISHED = "dist/types";
const RELATIVE_IMPORT = /(from |import\()"(\.[^"]*)"/g;

for (const folder of [EMITTED, PUBLISHED]) rmSync(folder, { recursive: true, force: true });
const flags = ["--declaration", "--emitDeclarationOnly", "--stripInternal", "--noCheck", "--outDir", EMITTED];
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags], { stdio: ["ignore", 2, 2] });

const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const entries = Object.values(exports).flatMap(({ types }) => (types ? [posix.relative(PUBLISHED, types)] : []));
const files = new Set(entries);
for (const file of files) {
  // Under "nodenext" an import must name the file, with its extension.
  const text = readFileSync(`${EMITTED}/${file}`, "utf8").replace(RELATIVE_IMPORT, (_, lead, specifier) => {
    const pathOf = (module) => posix.join(posix.dirname(file), `${module}.d.ts`);
    const module = existsSync(`${EMITTED}/${pathOf(specifier)}`) ? specifier : `${specifier}/index`;
    files.add(pathOf(module));
    return `${lead}"${module}.js"`;
  });
  mkdirSync(posix.dirname(`${PUBLISHED}/${file}`), { recursive: true });
  writeFileSync(`${PUBLISHED}/${file}`, text);
}
