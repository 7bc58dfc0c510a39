import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import { closingOnError } from "../closing.ts";
import { chooseTable, type DeclaredGrids, readDocument, type TableDocument } from "./declared/document.ts";
import { folderGrids } from "./declared/folder.ts";
import { containerOf, textFormatOf } from "./file-kind.ts";
import { isPattern } from "./file-pattern.ts";
import { unpacked } from "./gzip.ts";
import { openJson } from "./json/open-json.ts";
import { rowPathsOf } from "./json/row-paths.ts";
import { invalidSource } from "./refusals.ts";
import { openSourceFile, type SourceFile, spool } from "./source-file.ts";
import { isDatabaseUrl } from "./sql/address.ts";
import { declaredText, openDelimited } from "./text/open-delimited.ts";
import { openText } from "./text/text-source.ts";
import type { Table, TableOptions } from "./types.ts";

const OTHER_URL = /^\s*([a-z][a-z\d+.:-]+):\/\//i;

function refuseRowsOption(name: string, { rows }: TableOptions): void {
  if (rows !== undefined) throw invalidSource(name, "`rows` is given, but this is not a JSON file");
}

async function readFile(file: SourceFile, options: TableOptions): Promise<Table> {
  if (containerOf(file.name, await file.head()) === "workbook") {
    refuseRowsOption(file.name, options);
    const { openWorkbook } = await import("./open-workbook.ts");
    return openWorkbook(file, options);
  }
  const text = await openText(file, options.encoding);
  const declared = options.rows === undefined ? await declaredText(text, options) : undefined;
  if (declared !== undefined) return chooseTable(await readDocument(file.name, declared), options);
  if (options.sheet !== undefined)
    throw invalidSource(file.name, "`sheet` is given, but this is not a workbook");
  const format = textFormatOf(file.name, text.head);
  if (format !== "delimited") return openJson(text, format === "json-lines", options);
  refuseRowsOption(file.name, options);
  return openDelimited(text, options);
}

async function declaredFile(file: SourceFile, options: TableOptions): Promise<DeclaredGrids | undefined> {
  if (containerOf(file.name, await file.head()) === "text")
    return declaredText(await openText(file, options.encoding), options);
  const { declaredWorkbook } = await import("./open-workbook.ts");
  return declaredWorkbook(file);
}

async function declaredFolder(source: string, options: TableOptions): Promise<DeclaredGrids | undefined> {
  const path = resolve(options.cwd ?? "", source);
  // Opening it as a file words any failure.
  const found = source === "-" ? undefined : await stat(path).catch(() => undefined);
  return found?.isDirectory()
    ? folderGrids(options.shownAs ?? source, path, (file) => declaredFile(file, options))
    : undefined;
}

async function openFile(source: string, options: TableOptions): Promise<SourceFile> {
  return unpacked(
    options.file ??
      (source === "-"
        ? await spool(options.shownAs ?? "standard input", options.stdin ?? process.stdin)
        : await openSourceFile(options.shownAs ?? source, resolve(options.cwd ?? "", source))),
  );
}

/** Opens a file, several files such as `exports/*.csv`, a folder of declared tables, `-` for standard input, or a database URL. */
export async function openTable(source: string, options: TableOptions = {}): Promise<Table> {
  if (isDatabaseUrl(source)) {
    refuseRowsOption("The source", options);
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
  if (options.file === undefined && (await isPattern(source, options.cwd))) {
    const { openSeveralFiles } = await import("./parts/several-files.ts");
    return openSeveralFiles({
      source,
      options,
      open: (file, added) => openTable(file, { ...options, ...added }),
    });
  }
  const folder = await declaredFolder(source, options);
  if (folder !== undefined)
    return closingOnError(folder, async () =>
      chooseTable(await readDocument(options.shownAs ?? source, folder), options),
    );
  const file = await openFile(source, options);
  return closingOnError(file, () => readFile(file, options));
}

/**
 * The paths at which the rows of a JSON file may be, the likeliest first. There are none for any other source, for
 * JSON that is rows as it stands, and for what can be read only once.
 */
export async function findRowPaths(source: string, options: TableOptions = {}): Promise<readonly string[]> {
  const found = await stat(resolve(options.cwd ?? "", source)).catch(() => undefined);
  if (source === "-" || !found?.isFile()) return [];
  const file = await openFile(source, options);
  try {
    if (containerOf(file.name, await file.head()) !== "text") return [];
    const text = await openText(file, options.encoding);
    return textFormatOf(file.name, text.head) === "json" ? (await rowPathsOf(text, options)).paths : [];
  } finally {
    await file.close();
  }
}

/** Opens a file or a folder of tables with `!!ObjTables` declarations. Gives nothing if it has none. */
export async function openDocument(
  source: string,
  options: TableOptions = {},
): Promise<TableDocument | undefined> {
  const folder = await declaredFolder(source, options);
  if (folder !== undefined)
    return closingOnError(folder, () => readDocument(options.shownAs ?? source, folder));
  const file = await openFile(source, options);
  return closingOnError(file, async () => {
    const declared = await declaredFile(file, options);
    if (declared === undefined) await file.close();
    return declared && readDocument(file.name, declared);
  });
}
