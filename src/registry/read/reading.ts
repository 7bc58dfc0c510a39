/** What the readers of one table's rows are compiled from. */
import type { Column } from "../mapping/columns.ts";
import type { TablePlan } from "../mapping/plan.ts";
import type { Spelling } from "../mapping/spelling.ts";
import type { ColumnConventions } from "../values/conventions.ts";
import type { Origin } from "../values/read-log.ts";
import type { ValueRules } from "../values/scalar-reader.ts";
import type { RowsByKey } from "./join-rows.ts";

/** What a pass over the whole table found. All but `joins` is plain data, which can cross to another thread. */
export interface TableProfile {
  readonly rowCount: number;
  /** By column. */
  readonly conventions: ReadonlyMap<string, ColumnConventions>;
  /** The number of the last row before those that are read, or 0. */
  readonly rowsBefore: number;
  /** By row number, less `rowsBefore`: another row that has the same key, or else 0 or nothing. */
  readonly repeatedKeys: Uint32Array;
  /** In the order of the plan's joins. */
  readonly joins: readonly JoinedRows[];
}

export interface JoinedRows {
  readonly profile: TableProfile;
  readonly rows: RowsByKey;
}

export interface Reading {
  readonly plan: TablePlan;
  readonly conventions: TableProfile["conventions"];
  readonly today: string;
  readonly registrySystem?: string;
}

export function rulesFor(
  { conventions, registrySystem }: Reading,
  spelling: Spelling,
  column?: Column,
): ValueRules {
  return { ...spelling, registrySystem, conventions: (column && conventions.get(column.name)) ?? {} };
}

export function originOf({ plan }: Reading, { name }: Column): Origin {
  return { column: name, confidential: plan.confidential.has(name) };
}
