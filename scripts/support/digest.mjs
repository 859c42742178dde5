import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

/** A hash of the names and contents of these files and folders. Missing ones are passed over. */
export function digestOf(paths, salt = "") {
  const hash = createHash("sha256").update(salt);
  const add = (path) => {
    if (!statSync(path).isDirectory()) return void hash.update(path).update(readFileSync(path));
    for (const name of readdirSync(path).sort()) add(join(path, name));
  };
  for (const path of paths) if (existsSync(path)) add(path);
  return hash.digest("hex");
}

export const stampMatches = (stamp, digest) => existsSync(stamp) && readFileSync(stamp, "utf8") === digest;
