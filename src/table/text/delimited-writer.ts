import type { FileHandle } from "node:fs/promises";
import { stringify } from "csv-stringify/sync";
import { guardFormula } from "../formula-guard.ts";
import type { Cell, TableWriter } from "../types.ts";
import { writtenText } from "../written-text.ts";

/** A spreadsheet may split at any of these, whatever the file's own delimiter. */
const NEEDS_QUOTES = /[,;\t|\r\n]/;

function fieldOf(cell: Cell): string {
  const text = writtenText(cell);
  const isBareNumber = typeof cell === "object" && cell?.kind === "number" && text === cell.digits;
  return isBareNumber ? text : guardFormula(text);
}

/** Without it, Excel reads UTF-8 as a legacy encoding. */
export const BYTE_ORDER_MARK = "\ufeff";

export function delimitedText(rows: readonly (readonly Cell[])[], delimiter: string): string {
  const fields = rows.map((cells) => cells.map(fieldOf));
  return stringify(fields, { delimiter, quoted_match: NEEDS_QUOTES });
}

export function delimitedWriter(handle: FileHandle, delimiter: string): TableWriter {
  let start = BYTE_ORDER_MARK;
  return {
    async write(rows) {
      const text = start + delimitedText(rows, delimiter);
      start = "";
      await handle.appendFile(text);
    },
    close: () => handle.close(),
  };
}
