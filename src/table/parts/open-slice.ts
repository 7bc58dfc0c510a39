/** One slice as a table. It gives no row unless it has the contents that it had when it was first read. */
import { createHash } from "node:crypto";
import { closingOnError } from "../../closing.ts";
import { bodyRows, type GridRows } from "../grid.ts";
import { type JsonRows, jsonTable } from "../json/json-table.ts";
import { splitLines } from "../json/split-lines.ts";
import { invalidSource } from "../refusals.ts";
import type { SourceFile } from "../source-file.ts";
import { changedSinceCut } from "../sql/key-range.ts";
import { delimitedRows } from "../text/delimited-rows.ts";
import { decode } from "../text/text-source.ts";
import type { Row, Table } from "../types.ts";
import { notTheSameFile, openStamped, sourceOf } from "./stamped-file.ts";
import type { Slice, SliceRows, SourceAccess, TextRange } from "./types.ts";

export interface OpenSlice extends Table {
  readonly digest: string;
}

export function gridOf(file: SourceFile, range: TextRange, delimiter: string): GridRows {
  const { encoding, start, end, firstNumber, rowCount } = range;
  return {
    name: file.name,
    async *rows(batchRows) {
      const text = decode(file, encoding, start, end);
      const next = yield* delimitedRows(file.name, text, delimiter, batchRows, false, firstNumber);
      if (next !== firstNumber + rowCount)
        throw invalidSource(
          `${file.name}, row ${firstNumber}`,
          "the file could not be cut between its rows here",
        );
    },
  };
}

export function linesOf(file: SourceFile, { encoding, start, end, firstNumber }: TextRange): JsonRows {
  const { name } = file;
  return {
    name,
    isByLine: true,
    items: () => splitLines(name, decode(file, encoding, start, end), firstNumber),
  };
}

async function openRange(
  access: SourceAccess,
  rows: Extract<SliceRows, { range: TextRange }>,
): Promise<OpenSlice> {
  const { range } = rows;
  const file = await openStamped(access, range);
  const opened = { name: file.name, notices: [], digest: range.digest, close: () => file.close() };
  return closingOnError(file, async () => {
    if (rows.kind === "delimited") {
      const grid = gridOf(file, range, rows.delimiter);
      const columns = [...rows.layout.names.values()];
      return { ...opened, columns, rows: (batchRows) => bodyRows(grid, rows.layout, batchRows) };
    }
    const table = jsonTable(linesOf(file, range), rows.shape, access.options.optionalColumns);
    if (table === undefined) throw notTheSameFile(file.name);
    return { ...opened, ...table };
  });
}

async function openFolder({ source, open }: SourceAccess): Promise<OpenSlice> {
  const table = await open(source, {});
  return closingOnError(table, async () => {
    const hash = createHash("sha256").update(JSON.stringify(table.columns));
    for await (const batch of table.rows()) for (const row of batch) hash.update(JSON.stringify(row));
    return { ...table, digest: hash.digest("base64url") };
  });
}

async function openRows(access: SourceAccess, rows: SliceRows): Promise<OpenSlice> {
  if (rows.kind === "delimited" || rows.kind === "lines") return openRange(access, rows);
  if (rows.kind === "file") {
    const { stamp, digest, shape } = rows;
    const file = await openStamped(access, rows);
    return closingOnError(file, async () => ({
      ...(await access.open(sourceOf(access, stamp.member), { file, shape })),
      digest,
    }));
  }
  const table =
    rows.kind === "folder"
      ? await openFolder(access)
      : await (await import("../sql/open-database.ts")).openDatabase(
          access.source,
          access.options,
          rows.range,
        );
  if (table.digest === (rows.digest ?? table.digest)) return table;
  await table.close();
  throw changedSinceCut(table.name);
}

/** Its rows have the numbers and the columns of the whole table. */
export async function openSlice(
  access: SourceAccess,
  { rows, offset = 0, positions }: Slice,
): Promise<OpenSlice> {
  const table = await openRows(access, rows);
  if (offset === 0 && positions === undefined) return table;
  const placed = (row: Row): Row => ({
    ...row,
    number: row.number + offset,
    cells: positions?.map((position) => row.cells[position] ?? null) ?? row.cells,
  });
  return {
    ...table,
    async *rows(batchRows) {
      for await (const batch of table.rows(batchRows)) yield batch.map(placed);
    },
  };
}

/** The slice with the digest that it was found to have, so that it can be read in no other state. */
export function pinned(slice: Slice, digest: string): Slice {
  return slice.rows.kind === "database" || slice.rows.kind === "folder"
    ? { ...slice, rows: { ...slice.rows, digest } }
    : slice;
}
