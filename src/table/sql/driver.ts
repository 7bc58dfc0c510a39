import type { Cell } from "../types.ts";

export const BATCH_ROWS = 500;
export const CONNECT_TIMEOUT_MS = 15_000;
/** How long a query waits for a table that another session has locked. */
export const LOCK_WAIT_SECONDS = 120;

export const BINARY_CELL: Cell = {
  kind: "error",
  reason: "holds binary data; convert it to text in a query",
};

export interface ResultBatch {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
  /** Clauses about the result, for the user. */
  readonly notices?: readonly string[];
}

export interface QuerySetting {
  /** A person is waiting for the answer, so it must not hang on a lock. */
  readonly isLookup?: boolean;
  /** See `TableOptions.snapshot`. */
  readonly snapshot?: string;
}

/** Runs one query in a read-only transaction, on a connection of its own. Gives at least one batch. */
export type RunQuery = (
  location: string,
  query: string,
  parameters: readonly string[],
  setting: QuerySetting,
) => AsyncIterable<ResultBatch>;
