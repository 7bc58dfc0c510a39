/** Cuts delimited text and JSON Lines into ranges of bytes. It reads only the file's start; `work` reads the rest. */
import { containerOf, textFormatOf } from "../file-kind.ts";
import { findLayout, hasTrailingDelimiters } from "../grid.ts";
import { isGzip } from "../gzip.ts";
import { columnsOf, mergeShapes } from "../json/json-shape.ts";
import { isPlainJsonLines } from "../json/open-json.ts";
import { CHUNK_BYTES, type SourceFile } from "../source-file.ts";
import { type ByteProfile, evidentEncoding, mergeByteProfiles } from "../text/encoding.ts";
import { declaredText, hintLineOf, textGrid } from "../text/open-delimited.ts";
import { openText, type TextSource } from "../text/text-source.ts";
import type { TableOptions } from "../types.ts";
import { allInOrder } from "./in-order.ts";
import type { ByteRange, CutFile, FileStamp, FoundRows, TableWork, TextRange } from "./types.ts";

/** In these, a byte below 128 is always that character of ASCII. */
const CUTTABLE_ENCODING = /^(?:utf-8|(?:windows|win|cp)-?125\d|iso-?8859-\d+|latin-?\d)$/;
const ASCII = /^\p{ASCII}*$/u;
/** Telling an encoding is so quick that a task takes the bytes of several parts. */
const PARTS_TO_PROFILE_AT_ONCE = 8;

export interface FileCutting {
  readonly file: SourceFile;
  readonly stamp: FileStamp;
  readonly partBytes: number;
  readonly options: TableOptions;
  readonly work: TableWork;
}

function rangesOf(stamp: FileStamp, first: number, bytes: number): ByteRange[] {
  const ranges = [{ stamp, start: first, end: Math.min(first + bytes, stamp.size) }];
  for (let start = first + bytes; start < stamp.size; start += bytes)
    ranges.push({ stamp, start, end: Math.min(start + bytes, stamp.size) });
  return ranges;
}

async function profileInRanges({ stamp, partBytes, work }: FileCutting): Promise<ByteProfile> {
  const bytes = Math.ceil((partBytes * PARTS_TO_PROFILE_AT_ONCE) / CHUNK_BYTES) * CHUNK_BYTES;
  return mergeByteProfiles(await allInOrder(rangesOf(stamp, 0, bytes), (range) => work.profileBytes(range)));
}

/** Each range is searched as if its first line began a row, and again if the range before it shows otherwise. */
async function rowsOfRanges(
  ranges: readonly ByteRange[],
  work: TableWork,
  delimiter?: string,
): Promise<FoundRows[]> {
  const found = await allInOrder(ranges, (range) =>
    work.findRows({ ...range, isAtRow: range === ranges[0], delimiter }),
  );
  async function mend([index, range]: [number, ByteRange]): Promise<void> {
    const start = found[index - 1]?.end;
    if (start !== undefined && start !== found[index]?.start)
      found[index] = await work.findRows({ ...range, start, isAtRow: true, delimiter });
  }
  // A search that starts inside a cell mostly ends in the right place, so most can be mended at the same time.
  await allInOrder([...ranges.entries()], mend);
  await allInOrder([...ranges.entries()], mend, 1);
  return found.filter(({ rowCount }) => rowCount > 0);
}

async function textRanges(cutting: FileCutting, text: TextSource, delimiter?: string): Promise<TextRange[]> {
  const { file, stamp, partBytes, work } = cutting;
  const hasMark = evidentEncoding(await file.head()) === "utf-8";
  const first = (hasMark ? 3 : 0) + (delimiter === undefined ? 0 : hintLineOf(text).length);
  const evenBytes = Math.ceil(stamp.size / Math.max(Math.round(stamp.size / partBytes), 1));
  let next = 1;
  return (await rowsOfRanges(rangesOf(stamp, first, evenBytes), work, delimiter)).map((rows) => {
    next += rows.rowCount;
    return { ...rows, stamp, encoding: text.encoding, firstNumber: next - rows.rowCount };
  });
}

const rowsIn = (ranges: readonly TextRange[]): number =>
  ranges.reduce((sum, { rowCount }) => sum + rowCount, 0);

async function cutDelimited(cutting: FileCutting, text: TextSource): Promise<CutFile | undefined> {
  const grid = await textGrid(text, cutting.options);
  const { name, delimiter } = grid;
  if (!ASCII.test(delimiter + hintLineOf(text))) return undefined;
  const { layout, notices } = await findLayout(grid, cutting.options);
  const ranges = await textRanges(cutting, text, delimiter);
  const slices = ranges.map((range) => ({ rows: { kind: "delimited", range, delimiter, layout } as const }));
  if (hasTrailingDelimiters(layout))
    await allInOrder(slices, ({ rows }) => cutting.work.checkTrailingDelimiters(rows));
  return {
    name,
    columns: [...layout.names.values()],
    notices,
    slices,
    uncut: [],
    lastNumber: rowsIn(ranges),
  };
}

async function cutLines(cutting: FileCutting, text: TextSource): Promise<CutFile | undefined> {
  const { name, notices } = text;
  const ranges = await textRanges(cutting, text);
  const shape = mergeShapes(name, await allInOrder(ranges, (range) => cutting.work.gatherShape(range)));
  const columns = columnsOf(name, shape, cutting.options.optionalColumns);
  if (columns.length === 0) return undefined;
  const slices = ranges.map((range) => ({ rows: { kind: "lines", range, shape } as const }));
  return { name, columns, notices, shape, slices, uncut: [], lastNumber: rowsIn(ranges) };
}

/** Nothing for any other file, or for settings that don't fit it: opening it whole then words the refusal. */
async function cutText(cutting: FileCutting): Promise<CutFile | undefined> {
  const { file, options } = cutting;
  const head = await file.head();
  if ((options.rows ?? options.sheet ?? options.table ?? options.query) !== undefined) return undefined;
  if (isGzip(head) || containerOf(file.name, head) !== "text") return undefined;
  const text = await openText(file, options.encoding, () => profileInRanges(cutting));
  if (!CUTTABLE_ENCODING.test(text.encoding) || (await declaredText(text, options))) return undefined;
  const format = textFormatOf(file.name, text.head);
  if (format === "delimited") return cutDelimited(cutting, text);
  return (await isPlainJsonLines(text, format === "json-lines", options))
    ? cutLines(cutting, text)
    : undefined;
}

export async function cutFile(cutting: FileCutting): Promise<CutFile> {
  return (await cutText(cutting)) ?? cutting.work.openWhole(cutting.stamp);
}
