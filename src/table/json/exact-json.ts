// JSON.parse rounds long numbers and keeps the last of two equal keys, both in silence. It still judges the
// syntax here; the tokens are then walked again for what it loses.
import { Decimal } from "decimal.js";
import { findNestingPast, type Json, type JsonObject, setOwn } from "../../json.ts";
import { LIMITS } from "../../limits.ts";
import { numberCell, textCell, tidyText } from "../cells.ts";
import type { Cell } from "../types.ts";

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\]]|[^\s,:{}[\]"]+/g;

/** Why a JSON text can't be used: a clause that holds none of its values. */
export class JsonFault extends Error {}

export class JsonSyntaxFault extends JsonFault {}

class Tokens {
  readonly #tokens: readonly string[];
  #at = 0;

  constructor(text: string) {
    // Only a long text can fill memory with its levels, so the usual row is spared the scan.
    if (text.length > LIMITS.cellCharacters && findNestingPast(LIMITS.recordDepth, text) !== undefined)
      throw tooDeep();
    try {
      JSON.parse(text);
    } catch {
      throw new JsonSyntaxFault("is not valid JSON");
    }
    this.#tokens = text.match(TOKEN) ?? [];
  }

  next(): string {
    return this.#tokens[this.#at++] ?? "";
  }

  /** Calls `read` with each key of the object just opened; `read` takes the value. */
  eachKey(read: (key: string) => void): void {
    const seen = new Set<string>();
    for (let token = this.next(); token !== "}"; token = this.next()) {
      const key = jsonKey(token);
      if (seen.has(key)) throw new JsonFault(`has the key "${key}" twice`);
      seen.add(key);
      read(key);
    }
  }
}

function stringOf(token: string): string {
  return token.includes("\\") ? JSON.parse(token) : token.slice(1, -1);
}

/** The name that a quoted key stands for. */
export function jsonKey(token: string): string {
  return tidyText(stringOf(token));
}

function tooDeep(): JsonFault {
  return new JsonFault(`is nested deeper than the limit of ${LIMITS.recordDepth}`);
}

function checkDepth(depth: number): void {
  if (depth > LIMITS.recordDepth) throw tooDeep();
}

function scalarCell(token: string): Cell {
  if (token.startsWith('"')) {
    const text = stringOf(token);
    return textCell(token.includes("\\u") ? text.replace(/\p{Surrogate}/gu, "\ufffd") : text);
  }
  if (token === "true" || token === "false") return { kind: "boolean", value: token === "true" };
  return token === "null" ? null : numberCell(token);
}

/** Inside a list, a number that a double would round is kept as the text of its digits. */
function scalarValue(token: string): Json {
  const cell = scalarCell(token);
  if (cell === null || typeof cell === "string") return cell;
  if (cell.kind === "error") throw new JsonFault(`has a nested value that ${cell.reason}`);
  if (cell.kind !== "number") return token === "true";
  const value = Number(cell.digits);
  return Math.abs(value) <= Number.MAX_SAFE_INTEGER && new Decimal(cell.digits).eq(value)
    ? value
    : cell.digits;
}

function readValue(tokens: Tokens, token: string, depth: number): Json {
  checkDepth(depth);
  if (token === "[") {
    const items: Json[] = [];
    for (let item = tokens.next(); item !== "]"; item = tokens.next())
      items.push(readValue(tokens, item, depth + 1));
    return items;
  }
  if (token !== "{") return scalarValue(token);
  const object: JsonObject = {};
  tokens.eachKey((key) => setOwn(object, key, readValue(tokens, tokens.next(), depth + 1)));
  return object;
}

function readCell(tokens: Tokens, token: string, depth: number): Cell {
  if (token !== "[" && token !== "{") return scalarCell(token);
  return { kind: "json", value: readValue(tokens, token, depth) };
}

export interface FlatObject {
  /** By dotted name. */
  readonly cells: Map<string, Cell>;
  /** The dotted name of each nested object, and whether it gave any cell. */
  readonly objects: Map<string, boolean>;
}

function flatten(tokens: Tokens, prefix: string, depth: number, flat: FlatObject): void {
  const { cells, objects } = flat;
  checkDepth(depth);
  tokens.eachKey((key) => {
    if (key === "") throw new JsonFault("has an empty key");
    const name = prefix + key;
    const token = tokens.next();
    if (token === "{") {
      const cellsBefore = cells.size;
      flatten(tokens, `${name}.`, depth + 1, flat);
      objects.set(name, cells.size > cellsBefore);
    } else if (cells.has(name)) throw new JsonFault(`has the key "${name}" twice`);
    else cells.set(name, readCell(tokens, token, depth + 1));
  });
}

/** Throws a `JsonFault`. */
export function flattenJsonObject(text: string): FlatObject {
  const tokens = new Tokens(text);
  if (tokens.next() !== "{") throw new JsonFault("is not a JSON object");
  const flat: FlatObject = { cells: new Map(), objects: new Map() };
  flatten(tokens, "", 1, flat);
  return flat;
}

/** Any JSON text as one cell. */
export function jsonCell(text: string): Cell {
  try {
    const tokens = new Tokens(text);
    return readCell(tokens, tokens.next(), 1);
  } catch (error) {
    if (error instanceof JsonFault) return { kind: "error", reason: error.message };
    throw error;
  }
}
