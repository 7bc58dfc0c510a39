import { once } from "node:events";
import type { FileHandle } from "node:fs/promises";
import type { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import ExcelJS, { type CellValue, type Style, type Worksheet } from "exceljs";
import { cellText } from "../cells.ts";
import { guardFormula } from "../formula-guard.ts";
import { overLimit } from "../refusals.ts";
import type { Cell, TableWriter } from "../types.ts";
import { writtenText } from "../written-text.ts";
import { escapeText } from "./escapes.ts";

const SHEET_ROWS = 1_048_576;
const CELL_CHARACTERS = 32_767;
const FIRST_DAY = "1900-03-01";

// exceljs caches styles by identity, so each is made once.
const HEADER: Partial<Style> = { numFmt: "@", font: { name: "Calibri", size: 11, bold: true } };
const TEXT: Partial<Style> = { numFmt: "@" };
const DATE: Partial<Style> = { numFmt: "yyyy-mm-dd" };
const GENERAL: Partial<Style> = {};

/** exceljs writes to the zip without waiting for it; this is the stream in which rows would pile up. */
interface StreamedSheet extends Worksheet {
  readonly stream: { readonly pipes: readonly Writable[] };
}

export interface SheetPlan {
  readonly title: string;
  /** How many rows and columns hold headings, which are bold and stay in view. */
  readonly headRows: number;
  readonly headColumns?: number;
  /** Default: what the first row needs. */
  readonly widths?: readonly number[];
}

/** What a spreadsheet would round or misplace is written as text. */
function nativeValue(cell: Cell): number | boolean | Date | string {
  const text = writtenText(cell);
  if (cell === null || typeof cell === "string") return text;
  if (cell.kind === "boolean") return cell.value;
  if (cell.kind === "date" && text >= FIRST_DAY) return new Date(text);
  const isShortNumber =
    cell.kind === "number" && text === cell.digits && text.replace(/\D/g, "").length <= 15;
  return isShortNumber ? Number(text) : text;
}

export class WorkbookWriter implements TableWriter {
  readonly #file: string;
  readonly #workbook: ExcelJS.stream.xlsx.WorkbookWriter;
  #plan: SheetPlan;
  #sheet: StreamedSheet;
  /** Settles when the file is complete or can't be written. */
  readonly #written: Promise<void>;
  #rowCount = 0;

  constructor(file: string, handle: FileHandle, first: SheetPlan = { title: "Records", headRows: 1 }) {
    const stream = handle.createWriteStream();
    this.#file = file;
    this.#written = finished(stream);
    this.#written.catch(() => {});
    this.#workbook = new ExcelJS.stream.xlsx.WorkbookWriter({ stream, useStyles: true });
    this.#workbook.creator = this.#workbook.lastModifiedBy = "claimsmith";
    this.#plan = first;
    this.#sheet = this.#addSheet(first);
  }

  /** Ends the current sheet. Later rows go to the new one. */
  nextSheet(plan: SheetPlan): void {
    this.#sheet.commit();
    this.#plan = plan;
    this.#sheet = this.#addSheet(plan);
    this.#rowCount = 0;
  }

  async write(rows: readonly (readonly Cell[])[]): Promise<void> {
    for (const cells of rows) this.#addRow(cells);
    const [queue] = this.#sheet.stream.pipes;
    // It is of an old kind, which says that it is full only in answer to a write.
    if (queue?.write("") === false) await Promise.race([once(queue, "drain"), this.#written]);
  }

  async close(): Promise<void> {
    await Promise.all([this.#workbook.commit(), this.#written]);
  }

  #addSheet({ title, headRows, headColumns }: SheetPlan): StreamedSheet {
    return this.#workbook.addWorksheet(title, {
      views: [{ state: "frozen", ySplit: headRows, xSplit: headColumns }],
    }) as StreamedSheet;
  }

  #addRow(cells: readonly Cell[]): void {
    if (++this.#rowCount > SHEET_ROWS) {
      throw overLimit(this.#file, `a sheet holds at most ${SHEET_ROWS} rows; write CSV instead`);
    }
    const { headRows, headColumns = 0, widths } = this.#plan;
    if (this.#rowCount === 1) {
      const needed = widths ?? cells.map((name) => cellText(name).length + 3);
      this.#sheet.columns = needed.map((width) => ({ width: Math.max(16, width), style: TEXT }));
    }
    const row = this.#sheet.getRow(this.#rowCount);
    for (const [index, cell] of cells.entries()) {
      if (cell === null) continue;
      const [value, style] = this.#styled(cell);
      const target = row.getCell(index + 1);
      target.value = value;
      target.style = this.#rowCount <= headRows || index < headColumns ? HEADER : style;
    }
    row.commit();
  }

  #styled(cell: Cell): [CellValue, Partial<Style>] {
    const value = nativeValue(cell);
    if (typeof value !== "string") return [value, value instanceof Date ? DATE : GENERAL];
    if (value.length > CELL_CHARACTERS) {
      const cause = `a workbook's cell holds at most ${CELL_CHARACTERS} characters; write CSV instead`;
      throw overLimit(`${this.#file}, row ${this.#rowCount}`, cause);
    }
    // A text cell runs no formula, so only an apostrophe that the reader would take off is doubled.
    return [escapeText(value.startsWith("'") ? guardFormula(value) : value), TEXT];
  }
}
