// csv-parse is not used here: the option that lets `5' 11"` pass also lets an unclosed quote swallow the
// rows after it, with no sign that it did.
import { LIMITS } from "../../limits.ts";
import { isEmptyRow, sheetTextCell } from "../cells.ts";
import { unguardFormula } from "../formula-guard.ts";
import { cellTooLong, invalidSource, overLimit, rowTooLong, tooManyColumns } from "../refusals.ts";
import type { Cell, Row } from "../types.ts";

const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;
const QUOTE = 34;
const TILDE = 126;
/** A cell that starts with one of these may be a formula, a guarded one or an error code. */
const [HASH, APOSTROPHE, EQUALS] = [35, 39, 61];
const UNCLOSED = "a quote opens a cell and is not closed, so the rows after it can't be told apart";

/** With `="00731"`, exports keep leading zeros from a spreadsheet. */
function fieldCell(field: string): Cell {
  const quoted = field.startsWith("=") ? /^="([^"]*)"$/.exec(field)?.[1] : undefined;
  return sheetTextCell(quoted ?? unguardFormula(field));
}

class RowScanner {
  readonly #name: string;
  readonly #delimiter: number;
  readonly #longCells: boolean;
  #text = "";
  #at = 0;
  #number: number;
  #isLast = false;
  #fault: string | undefined;

  constructor(name: string, delimiter: string, longCells: boolean, firstNumber: number) {
    this.#number = firstNumber;
    this.#name = name;
    this.#longCells = longCells;
    this.#delimiter = delimiter.charCodeAt(0);
  }

  get nextNumber(): number {
    return this.#number;
  }

  /** The rows that `chunk` completes. An unfinished row is scanned again with the next chunk. */
  *scan(chunk: string, isLast: boolean, batchRows: number): Generator<Row[]> {
    this.#text = this.#text.slice(this.#at) + chunk;
    this.#at = 0;
    this.#isLast = isLast;
    let rows: Row[] = [];
    while (this.#at < this.#text.length) {
      const start = this.#at;
      const row = this.#row();
      if (this.#at - start > LIMITS.rowBytes) throw rowTooLong(this.#place());
      if (row === undefined) {
        this.#at = start;
        break;
      }
      if (row.fault !== undefined || !isEmptyRow(row.cells)) rows.push(row);
      this.#number++;
      if (rows.length < batchRows) continue;
      yield rows;
      rows = [];
    }
    yield rows;
  }

  #place(): string {
    return `${this.#name}, row ${this.#number}`;
  }

  #row(): Row | undefined {
    const cells: Cell[] = [];
    this.#fault = undefined;
    let ending: number;
    do {
      const simple = this.#simpleField();
      const field = simple ?? this.#field();
      if (field === undefined) return undefined;
      if (!this.#longCells && field.length > LIMITS.cellCharacters) throw cellTooLong(this.#place());
      const cell = simple === undefined ? fieldCell(field) : simple || null;
      if (cells.push(cell) > LIMITS.columns) throw tooManyColumns(this.#place());
      ending = this.#text.charCodeAt(this.#at++);
    } while (ending === this.#delimiter);

    if (!this.#isLast && ending !== LINE_FEED && this.#at >= this.#text.length) return undefined;
    if (ending === RETURN && this.#text.charCodeAt(this.#at) === LINE_FEED) this.#at++;
    const number = this.#number;
    if (this.#fault !== undefined) return { number, cells, fault: this.#fault };
    return ending === LINE_FEED || ending === RETURN
      ? { number, cells }
      : { number, cells, unterminated: true };
  }

  /** A field that is its own cell, as most are: printable ASCII, with nothing to unquote or trim. Nothing for others. */
  #simpleField(): string | undefined {
    const text = this.#text;
    const start = this.#at;
    const delimiter = this.#delimiter;
    let end = start;
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code === delimiter || code === LINE_FEED || code === RETURN) break;
      if (code < SPACE || code > TILDE) return undefined;
    }
    if (end === start) return delimiter === SPACE ? undefined : "";
    const first = text.charCodeAt(start);
    if (first === SPACE || first === QUOTE || first === HASH || first === APOSTROPHE || first === EQUALS)
      return undefined;
    if (text.charCodeAt(end - 1) === SPACE) return undefined;
    this.#at = end;
    return text.slice(start, end);
  }

  #field(): string | undefined {
    let first = this.#at;
    while (this.#text.charCodeAt(first) === SPACE) first++;
    return this.#text.charCodeAt(first) === QUOTE ? this.#quoted(first + 1) : this.#plain();
  }

  #plain(): string {
    const text = this.#text;
    const start = this.#at;
    let end = start;
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code === this.#delimiter || code === LINE_FEED || code === RETURN) break;
    }
    this.#at = end;
    return text.slice(start, end);
  }

  #quoted(start: number): string | undefined {
    const text = this.#text;
    let end = text.indexOf('"', start);
    while (end >= 0 && text.charCodeAt(end + 1) === QUOTE) end = text.indexOf('"', end + 2);
    if (end < 0) {
      if (this.#isLast) throw invalidSource(this.#place(), UNCLOSED);
      const longest = this.#longCells ? LIMITS.rowBytes : LIMITS.cellCharacters;
      if (text.length - start <= 2 * longest) return undefined;
      const limit = `the limit of ${longest} characters`;
      throw overLimit(this.#place(), `a quote is not closed, or its cell is longer than ${limit}`);
    }
    const inside = text.slice(start, end);
    this.#at = end + 1;
    const after = this.#plain();
    if (after.trim() === "") return inside.replaceAll('""', '"');
    if (/[\r\n]/.test(inside)) throw invalidSource(this.#place(), UNCLOSED);
    this.#fault = "has text after the closing quote of a cell";
    return `"${inside}"${after}`;
  }
}

/** Every row that is not empty, numbered as a spreadsheet would. Returns the number that a further row would have. */
export async function* delimitedRows(
  name: string,
  chunks: AsyncIterable<string> | Iterable<string>,
  delimiter: string,
  batchRows = Infinity,
  longCells = false,
  firstNumber = 1,
): AsyncGenerator<readonly Row[], number> {
  const scanner = new RowScanner(name, delimiter, longCells, firstNumber);
  for await (const chunk of chunks) yield* scanner.scan(chunk, false, batchRows);
  yield* scanner.scan("", true, batchRows);
  return scanner.nextNumber;
}
