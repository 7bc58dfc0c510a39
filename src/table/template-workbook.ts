import type { DataValidation, Cell as SheetCell, Workbook, Worksheet } from "exceljs";
import { fileError } from "../errors.ts";
import { columnLetters } from "./cells.ts";
import { createPrivateFile } from "./new-file.ts";
import { escapeText } from "./xlsx/escapes.ts";
import { sheetTitle } from "./xlsx/sheet-title.ts";

export interface TemplateColumn {
  readonly header: string;
  readonly note?: string;
  readonly required?: boolean;
  readonly kind: "text" | "date" | "number";
  readonly choices?: readonly string[];
}

export interface Template {
  readonly sheet: string;
  readonly columns: readonly TemplateColumn[];
}

/** exceljs leaves rules for a whole range out of its typings. */
interface ValidatedSheet extends Worksheet {
  readonly dataValidations: { add(range: string, rule: DataValidation): void };
}

/** Some programs make an object for each cell under a rule, so the rules stop short of the last row. */
const LAST_ROW = 10_000;
const INLINE_LIST_LENGTH = 255;
const CHOICES_SHEET = "_choices";
/** A spreadsheet reads anything else in an inline list as a number, a date, a formula or a separator. */
const PLAIN_CHOICE = /^\p{L}[\p{L}_ ]*$/u;
const FORMATS = { text: "@", date: "yyyy-mm-dd", number: "General" } as const;
const FIRST_SERIAL_DAY = 61;

const NAVY = { argb: "FF1F3864" };
const PALE_BLUE = { argb: "FFD9E2F3" };
const WHITE = { argb: "FFFFFFFF" };

function columnWidth({ header, choices = [] }: TemplateColumn): number {
  const longest = choices.reduce((length, choice) => Math.max(length, choice.length), header.length);
  return Math.min(40, Math.max(14, longest + 4));
}

function dressHeader(cell: SheetCell, { header, note, required }: TemplateColumn): void {
  cell.value = escapeText(header);
  cell.style = {
    numFmt: FORMATS.text,
    font: { name: "Calibri", size: 11, bold: true, color: required ? WHITE : NAVY },
    fill: { type: "pattern", pattern: "solid", fgColor: required ? NAVY : PALE_BLUE },
    alignment: { vertical: "middle", wrapText: true },
    border: { bottom: { style: "medium", color: NAVY }, right: { style: "thin", color: WHITE } },
  };
  const text = [required ? "Required." : undefined, note].filter(Boolean).join(" ");
  if (text !== "") cell.note = escapeText(text);
}

/** The formula for a dropdown: the list itself, or the range of a hidden sheet that holds it. */
function choicesFormula(workbook: Workbook, choices: readonly string[]): string {
  const inline = `"${choices.join(",")}"`;
  if (inline.length <= INLINE_LIST_LENGTH && choices.every((choice) => PLAIN_CHOICE.test(choice)))
    return inline;
  const lists =
    workbook.getWorksheet(CHOICES_SHEET) ?? workbook.addWorksheet(CHOICES_SHEET, { state: "hidden" });
  const letters = columnLetters(lists.columnCount);
  lists.getColumn(letters).numFmt = FORMATS.text;
  for (const [index, choice] of choices.entries())
    lists.getCell(`${letters}${index + 1}`).value = escapeText(choice);
  return `'${CHOICES_SHEET}'!$${letters}$1:$${letters}$${choices.length}`;
}

function entryRule(workbook: Workbook, { kind, choices = [] }: TemplateColumn): DataValidation | undefined {
  const refusing = { allowBlank: true, showErrorMessage: true };
  if (choices.length > 0) {
    return {
      ...refusing,
      type: "list",
      formulae: [choicesFormula(workbook, choices)],
      error: "Choose from the list.",
    };
  }
  if (kind === "text") return undefined;
  const [least, error] =
    kind === "date" ? [FIRST_SERIAL_DAY, "Type a date as YYYY-MM-DD."] : [-1e15, "Type a number."];
  return { ...refusing, type: "decimal", operator: "greaterThanOrEqual", formulae: [least], error };
}

/** Writes an empty workbook for data entry, never over an existing file. */
export async function writeTemplateWorkbook(file: string, template: Template): Promise<void> {
  const { default: ExcelJS } = await import("exceljs");
  const workbook = new ExcelJS.Workbook();
  workbook.creator = workbook.lastModifiedBy = "claimsmith";
  const sheet = workbook.addWorksheet(sheetTitle(template.sheet, [CHOICES_SHEET]), {
    views: [{ state: "frozen", ySplit: 1, activeCell: "A2" }],
    pageSetup: { orientation: "landscape" },
  }) as ValidatedSheet;
  sheet.columns = template.columns.map((column) => ({
    width: columnWidth(column),
    style: { numFmt: FORMATS[column.kind] },
  }));
  sheet.getRow(1).height = 30;
  for (const [index, column] of template.columns.entries()) {
    const letters = columnLetters(index);
    dressHeader(sheet.getCell(`${letters}1`), column);
    const rule = entryRule(workbook, column);
    if (rule !== undefined) sheet.dataValidations.add(`${letters}2:${letters}${LAST_ROW}`, rule);
  }

  const bytes = new Uint8Array(await workbook.xlsx.writeBuffer());
  const handle = await createPrivateFile(file);
  try {
    await handle.writeFile(bytes);
  } catch (error) {
    throw fileError("write", file, error);
  } finally {
    await handle.close();
  }
}
