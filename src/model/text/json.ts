import { type JSONVisitor, printParseErrorCode, visit } from "jsonc-parser";
import { InputError } from "../../numerics/errors";
import { LIMITS } from "../problem/limits";
import { stripMarks } from "./decode";
import { quote } from "./quote";

export interface Location {
  /** Both from 1. */
  line: number;
  column: number;
  /** From 0, in UTF-16 code units, and how many of them are at fault. */
  offset: number;
  length: number;
}

export function locationAt(text: string, offset: number, length: number): Location {
  const breaks = /\r\n?|\n/g;
  let line = 1;
  let lineStart = 0;
  while (breaks.test(text) && breaks.lastIndex <= offset) {
    line++;
    lineStart = breaks.lastIndex;
  }
  return { line, column: offset - lineStart + 1, offset, length };
}

/** A fault in the JSON text itself. */
export class JsonError extends InputError {
  constructor(
    readonly location: Location,
    cause: string,
  ) {
    super([], `line ${location.line}, column ${location.column}: ${cause}`);
  }
}

/** A longer text could be nested so deeply that the built-in parser takes much memory before it can be refused. */
const PLAIN_LENGTH = 1 << 18;

const CAUSES: Record<string, string> = {
  InvalidNumberFormat: "this is not a number",
  PropertyNameExpected: "expected a key in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: 'expected ":"',
  CommaExpected: 'expected ","',
  CloseBraceExpected: 'expected "}"',
  CloseBracketExpected: 'expected "]"',
  EndOfFileExpected: "expected the end, as the value before is complete",
  UnexpectedEndOfComment: "this comment is not closed",
  UnexpectedEndOfString: "this string is not closed on its line",
  UnexpectedEndOfNumber: "this number lacks digits after its point or exponent",
  InvalidUnicode: "\\u needs four hexadecimal digits",
  InvalidEscapeCharacter: "this string has an unknown escape; write \\\\ for a backslash",
  InvalidCharacter: "this string holds a tab or another control character",
};

function describeSymbol(symbol: string): string {
  if (/^(-?(Infinity|inf)|NaN)$/i.test(symbol))
    return `${symbol} is not a finite number; leave out a bound that does not apply`;
  if (/^-?\.\d/.test(symbol)) return "a number needs a digit before its point";
  return `unexpected ${quote(symbol)}${/^['\p{L}“”]/u.test(symbol) ? "; keys and text go in plain double quotes" : ""}`;
}

/**
 * Reads JSON that may have a byte-order mark, comments and trailing commas.
 * Refuses what `JSON.parse` would lose in silence: a key that comes twice, and a number too large to be finite.
 */
export function parseJson(source: string): unknown {
  const text = withMarksBlanked(source);
  if (text.trim() === "") throw new JsonError(locationAt(text, 0, 0), "there is nothing here; expected JSON");
  return parsePlain(text) ?? parseCarefully(text);
}

/** A small file with nothing special, by the built-in parser, which needs no warming up. Undefined for any other. */
function parsePlain(text: string): unknown {
  // Without escapes, a string ends at its next quote.
  if (text.length > PLAIN_LENGTH || text.includes("\\") || text.includes("__proto__")) return undefined;
  try {
    const value: unknown = JSON.parse(text);
    const written = text.replace(/"[^"]*"/g, "").split(":").length - 1;
    return countKeys(value, 0) === written ? value : undefined;
  } catch {
    return undefined;
  }
}

/** NaN if a number is not finite, or the value is nested too deeply. */
function countKeys(value: unknown, depth: number): number {
  if (typeof value === "number" && !Number.isFinite(value)) return Number.NaN;
  if (typeof value !== "object" || value === null) return 0;
  if (depth >= LIMITS.jsonDepth) return Number.NaN;
  const children = Object.values(value);
  let count = Array.isArray(value) ? 0 : children.length;
  for (const child of children) count += countKeys(child, depth + 1);
  return count;
}

function parseCarefully(text: string): unknown {
  const root: unknown[] = [];
  const open: (unknown[] | Record<string, unknown>)[] = [root];
  let key = "";

  const refuse = (cause: string, offset: number, length: number): never => {
    throw new JsonError(locationAt(text, offset, length), cause);
  };
  const add = (value: unknown): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else parent[key] = value;
  };
  const begin = (container: (typeof open)[number], offset: number): void => {
    if (open.length > LIMITS.jsonDepth) refuse(`nested more than ${LIMITS.jsonDepth} levels deep`, offset, 1);
    add(container);
    open.push(container);
  };
  const visitor: JSONVisitor = {
    onObjectBegin: (offset) => begin({}, offset),
    onArrayBegin: (offset) => begin([], offset),
    onObjectEnd: () => void open.pop(),
    onArrayEnd: () => void open.pop(),
    onObjectProperty(name, offset, length) {
      if (name === "__proto__") refuse('"__proto__" is reserved; choose another name', offset, length);
      if (Object.hasOwn(open[open.length - 1], name)) refuse(`duplicate key ${quote(name)}`, offset, length);
      key = name;
    },
    onLiteralValue(value, offset, length) {
      if (typeof value === "number" && !Number.isFinite(value)) {
        const field = key === "" ? "" : ` in ${quote(key)}`;
        refuse(
          `${quote(text.slice(offset, offset + length))}${field} is too large to be a finite number`,
          offset,
          length,
        );
      }
      add(value);
    },
    onError(code, offset, length) {
      const symbol = /^[^\s,:[\]{}]*/.exec(text.slice(offset, offset + 100))?.[0] || text.slice(offset, offset + 1);
      const cause = CAUSES[printParseErrorCode(code)] ?? describeSymbol(symbol);
      refuse(`not valid JSON: ${cause}${offset >= text.length ? ", but the text ends" : ""}`, offset, length);
    },
  };
  visit(text, visitor, { allowTrailingComma: true });
  return root[0];
}

/** Keeps every offset as it is. */
export function withMarksBlanked(text: string): string {
  return text.startsWith("\ufeff") ? stripMarks(text).padStart(text.length) : text;
}
