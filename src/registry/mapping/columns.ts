/** Finding a table's columns by the names that people give them. */
import { getOwn, isJsonObject, type JsonObject, setOwn } from "../../json.ts";
import { didYouMean } from "../../suggest.ts";
import { foldName } from "../../table/column-names.ts";
import { clashOf } from "../../table/json/shape-clashes.ts";
import type { Cell, Row } from "../../table/types.ts";
import { jsonOfCell } from "../values/json-cells.ts";
import { Misread } from "../values/misread.ts";
import { isEmptyWord } from "../values/no-value-marks.ts";
import { opensList, parseSteps, reachInto, stepsText } from "./column-paths.ts";

export interface Column {
  readonly name: string;
  /** Its place among the cells. A JSON object, which a table spreads over dotted columns, has several. */
  readonly indexes: readonly number[];
  /** Set where it reaches into the JSON of a cell. */
  readonly isPath?: true;
  cell(row: Row): Cell;
}

/** Finds the column called `name`, or gives a sentence on why it can't. Cells that hold one of `empty` read as empty. */
type Finder<Absent = never> = (
  columns: readonly string[],
  name: string,
  empty: readonly string[],
) => Column | string | Absent;

export { foldName };

function plainColumn(columns: readonly string[], index: number, empty: readonly string[]): Column {
  return {
    name: columns[index] ?? "",
    indexes: [index],
    cell({ cells }) {
      const cell = cells[index] ?? null;
      return isEmptyWord(cell, empty) ? null : cell;
    },
  };
}

/** The column, reading as empty each clash of JSON shapes (see shape-clashes.ts) that `isHarmless` passes. */
function forgiving(column: Column, isHarmless: (key: string, row: Row) => boolean): Column {
  return {
    ...column,
    cell(row) {
      const cell = column.cell(row);
      const key = clashOf(cell);
      return key !== undefined && isHarmless(key, row) ? null : cell;
    },
  };
}

/** `"address": "N/A"` leaves `address.city` empty, if that word means empty. */
function columnAt(columns: readonly string[], index: number, empty: readonly string[]): Column {
  const column = plainColumn(columns, index, empty);
  if (!columns.some((other) => column.name.startsWith(`${other}.`))) return column;
  return forgiving(column, (key, { cells }) => isEmptyWord(cells[columns.indexOf(key)] ?? null, empty));
}

function gather(parts: readonly { column: Column; steps: readonly string[] }[], row: Row): Cell {
  let object: JsonObject | undefined;
  for (const { column, steps } of parts) {
    const cell = column.cell(row);
    if (cell === null) continue;
    const value = jsonOfCell(cell);
    if (value instanceof Misread)
      return { kind: "error", reason: `has a member, ${column.name}, that ${value.message}` };
    object ??= {};
    let container = object;
    for (const [depth, step] of steps.entries()) {
      const isLast = depth === steps.length - 1;
      const present = getOwn(container, step);
      const next = present ?? (isLast ? value : {});
      if (present !== undefined && (isLast || !isJsonObject(present))) {
        return { kind: "error", reason: `has the member ${column.name} twice` };
      }
      setOwn(container, step, next);
      if (isJsonObject(next)) container = next;
    }
  }
  return object === undefined ? null : { kind: "json", value: object };
}

function noSuchColumn(columns: readonly string[], name: string): string {
  const folded = foldName(name);
  const alike = columns.filter(
    (column) => foldName(column).endsWith(`.${folded}`) || foldName(column).startsWith(`${folded}(column`),
  );
  if (alike.length > 0) return `There is no column "${name}". Did you mean ${quoted(alike, " or ")}?`;
  const isBadPath = name.includes("[") && parseSteps(name.slice(name.indexOf("["))) === undefined;
  const hint = isBadPath
    ? " A path is like name.0.family or name[use=official].family."
    : didYouMean(name, columns);
  return `There is no column "${name}".${hint}`;
}

/** Nothing if there is none, and a sentence if there are several. */
const namedColumn: Finder<undefined> = (columns, name, empty) => {
  const folded = foldName(name);
  const matches = columns.includes(name) ? [name] : columns.filter((column) => foldName(column) === folded);
  if (matches.length > 1)
    return `"${name}" could be the column ${quoted(matches, " or ")}. Write one exactly.`;
  return matches[0] === undefined ? undefined : columnAt(columns, columns.indexOf(matches[0]), empty);
};

/** A path starts at the longest part of it that names a column. */
const pathColumn: Finder<undefined> = (columns, path, empty) => {
  for (const { index } of [...path.matchAll(/[.[]/g)].reverse()) {
    const [name, steps] = [path.slice(0, index), parseSteps(path.slice(index))];
    // A member of an object is a dotted column, so one that is not there is misspelt.
    if (steps === undefined || (!opensList(steps) && namedColumn(columns, name, empty) === undefined))
      continue;
    const start = objectColumn(columns, name, empty);
    if (start === undefined) continue;
    if (typeof start === "string") return start;
    return {
      name: start.name + stepsText(steps),
      indexes: start.indexes,
      isPath: true,
      cell(row) {
        const cell = reachInto(start.cell(row), steps);
        return isEmptyWord(cell, empty) ? null : cell;
      },
    };
  }
  return undefined;
};

/** The column of that name or at that path, or a sentence on why there is none. */
export const findColumn: Finder = (columns, name, empty) =>
  namedColumn(columns, name, empty) ?? pathColumn(columns, name, empty) ?? noSuchColumn(columns, name);

/** Like `findColumn`, for a value that may be an object: the dotted columns under the name are its members. */
export const findObjectColumn: Finder = (columns, name, empty) =>
  objectColumn(columns, name, empty) ?? findColumn(columns, name, empty);

const objectColumn: Finder<undefined> = (columns, name, empty) => {
  const found = namedColumn(columns, name, empty);
  const depth = name.split(".").length;
  // The value is put together again as the row has it, so only a key above it can be of the wrong shape.
  const inAnyShape = (column: Column): Column => forgiving(column, (key) => key.split(".").length >= depth);
  const whole = typeof found === "object" ? inAnyShape(found) : undefined;
  const parts = columns.flatMap((column, index) =>
    foldName(column).startsWith(`${foldName(name)}.`)
      ? { column: inAnyShape(columnAt(columns, index, empty)), steps: column.split(".").slice(depth) }
      : [],
  );
  if (parts.length === 0) return whole ?? found;
  return {
    name: whole?.name ?? name,
    indexes: [...(whole?.indexes ?? []), ...parts.flatMap(({ column }) => column.indexes)],
    cell(row) {
      const [own, gathered] = [whole?.cell(row) ?? null, gather(parts, row)];
      if (own === null || gathered === null || clashOf(own) !== undefined) return own ?? gathered;
      return { kind: "error", reason: "is filled, and so are the dotted columns under it" };
    },
  };
};

export function quoted(names: readonly string[], separator = ", "): string {
  return names.map((name) => `"${name}"`).join(separator);
}
