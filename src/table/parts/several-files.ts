/** Several files as one table, whose rows are numbered straight through. */
import { foldName } from "../column-names.ts";
import { namesFitting } from "../file-pattern.ts";
import { columnsOf, type JsonShape, mergeShapes } from "../json/json-shape.ts";
import { invalidSource } from "../refusals.ts";
import type { NumberedFile, Table } from "../types.ts";
import { allInOrder } from "./in-order.ts";
import { openSlice } from "./open-slice.ts";
import { stampOf } from "./stamped-file.ts";
import { tableWork } from "./table-work.ts";
import type { CutFile, CutTable, Slice, SourceAccess } from "./types.ts";

/** Where the file has the other's column: under its very name, or else under one that can mean no other in either file. */
function positionIn({ name, columns }: CutFile, column: string, other: CutFile): number {
  const isAlike = (written: string): boolean => foldName(written) === foldName(column);
  if (columns.includes(column)) return columns.indexOf(column);
  if (columns.filter(isAlike).length === 1 && other.columns.filter(isAlike).length === 1)
    return columns.findIndex(isAlike);
  throw invalidSource(
    name,
    `it lacks the column "${column}" of ${other.name}, and files that are read as one table must have the same columns`,
  );
}

/** A column that one file lacks would pass for empty in its rows, so each must have all those of the other. */
function positionsIn(file: CutFile, first: CutFile): number[] | undefined {
  const positions = first.columns.map((column) => positionIn(file, column, first));
  for (const column of file.columns) positionIn(first, column, file);
  return positions.every((position, index) => position === index) ? undefined : positions;
}

function withShape(slice: Slice, shape: JsonShape): Slice {
  const { rows } = slice;
  return rows.kind === "lines" || rows.kind === "file" ? { ...slice, rows: { ...rows, shape } } : slice;
}

function numberingNotice(source: string, files: readonly NumberedFile[]): string {
  const starts = files.map(({ name, offset }) => `${name} at row ${offset + 1}`);
  return `${source} is read as one table, whose rows are numbered straight through its files: ${starts.join(", ")}.`;
}

/** `cut` is of each file, in their order. */
export function joinFiles({ source, options }: SourceAccess, cut: readonly CutFile[]): CutTable {
  const declared = cut.find(({ hasSiblings }) => hasSiblings);
  if (declared !== undefined)
    throw invalidSource(
      declared.name,
      "it declares tables, so it can't be one of several files; give its folder",
    );
  // JSON leaves out what is empty, so its columns are gathered from all the files, as they are from all the rows of one.
  const shapes = cut.flatMap(({ shape }) => shape ?? []);
  const shape = shapes.length === cut.length ? mergeShapes(source, shapes) : undefined;
  const files: NumberedFile[] = [];
  let offset = 0;
  const slices = cut.flatMap((file) => {
    const placing = { offset, positions: shape ? undefined : positionsIn(file, cut[0] ?? file) };
    files.push({ name: file.name, offset });
    offset += file.lastNumber;
    return file.slices.map((slice) => ({ ...(shape ? withShape(slice, shape) : slice), ...placing }));
  });
  return {
    name: source,
    columns: shape ? columnsOf(source, shape, options.optionalColumns) : (cut[0]?.columns ?? []),
    notices: [numberingNotice(source, files), ...cut.flatMap(({ notices }) => notices)],
    partial: cut.find(({ partial }) => partial !== undefined)?.partial,
    files,
    slices,
    uncut: cut.flatMap(({ uncut }) => uncut),
  };
}

/** Each file is one slice, and is open only while it is read. */
export async function openSeveralFiles(access: SourceAccess): Promise<Table> {
  const work = tableWork(access);
  const names = await namesFitting(access.source, access.options.cwd);
  const cut = await allInOrder(
    names,
    async (name) => work.cutSmallFile((await stampOf(access, name)).stamp),
    1,
  );
  const { name, columns, notices, partial, files, slices } = joinFiles(access, cut);
  return {
    name,
    columns,
    notices,
    partial,
    files,
    async *rows(batchRows) {
      for (const slice of slices) {
        const table = await openSlice(access, slice);
        try {
          yield* table.rows(batchRows);
        } finally {
          await table.close();
        }
      }
    },
    close: async () => {},
  };
}
