/** A table cut into slices that can each be read alone, and the work that cutting takes. */
import type { GridLayout } from "../grid.ts";
import type { JsonShape } from "../json/json-shape.ts";
import type { KeyRange } from "../sql/key-range.ts";
import type { ByteProfile } from "../text/encoding.ts";
import type { Table, TableOptions } from "../types.ts";

/** A source, as one process reaches it. */
export interface SourceAccess {
  readonly source: string;
  readonly options: TableOptions;
  /** Opens the source, or one of its files, whole. `added` goes on top of the options. */
  open(source: string, added: TableOptions): Promise<Table>;
}

/** What every reader must find a file to be. */
export interface FileStamp {
  /** Its name, if it is one of several files. */
  readonly member?: string;
  readonly size: number;
  readonly modified: number;
}

export interface ByteRange {
  readonly stamp: FileStamp;
  readonly start: number;
  readonly end: number;
}

/** Whole rows of a text file. */
export interface TextRange extends ByteRange {
  readonly encoding: string;
  readonly firstNumber: number;
  /** With the empty rows, and those of the header. */
  readonly rowCount: number;
  readonly digest: string;
}

export type SliceRows =
  | {
      readonly kind: "delimited";
      readonly range: TextRange;
      readonly delimiter: string;
      readonly layout: GridLayout;
    }
  | { readonly kind: "lines"; readonly range: TextRange; readonly shape: JsonShape }
  | { readonly kind: "file"; readonly stamp: FileStamp; readonly digest: string; readonly shape?: JsonShape }
  /** These two have a digest once they have been read. */
  | { readonly kind: "database"; readonly range?: KeyRange; readonly digest?: string }
  | { readonly kind: "folder"; readonly digest?: string };

/** Plain data. */
export interface Slice {
  readonly rows: SliceRows;
  /** See `NumberedFile.offset`. */
  readonly offset?: number;
  /** Where its file has each of the table's columns, if not in the same places. */
  readonly positions?: readonly number[];
}

/** Plain data. */
export interface CutTable
  extends Pick<Table, "name" | "columns" | "notices" | "partial" | "files" | "shape"> {
  readonly slices: readonly Slice[];
  readonly hasSiblings?: boolean;
  /** What could not be cut, by name. */
  readonly uncut: readonly string[];
}

export interface CutFile extends CutTable {
  /** Of its last row. It is known for a text that was cut, and for one of several files. */
  readonly lastNumber: number;
}

export interface RowSearch extends ByteRange {
  /** Whether a row is known to start at `start`. If not, the next line is taken for the start of one. */
  readonly isAtRow: boolean;
  /** Of text in which a quoted cell may hold line ends. */
  readonly delimiter?: string;
}

/** The rows that start in a range of bytes. The last may end beyond it. */
export type FoundRows = Pick<TextRange, "start" | "end" | "rowCount" | "digest">;

/** Each step that reads more than the start of a source. It takes and gives plain data, so any process can do it. */
export interface TableWork {
  profileBytes(range: ByteRange): Promise<ByteProfile>;
  findRows(search: RowSearch): Promise<FoundRows>;
  checkTrailingDelimiters(rows: Extract<SliceRows, { kind: "delimited" }>): Promise<void>;
  gatherShape(range: TextRange): Promise<JsonShape>;
  /** `recordKey` is the column that holds the record key, or its first part. */
  findKeyRanges(wanted: { recordKey: string | undefined; partRows: number }): Promise<KeyRange[] | undefined>;
  /** Takes every step for a file that makes one slice. */
  cutSmallFile(stamp: FileStamp): Promise<CutFile>;
  /** Opens what can't be cut, as one slice: a file, or with no stamp a database or a folder. */
  openWhole(stamp: FileStamp | undefined): Promise<CutFile>;
}
