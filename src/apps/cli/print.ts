import { fstatSync, writeSync } from "node:fs";

/** A reader such as `head` may close the pipe early. */
export function allowClosedOutput(): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

/**
 * Writes to standard output, and says whether all of it is out. Node's streams take as long to load as a small solve,
 * so they are the last resort.
 */
export function print(text: string): boolean {
  const bytes = Buffer.from(text);
  let written = 0;
  try {
    // A Windows console needs its text converted.
    const isDirect = process.platform !== "win32" || !fstatSync(1).isCharacterDevice();
    while (isDirect && written < bytes.length) written += writeSync(1, bytes, written);
  } catch {
    // A pipe may be full or closed. The stream waits for the one, and reports what else is wrong.
  }
  if (written === bytes.length) return true;
  allowClosedOutput();
  process.stdout.write(bytes.subarray(written));
  return false;
}
