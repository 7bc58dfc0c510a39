/** Between JSON values and cells, so that nested values are read by the same rules as flat ones. */
import type { Json } from "../../json.ts";
import { numberCell, textCell } from "../../table/cells.ts";
import { jsonKey } from "../../table/json/exact-json.ts";
import type { Cell } from "../../table/types.ts";
import { Misread } from "./misread.ts";
import { exactNumber, INEXACT } from "./numbers.ts";
import { unusable } from "./text.ts";

/** A string, with its colon if it is a key; a brace; or a number. */
const TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]|-?\d[\d.eE+-]*/g;

export function cellOfJson(value: Json | undefined): Cell {
  if (value === undefined || value === null) return null;
  if (typeof value === "string") return textCell(value);
  if (typeof value === "boolean") return { kind: "boolean", value };
  if (typeof value === "object") return { kind: "json", value };
  // Past this size, parsing has already rounded it.
  return Math.abs(value) <= Number.MAX_SAFE_INTEGER
    ? numberCell(String(value))
    : { kind: "error", reason: INEXACT.message };
}

export function jsonOfCell(cell: NonNullable<Cell>): Json | Misread {
  if (typeof cell === "string" || cell.kind === "error") return unusable(cell) ?? String(cell);
  if (cell.kind === "number") return exactNumber(cell.digits);
  return cell.kind === "date" || cell.kind === "datetime" ? cell.iso : cell.value;
}

/** JSON typed into a cell. `JSON.parse` alone would round a long number, and keep the last of two equal keys. */
export function parseJsonText(text: string): Json | Misread {
  let value: Json;
  try {
    value = JSON.parse(text);
  } catch {
    return new Misread("invalid_json", "is not valid JSON");
  }
  const openObjects: Set<string>[] = [];
  for (const [token, string, colon] of text.matchAll(TOKEN)) {
    if (token === "{") openObjects.push(new Set());
    else if (token === "}") openObjects.pop();
    else if (string === undefined) {
      if (exactNumber(token) instanceof Misread) return INEXACT;
    } else if (colon !== undefined) {
      const [keys, key] = [openObjects.at(-1), jsonKey(string)];
      if (keys?.has(key)) return new Misread("invalid_json", `has the key "${key}" twice`);
      keys?.add(key);
    }
  }
  return value;
}
