import type { RuleProblem } from "../engine/rules/rule.ts";
import type { Problem } from "../errors.ts";
import type { JsonObject } from "../json.ts";
import type { Cell, Row, SiblingTable } from "../table/types.ts";
import type { TablePlan } from "./mapping/plan.ts";
import type { Orphans } from "./read/join-orphans.ts";

/** A problem traced to its cell. */
export interface RowProblem extends RuleProblem {
  readonly column?: string;
  /** The cell as it was read. Personal data: for the user's eyes, not for logs. */
  readonly value?: string;
  /** The value is sensitive or restricted: it goes to a rejects file, and never to standard error. */
  readonly confidential?: boolean;
}

interface ReadRow {
  readonly source: Row;
  /** The record key as typed. Absent when the registry has no key column, or the cell is empty or unreadable. */
  readonly key?: string;
  /** Broken rules that do not refuse the row. */
  readonly warnings?: readonly RowProblem[];
}

export interface RecordRow extends ReadRow {
  readonly kind: "record";
  /** Typed values and canonical codes. Not yet derived or validated, and nested records may lack `type`. */
  readonly record: JsonObject;
  /** With `keepCodes`: the same record in the system's own codes, each spelled as its table spells it. */
  readonly ownCodes?: JsonObject;
  readonly subject?: string;
  /** Parsed, but not yet checked to be a public key. */
  readonly holderKey?: JsonObject;
}

/** A row that does not pass the mapping's `where`. */
export interface SkippedRow extends ReadRow {
  readonly kind: "skipped";
}

export interface RefusedRow extends ReadRow {
  readonly kind: "refused";
  readonly problems: readonly RowProblem[];
  /** What could be read, for finding what else is wrong. Absent when none of its cells were read. */
  readonly partial?: JsonObject;
}

export type RegistryRow = RecordRow | SkippedRow | RefusedRow;

/** One step from a cell to a value of the record, in words. */
export interface ReadStep {
  readonly path: string;
  readonly text: string;
}

/** A claim that the source fills. */
export interface FilledClaim {
  /** Without list positions. */
  readonly path: string;
  /** The column of the source that holds it as it is. Absent for a formula, a constant or a joined table. */
  readonly column?: string;
  /** Whose codes it is read from. */
  readonly system?: string;
}

/** A source read through a mapping. It has been profiled once, so column conventions and repeated keys are known. */
export interface Registry {
  /** @internal */
  readonly plan: TablePlan;
  readonly name: string;
  readonly columns: readonly string[];
  readonly keyColumn?: string;
  readonly holderKeyColumn?: string;
  readonly system?: string;
  readonly rowCount: number;
  /** As the first pass found it, to tell whether the source is cut off. */
  readonly lastRow: Row | undefined;
  /** If asked for: of every header and cell, joined tables' too. It is not keyed, so do not store it as it is. */
  readonly digest: string | undefined;
  /** For the user, once: unused columns, an encoding, a date order decided from the column. */
  readonly notices: readonly string[];
  /** Columns that nothing reads. A notice names them. */
  readonly unusedColumns: readonly string[];
  readonly filledClaims: readonly FilledClaim[];
  /** The rows of joined tables that belong to no row here, so that some record may lack them. */
  readonly orphans: Orphans;
  /** The first messages of `orphans`. */
  readonly orphanRows: readonly string[];
  /** Why the source is known to lack some records, as one page of an API's answer does. */
  readonly partial?: string;
  /** The other tables of a source that declares several. */
  readonly siblings?: readonly SiblingTable[];
  /** What was decided from whole columns, as text for a rejects file to carry. Empty when nothing was. */
  readonly conventions: string;
  /** Every row, in order and in batches of at most `batchRows`, from the start on each call. */
  rows(batchRows?: number): AsyncIterable<readonly RegistryRow[]>;
  /** Adds the column and the cell to a problem found later in the row's record. */
  locate(row: RegistryRow, problem: Problem): RowProblem;
  /** The source values, code mappings and mapping formulas behind a row's record. */
  explain(row: RegistryRow): readonly ReadStep[];
  /** The row's cells, in a form that reads the same from any kind of file. What was refused stays refused. */
  cellsToMend(row: RegistryRow, problems: readonly RowProblem[]): readonly Cell[];
  close(): Promise<void>;
}
