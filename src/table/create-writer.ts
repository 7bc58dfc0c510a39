import { extname } from "node:path";
import { ClaimsmithError, fileError } from "../errors.ts";
import { createPrivateFile } from "./new-file.ts";
import { delimitedWriter } from "./text/delimited-writer.ts";
import type { TableWriter } from "./types.ts";

async function writerFor(file: string): Promise<TableWriter> {
  const extension = extname(file).toLowerCase();
  if (extension === ".csv") return delimitedWriter(await createPrivateFile(file), ",");
  if (extension === ".tsv") return delimitedWriter(await createPrivateFile(file), "\t");
  if (extension !== ".xlsx") {
    throw new ClaimsmithError(
      "invalid_argument",
      `Cannot write ${file}: a table's name ends in .csv, .tsv or .xlsx.`,
    );
  }
  const { WorkbookWriter } = await import("./xlsx/workbook-writer.ts");
  return new WorkbookWriter(file, await createPrivateFile(file));
}

/** Starts a new file with `columns` as its header. Await each `write` before the next. */
export async function createTableWriter(file: string, columns: readonly string[]): Promise<TableWriter> {
  const writer = await writerFor(file);
  const cannotWrite = (error: unknown): never => {
    throw fileError("write", file, error);
  };
  await writer.write([columns]).catch(cannotWrite);
  let closing: Promise<void> | undefined;
  return {
    write: (rows) => writer.write(rows).catch(cannotWrite),
    close: () => (closing ??= writer.close().catch(cannotWrite)),
  };
}
