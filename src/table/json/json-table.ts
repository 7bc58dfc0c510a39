/** JSON objects as a table, whose columns are gathered from all of them. */
import { JsonFault } from "../../exact-json.ts";
import { LIMITS } from "../../limits.ts";
import { cellText, isEmptyRow } from "../cells.ts";
import { cellTooLong, invalidSource, tooManyColumns } from "../refusals.ts";
import type { Cell, Row, Table } from "../types.ts";
import { type FlatObject, flattenJsonObject } from "./json-row.ts";
import { columnsOf, type JsonShape, mergeShapes } from "./json-shape.ts";
import { jsonColumn } from "./shape-clashes.ts";
import type { EnvelopeListener } from "./split-document.ts";
import type { JsonItem } from "./split-lines.ts";

const BATCH_ROWS = 512;

export interface JsonRows {
  readonly name: string;
  /** With one row a line, bad syntax spoils only that row. Otherwise it refuses the file, as the next row can't be found. */
  readonly isByLine: boolean;
  /** From the start on each call. `around` is shown what lies around the rows. */
  items(around?: EnvelopeListener): AsyncIterable<Iterable<JsonItem>>;
}

interface FlatRow extends FlatObject {
  readonly number: number;
  readonly fault?: string;
}

function flattenItem({ name, isByLine }: JsonRows, { number, text, fault }: JsonItem): FlatRow {
  if (fault !== undefined) return { number, cells: new Map(), objects: new Map(), fault };
  try {
    const { cells, objects } = flattenJsonObject(text);
    const isTooLong = (cell: Cell): boolean => cellText(cell).length > LIMITS.cellCharacters;
    if (text.length > LIMITS.cellCharacters && [...cells.values()].some(isTooLong)) {
      throw cellTooLong(`${name}, row ${number}`);
    }
    return { number, cells, objects };
  } catch (error) {
    if (!(error instanceof JsonFault)) throw error;
    if (!isByLine && error.kind === "syntax")
      throw invalidSource(`${name}, row ${number}`, `it ${error.message}`);
    return { number, cells: new Map(), objects: new Map(), fault: error.message };
  }
}

export async function gatherShape(source: JsonRows): Promise<JsonShape> {
  const shape = mergeShapes(source.name, []);
  const { parents, hasValue } = shape;
  for await (const items of source.items()) {
    for (const item of items) {
      const { number, cells, objects, fault } = flattenItem(source, item);
      if (fault !== undefined) shape.firstFault ??= `row ${number} ${fault}`;
      for (const [column, cell] of cells) if (!hasValue.get(column)) hasValue.set(column, cell !== null);
      for (const [key, hasMembers] of objects) if (hasMembers) parents.add(key);
      if (hasValue.size > LIMITS.columns) throw tooManyColumns(`${source.name}, row ${number}`);
    }
  }
  return shape;
}

/** Nothing if there are no records. `optionalColumns` are columns even if no row has them. */
export function jsonTable(
  source: JsonRows,
  shape: JsonShape,
  optionalColumns?: readonly string[],
): Pick<Table, "name" | "columns" | "rows" | "shape"> | undefined {
  const columns = columnsOf(source.name, shape, optionalColumns);
  if (columns.length === 0) return undefined;
  const readers = columns.map((column) => jsonColumn(column, shape.parents));

  async function* rows(batchRows = BATCH_ROWS): AsyncGenerator<readonly Row[]> {
    for await (const items of source.items()) {
      const batch: Row[] = [];
      for (const item of items) {
        const flat = flattenItem(source, item);
        const { number, fault } = flat;
        const cells = readers.map((read) => read(flat));
        if (fault !== undefined) batch.push({ number, cells, fault });
        else if (!isEmptyRow(cells)) batch.push({ number, cells });
        if (batch.length >= Math.min(batchRows, BATCH_ROWS)) yield batch.splice(0);
      }
      if (batch.length > 0) yield batch;
    }
  }
  return { name: source.name, columns, rows, shape };
}
