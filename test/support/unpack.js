import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { brotliDecompressSync } from "node:zlib";

const root = dirname(createRequire(import.meta.url).resolve("l2o-ccg/package.json"));
const archives = join(root, "node_modules/@sparticuz/chromium/bin");

/** Whether the binaries in @sparticuz/chromium run on this machine. */
export const hasBundledBinaries = process.platform === "linux" && process.arch === "x64";

/** Unpacks archives of @sparticuz/chromium into one directory under .cache/, once, and returns its path. */
export function unpack(name, files) {
  const directory = join(root, ".cache", `${name}-${statSync(join(archives, files[0])).size}`);
  if (existsSync(directory)) return directory;
  mkdirSync(dirname(directory), { recursive: true });
  // Test files run side by side, so the directory appears whole or not at all.
  const staging = mkdtempSync(`${directory}-`);
  for (const file of files) {
    const input = brotliDecompressSync(readFileSync(join(archives, file)));
    if (file.endsWith(".tar.br")) execFileSync("tar", ["-x", "--no-same-owner", "-C", staging], { input });
    else writeFileSync(join(staging, file.replace(/\.br$/, "")), input, { mode: 0o755 });
  }
  try {
    renameSync(staging, directory);
  } catch (error) {
    rmSync(staging, { recursive: true });
    if (!existsSync(directory)) throw error;
  }
  return directory;
}
