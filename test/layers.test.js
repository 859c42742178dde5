import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

const table = readFileSync("docs/internals/architecture.md", "utf8").split("## Layers")[1].split("\n## ")[0];
const layers = [...table.matchAll(/^\| (`.*?) \|/gm)].map((row) => row[1].replaceAll("`", "").split(", "));
const depthOf = (file) => layers.findIndex((folders) => folders.includes(file.split("/")[0]));

const imports = readdirSync("src", { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts"))
  .flatMap((file) =>
    [...readFileSync(`src/${file}`, "utf8").matchAll(/(?:from |import\()"([^"]+)"/g)].map(([, target]) => ({
      file,
      target,
    })),
  );

test("imports run down the layers of the architecture page", () => {
  const upward = imports.filter(({ file, target }) => {
    const resolved = posix.join(posix.dirname(file), target);
    return (
      target.startsWith(".") &&
      !resolved.startsWith("..") &&
      !(depthOf(file) >= 0 && depthOf(resolved) >= depthOf(file))
    );
  });
  expect(imports.length).toBeGreaterThan(100);
  expect(upward).toEqual([]);
});

test("no file imports itself through others", () => {
  const files = new Set(imports.map(({ file }) => file));
  const targetsOf = (file) =>
    imports
      .filter((entry) => entry.file === file && entry.target.startsWith("."))
      .map(({ target }) => posix.join(posix.dirname(file), target))
      .flatMap((path) => [`${path}.ts`, `${path}/index.ts`].filter((name) => files.has(name)));
  const [cycles, done] = [[], new Set()];
  const visit = (file, path) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(" > "));
    if (done.has(file)) return;
    done.add(file);
    for (const target of targetsOf(file)) visit(target, [...path, file]);
  };
  for (const file of files) visit(file, []);
  expect(cycles).toEqual([]);
});

test("only a geometry's own code asks for a set's kind", () => {
  const asksKind = (file) =>
    /kind [!=]== "(polytope|ellipsoid|mixture|finite)"/.test(readFileSync(`src/${file}`, "utf8"));
  const files = [...new Set(imports.map(({ file }) => file))];
  expect(files.filter((file) => !file.startsWith("model/sets/") && asksKind(file))).toEqual([]);
});

test("only the Node host touches Node and Dawn", () => {
  const isNodeHost = (file) => /^apps\/(hosts\/node|cli)\/|\.thread\.ts$/.test(file);
  expect(imports.filter(({ file, target }) => /^(node:|webgpu$)/.test(target) && !isNodeHost(file))).toEqual([]);
});
