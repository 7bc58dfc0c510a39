import type { Json } from "../json.ts";
import type { JsonShape } from "./json/json-shape.ts";
import type { LinkedRows, RowsByMeaning } from "./json/linked-data.ts";
import type { SourceFile } from "./source-file.ts";

/** A value whose source (a workbook, a database, JSON) says what kind it is. */
export type TypedCell =
  /** `digits` is plain decimal notation, with no digit lost; `shown` is a workbook's formatted text, such as `00731`. */
  | { readonly kind: "number"; readonly digits: string; readonly shown?: string }
  | { readonly kind: "boolean"; readonly value: boolean }
  /** `YYYY-MM-DD`. `typedYear` is set where a spreadsheet stores the day as a number that could be a year. */
  | { readonly kind: "date"; readonly iso: string; readonly typedYear?: string }
  /** `YYYY-MM-DDThh:mm:ss`, with a fraction and an offset only where the source has them. */
  | { readonly kind: "datetime"; readonly iso: string; readonly typedYear?: string }
  /** A JSON list, or an object from a database column. */
  | { readonly kind: "json"; readonly value: Json }
  /**
   * No usable value, such as `#DIV/0!` or a formula never computed. `reason` holds no personal data; `shown` may.
   * `clash` names the JSON key, this column's or one above it, that has another shape here than the column needs.
   */
  | { readonly kind: "error"; readonly reason: string; readonly shown?: string; readonly clash?: string };

/** Text is trimmed, in NFC and never empty; an empty cell is `null`. */
export type Cell = string | null | TypedCell;

/** Plain data, so that it can cross to another thread. */
export interface Row {
  /** As a spreadsheet numbers it; the line in JSON Lines; the position from 1 in a JSON array or query. */
  readonly number: number;
  /** One for each column. */
  readonly cells: readonly Cell[];
  /** Why the cells can't be trusted, such as more or fewer of them than there are columns. */
  readonly fault?: string;
  /** Set on the last row of delimited text with no closing line end, where the file may have been cut. */
  readonly unterminated?: true;
}

export interface Table {
  /** For messages: a file name with its sheet, or an address with no password. */
  readonly name: string;
  /** Trimmed and distinct. Nested JSON objects give dotted names. */
  readonly columns: readonly string[];
  /** What the reader decided that the user should know, such as a legacy encoding. */
  readonly notices: readonly string[];
  /**
   * Reads from the start on each call, in batches, leaving out empty rows. Throws if the source changed or breaks off.
   * `batchRows` asks for small batches, which not every source heeds.
   */
  rows(batchRows?: number): AsyncIterable<readonly Row[]>;
  close(): Promise<void>;
  /** Why the source is known to lack some of the registry's rows, as one page of an API's answer does. */
  readonly partial?: string;
  /** The other tables of data that its source declares. They close with it. */
  readonly siblings?: readonly SiblingTable[];
  /** Of a table that is several files, in their order. */
  readonly files?: readonly NumberedFile[];
  /** Of JSON: what its columns were made from. */
  readonly shape?: JsonShape;
}

export interface NumberedFile {
  readonly name: string;
  /** What is added to the file's own row numbers. */
  readonly offset: number;
}

export interface PlacedTable extends Table {
  /** Where a record, or one of its cells, lies in the sheet: `row 5, column "City"`. */
  placeOf(record: number, column?: string): string;
}

export interface SiblingTable {
  readonly className: string;
  open(): Promise<PlacedTable>;
}

/** Picks the rows whose `columns` equal one of the tuples in `values`. A database may compare more loosely than text. */
export interface RowFilter {
  readonly columns: readonly string[];
  readonly values: readonly (readonly string[])[];
  /** Picks instead one row in which one of the columns starts or ends with a space. */
  readonly isPadded?: boolean;
}

export interface TableOptions {
  readonly encoding?: string;
  readonly delimiter?: string;
  /** The header's row number, where detection would get it wrong. */
  readonly headerRow?: number;
  /** The row above the header, where that names groups of columns. */
  readonly groupRow?: number;
  /** Tells the header from title rows above it: true for a name that the caller looks for. */
  readonly isKnownColumn?: (name: string) => boolean;
  /** The columns and paths that the caller will ask for, as it writes them. */
  readonly namedColumns?: readonly string[];
  /** Where the rows are inside a JSON document: a dotted path, along which lists are walked. */
  readonly rows?: string;
  /** Columns of a JSON source that may be absent from every row. */
  readonly optionalColumns?: readonly string[];
  /** Rewrites JSON-LD in the caller's own names. Without it, names are read as they are written. */
  readonly readByMeaning?: (rows: LinkedRows) => Promise<RowsByMeaning>;
  /** A workbook's sheet, or the name or class of a table that has an `!!ObjTables` declaration. */
  readonly sheet?: string;
  /** Chooses among declared tables when there is no `sheet`. */
  readonly className?: string;
  readonly table?: string;
  readonly query?: string;
  /** Only a database heeds it. */
  readonly filter?: RowFilter;
  /** PostgreSQL's exported snapshot, in which to read. */
  readonly snapshot?: string;
  /** Makes the columns of JSON, in place of what its own rows have. */
  readonly shape?: JsonShape;
  /** The source's file, if it is open already. The table takes it over. */
  readonly file?: SourceFile;
  /** Lets a cell of delimited text be as long as a row, as a schema's list of codes may be. */
  readonly longCells?: boolean;
  /** What messages call a file or a folder, if not its path. */
  readonly shownAs?: string;
  /** What the source `-` reads. */
  readonly stdin?: AsyncIterable<Uint8Array>;
  /** The folder that a relative path starts from, in a `sqlite:` URL too. */
  readonly cwd?: string;
}

/** Writes rows to a new file. Text stays text in a spreadsheet. */
export interface TableWriter {
  write(rows: readonly (readonly Cell[])[]): Promise<void>;
  close(): Promise<void>;
}
