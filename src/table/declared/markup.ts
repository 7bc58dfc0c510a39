/** The marks of ObjTables: `!!!` for a document, `!!` for a table, `!` for a heading, and `%/ comments /%`. */
import { cellText } from "../cells.ts";
import { invalidSource } from "../refusals.ts";
import type { Cell, Row } from "../types.ts";

export type Attributes = ReadonlyMap<string, string>;

export interface Declaration {
  readonly scope: "document" | "table";
  readonly attributes: Attributes;
}

const OPENING = /^(!!!?)ObjTables\b/i;
// A word processor may have curled the quotes.
const PAIR = /\s+([^\s=]+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|[‘“]([^’”]*)[’”])/gsy;

/** How many rows, comments aside, are searched for the first declaration. */
export const OPENING_ROWS = 10;

export function opensDeclaration(cell: Cell | undefined): boolean {
  return typeof cell === "string" && cell.startsWith("!!") && OPENING.test(cell);
}

export function opensComment(cell: Cell | undefined): boolean {
  return typeof cell === "string" && cell.startsWith("%/");
}

export function isHeading(cell: Cell | undefined): cell is string {
  return typeof cell === "string" && cell.startsWith("!") && !cell.startsWith("!!");
}

/** A line typed without quotes falls into cells at its commas. */
function wholeLine({ cells }: Row): string {
  return cells
    .filter((cell) => cell !== null)
    .map(cellText)
    .join(", ");
}

export function readComment(row: Row): string | undefined {
  if (!opensComment(row.cells[0])) return undefined;
  const line = wholeLine(row);
  return line.endsWith("/%") ? line.slice(2, -2).trim() : undefined;
}

export function readDeclaration(gridName: string, row: Row): Declaration | undefined {
  if (!opensDeclaration(row.cells[0])) return undefined;
  const place = `${gridName}, row ${row.number}`;
  const line = wholeLine(row);
  const pairs = line.replace(OPENING, "");
  const attributes = new Map<string, string>();
  let length = 0;
  for (const [pair, name = "", single, double, curled] of pairs.matchAll(PAIR)) {
    if (attributes.has(name)) throw invalidSource(place, `the declaration sets "${name}" twice`);
    attributes.set(name, (single ?? double ?? curled ?? "").replace(/\\(['"\\])/g, "$1"));
    length += pair.length;
  }
  if (length < pairs.length)
    throw invalidSource(place, "a declaration holds only pairs such as type='Data' class='Person'");
  return { scope: line.startsWith("!!!") ? "document" : "table", attributes };
}

export function writeDeclaration({ scope, attributes }: Declaration): string {
  const pairs = [...attributes].map(([name, value]) => ` ${name}='${value.replace(/['\\]/g, "\\$&")}'`);
  return `${scope === "document" ? "!!!" : "!!"}ObjTables${pairs.join("")}`;
}

export function writeComment(comment: string): string {
  return `%/ ${comment} /%`;
}
