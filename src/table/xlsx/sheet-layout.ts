import { LIMITS } from "../../limits.ts";
import { columnIndex, isEmptyRow } from "../cells.ts";
import type { GridRow } from "../grid.ts";
import { overLimit } from "../refusals.ts";
import type { Cell, Row } from "../types.ts";
import { type Archive, damagedWorkbook } from "./archive.ts";
import { isTrue, type Sheet } from "./workbook.ts";
import { readXml } from "./xml.ts";

const LAYOUT_MARKUP = /mergeCell|hidden\s*=\s*["'](?:1|true)/;
const RANGE = /^([A-Z]+)(\d+)(?::([A-Z]+)(\d+))?$/;

interface Merge {
  readonly top: number;
  readonly bottom: number;
  readonly left: number;
  readonly right: number;
}

export interface SheetLayout {
  /** By first row. */
  readonly merges: readonly Merge[];
  readonly hiddenRows: number;
}

/** Much quicker than parsing, and reading to the end proves the sheet's checksum before any row is used. */
async function hasLayoutMarkup(archive: Archive, sheet: Sheet): Promise<boolean> {
  let tail = "";
  for await (const chunk of archive.text(sheet.part)) {
    const text = tail + chunk;
    if (LAYOUT_MARKUP.test(text)) return true;
    tail = text.slice(-32);
  }
  return false;
}

function parseMerge(sheet: Sheet, range: string): Merge {
  const [, left, top, right = left, bottom = top] = RANGE.exec(range) ?? [];
  if (left === undefined || right === undefined)
    throw damagedWorkbook(sheet.name, "a merged range can't be read");
  const lastColumn = Math.min(columnIndex(right), LIMITS.columns);
  return { top: Number(top), bottom: Number(bottom), left: columnIndex(left), right: lastColumn };
}

/** Merges are listed after the rows, so they take a pass of their own. */
export async function readSheetLayout(archive: Archive, sheet: Sheet): Promise<SheetLayout> {
  const merges: Merge[] = [];
  let hiddenRows = 0;
  if (await hasLayoutMarkup(archive, sheet)) {
    await readXml(archive, sheet.part, {
      open(name, { hidden, ref = "" }) {
        if (name === "row" && isTrue(hidden)) hiddenRows++;
        if (name === "mergeCell" && merges.push(parseMerge(sheet, ref)) > LIMITS.mergedRanges) {
          throw overLimit(sheet.name, `it has more merged ranges than the limit of ${LIMITS.mergedRanges}`);
        }
      },
    });
  }
  return { merges: merges.sort((a, b) => a.top - b.top), hiddenRows };
}

/** A merged value holds for every row that it spans, in its first column. Whatever lies under it is not seen. */
function mergeRow(row: Row, values: ReadonlyMap<Merge, Cell>): GridRow[] {
  const cells = [...row.cells];
  const covered: number[] = [];
  for (const [{ top, left, right }, value] of values) {
    cells.fill(null, top === row.number ? left + 1 : left, right + 1);
    if (value !== null) for (let position = left + 1; position <= right; position++) covered.push(position);
  }
  if (isEmptyRow(cells)) return [];
  for (const [{ left }, value] of values) if (value !== null) cells[left] = value;
  const continued = [...values].flatMap(([{ top, left }, value]) =>
    value !== null && top < row.number ? left : [],
  );
  return [{ number: row.number, cells: Array.from(cells, (cell) => cell ?? null), covered, continued }];
}

export async function* withMerges(
  batches: AsyncIterable<readonly Row[]>,
  merges: readonly Merge[],
): AsyncGenerator<readonly GridRow[]> {
  const values = new Map<Merge, Cell>();
  let next = 0;
  for await (const batch of batches) {
    yield batch.flatMap((row) => {
      for (let merge = merges[next]; merge !== undefined && merge.top <= row.number; merge = merges[++next]) {
        values.set(merge, merge.top === row.number ? (row.cells[merge.left] ?? null) : null);
      }
      for (const merge of values.keys()) if (merge.bottom < row.number) values.delete(merge);
      return values.size === 0 ? [row] : mergeRow(row, values);
    });
  }
}
