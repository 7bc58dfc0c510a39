// exceljs only writes here. Its streaming reader copies sheets to named temporary files, which stay behind when
// reading stops early; it also breaks characters at chunk edges and has no bound on unpacked size.
import { tidyText } from "../cells.ts";
import { tableFromGrid } from "../grid.ts";
import { findHeader, sampleRows } from "../header.ts";
import { invalidSource } from "../refusals.ts";
import type { SourceFile } from "../source-file.ts";
import type { Table, TableOptions } from "../types.ts";
import { openArchive } from "./archive.ts";
import { readSheetLayout, withMerges } from "./sheet-layout.ts";
import { sheetRows } from "./sheet-rows.ts";
import { readWorkbook, type Sheet, type Workbook } from "./workbook.ts";

interface Choice {
  readonly sheet: Sheet;
  readonly notices: readonly string[];
}

function titles(sheets: readonly Sheet[]): string {
  return sheets.map(({ title }) => `"${title}"`).join(", ");
}

function namedSheet({ archive, sheets }: Workbook, title: string): Choice {
  const loose = (text: string): string => tidyText(text).toLowerCase();
  const alike = sheets.filter((candidate) => loose(candidate.title) === loose(title));
  const sheet = alike.length === 1 ? alike[0] : alike.find((candidate) => candidate.title === title);
  if (sheet === undefined)
    throw invalidSource(archive.name, `it has no sheet "${title}", only ${titles(sheets)}`);
  return { sheet, notices: [] };
}

async function evidentSheet(workbook: Workbook, options: TableOptions): Promise<Choice> {
  const { name } = workbook.archive;
  const filled: { sheet: Sheet; known: number }[] = [];
  for (const sheet of workbook.sheets.filter(({ isVisible }) => isVisible)) {
    const sample = await sampleRows(sheetRows(workbook, sheet), options);
    if (sample.length > 0) filled.push({ sheet, known: findHeader(sample, options)?.known ?? 0 });
  }
  const [best, next] = filled.toSorted((a, b) => b.known - a.known);
  if (best === undefined)
    throw invalidSource(name, `no visible sheet has data; its sheets are ${titles(workbook.sheets)}`);
  if (next === undefined) return { sheet: best.sheet, notices: [] };

  const sheets = filled.map(({ sheet }) => sheet);
  // Related sheets share a key column; sheets that share more may be two editions of one list.
  const isClear = best.known > next.known && (next.known <= 1 || best.known > 2 * next.known);
  if (!isClear)
    throw invalidSource(name, `several sheets have data (${titles(sheets)}); choose one with \`sheet\``);
  const others = titles(sheets.filter((sheet) => sheet !== best.sheet));
  const notice = `${name}: sheet "${best.sheet.title}" is chosen for its header, over ${others}.`;
  return { sheet: best.sheet, notices: [notice] };
}

export async function openWorkbook(file: SourceFile, options: TableOptions): Promise<Table> {
  const workbook = await readWorkbook(await openArchive(file));
  const { sheet, notices } =
    options.sheet === undefined ? await evidentSheet(workbook, options) : namedSheet(workbook, options.sheet);
  const { merges, hiddenRows } = await readSheetLayout(workbook.archive, sheet);
  const hidden = `${sheet.name}: rows that are hidden or filtered out (${hiddenRows}) are read like the others.`;
  return tableFromGrid(
    {
      name: sheet.name,
      notices: hiddenRows > 0 ? [...notices, hidden] : notices,
      canShift: false,
      rows: () => withMerges(sheetRows(workbook, sheet), merges),
      close: () => file.close(),
    },
    options,
  );
}
