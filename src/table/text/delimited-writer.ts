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

export function delimitedWriter(handle: FileHandle, delimiter: string): TableWriter {
  // Without a byte-order mark, Excel reads UTF-8 as a legacy encoding.
  let start = "\ufeff";
  return {
    async write(rows) {
      const fields = rows.map((cells) => cells.map(fieldOf));
      const text = start + stringify(fields, { delimiter, quoted_match: NEEDS_QUOTES });
      start = "";
      await handle.appendFile(text);
    },
    close: () => handle.close(),
  };
}
