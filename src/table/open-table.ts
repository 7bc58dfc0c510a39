import { resolve } from "node:path";
import { containerOf, textFormatOf } from "./file-kind.ts";
import { openJson } from "./json/open-json.ts";
import { invalidSource } from "./refusals.ts";
import { openSourceFile, type SourceFile, spool } from "./source-file.ts";
import { openDelimited } from "./text/open-delimited.ts";
import { openText } from "./text/text-source.ts";
import type { Table, TableOptions } from "./types.ts";

const DATABASE_URL = /^(?:(?:postgres|postgresql|mysql|mariadb):\/\/|sqlite:)/i;
const OTHER_URL = /^\s*([a-z][a-z\d+.:-]+):\/\//i;

export function isDatabaseUrl(source: string): boolean {
  return DATABASE_URL.test(source);
}

async function readFile(file: SourceFile, options: TableOptions): Promise<Table> {
  if (containerOf(file.name, await file.head()) === "workbook") {
    const { openWorkbook } = await import("./xlsx/open-workbook.ts");
    return openWorkbook(file, options);
  }
  if (options.sheet !== undefined)
    throw invalidSource(file.name, "`sheet` is given, but this is not a workbook");
  const text = await openText(file, options.encoding);
  const format = textFormatOf(file.name, text.head);
  return format === "delimited" ? openDelimited(text, options) : openJson(text, format === "json-lines");
}

/** Opens a file, `-` for standard input, or a database URL. */
export async function openTable(source: string, options: TableOptions = {}): Promise<Table> {
  if (isDatabaseUrl(source)) {
    const { openDatabase } = await import("./sql/open-database.ts");
    return openDatabase(source, options);
  }
  // Only the scheme is repeated, as the rest may hold a password.
  const scheme = OTHER_URL.exec(source)?.[1];
  if (scheme !== undefined) {
    throw invalidSource(`${scheme}://…`, "a source is a file, or a postgres://, mysql:// or sqlite: URL");
  }
  if (options.query !== undefined || options.table !== undefined) {
    throw invalidSource(
      "The source",
      "`query` and `table` need a postgres://, mysql:// or sqlite: URL, not a file",
    );
  }
  const file =
    source === "-"
      ? await spool("standard input", options.stdin ?? process.stdin)
      : await openSourceFile(source, resolve(options.cwd ?? "", source));
  try {
    return await readFile(file, options);
  } catch (error) {
    await file.close();
    throw error;
  }
}
