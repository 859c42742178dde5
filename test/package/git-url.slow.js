// Installs the last commit from a git URL, which installs the build tools and builds: `npm run test:slow`.
import { rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll } from "vitest";
import { createProject, INSTALL_MILLISECONDS, install, installedSuite, ROOT } from "./support/project";

const folder = createProject();

beforeAll(() => install(folder, `git+${pathToFileURL(ROOT).href.replace(/\/$/, "")}`), INSTALL_MILLISECONDS);
afterAll(() => rmSync(folder, { recursive: true }));

installedSuite(folder);
