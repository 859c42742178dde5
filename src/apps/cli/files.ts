import { createReadStream, readFileSync, statSync } from "node:fs";
import { LIMITS } from "../../model/problem/limits";
import { detectAndDecode } from "../../model/text/decode";
import { formatJson } from "../../model/text/format-json";
import { gunzipped } from "../../model/text/gzip";
import { parseJson } from "../../model/text/json";
import { printable } from "../../model/text/quote";
import { InputError } from "../../numerics/errors";

const CAUSES = new Map([
  ["ENOENT", "no such file"],
  ["ENOTDIR", "no such file"],
  ["EISDIR", "this is a directory, not a file"],
  ["EACCES", "no permission to read it"],
  ["EPERM", "no permission to read it"],
]);

export const fileLabel = (path: string): string => (path === "-" ? "standard input" : printable(path));

/** A file's content; `-` is standard input. */
export async function readBytes(path: string, limit: number = LIMITS.fileBytes): Promise<Uint8Array> {
  const tooLarge = new InputError([], `${fileLabel(path)}: larger than ${limit >> 20} MB, which is the limit`);
  try {
    const status = path === "-" ? null : statSync(path);
    if (status && status.size > limit) throw tooLarge;
    if (status?.isFile()) return readFileSync(path);
    // A pipe does not tell its size.
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of status ? createReadStream(path) : process.stdin) {
      size += chunk.length;
      if (size > limit) throw tooLarge;
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new InputError([], `${fileLabel(path)}: ${CAUSES.get(code) ?? `cannot be read (${code})`}`);
  }
}

/** An InputError with the file's name in front. Other errors stay as they are. */
export function faultIn(path: string, error: unknown): unknown {
  return error instanceof InputError ? new InputError([], `${fileLabel(path)}: ${error.message}`) : error;
}

/** Runs `read`, and names the file in its InputError. */
export function inFile<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw faultIn(path, error);
  }
}

export interface JsonSource {
  path: string;
  text: string;
  value: unknown;
}

/** The content of a file that may be gzipped, within the limit of a JSON file. */
export async function readUnpacked(path: string): Promise<Uint8Array> {
  return gunzipped(await readBytes(path, LIMITS.jsonBytes), LIMITS.jsonBytes).catch((error: unknown) => {
    throw faultIn(path, error);
  });
}

export async function readJsonSource(path: string): Promise<JsonSource> {
  return jsonSourceOf(path, await readUnpacked(path));
}

export function jsonSourceOf(path: string, bytes: Uint8Array): JsonSource {
  const { text, encoding } = inFile(path, () => detectAndDecode(bytes));
  // In a code page of two bytes per character, the second may read as a backslash.
  const named = encoding === "windows-1252" ? `${fileLabel(path)} (not Unicode; save it as UTF-8)` : path;
  return { path, text, value: inFile(named, () => parseJson(text)) };
}

export async function readJsonFile(path: string): Promise<unknown> {
  return (await readJsonSource(path)).value;
}

/** The same fault with its file, line and column in front. Its path must start at the file's top level. */
export async function placeInFile(source: JsonSource, error: InputError): Promise<InputError> {
  const { locate } = await import("../../model/text/locate");
  const { line, column } = locate(source.text, error);
  return new InputError([], `${fileLabel(source.path)}:${line}:${column}: ${printable(error.message)}`);
}

/** Gives a function that prints a value as JSON, or writes it to `path`, which must not be one of `inputs`. */
export async function prepareJsonOutput(
  flag: string,
  path: string | undefined,
  inputs: (string | undefined)[],
): Promise<(value: unknown) => Promise<void>> {
  if (path === undefined) return async (value) => void process.stdout.write(`${formatJson(value)}\n`);
  const write = await (await import("./output")).prepareOutput(flag, path, inputs);
  return (value) => write(`${formatJson(value)}\n`);
}
