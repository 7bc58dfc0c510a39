/** The pass over a whole table, and over those joined to it, that comes before any record is made. */
import { createHash } from "node:crypto";
import { closingOnError } from "../../closing.ts";
import type { Row, Table } from "../../table/types.ts";
import type { TablePlan } from "../mapping/plan.ts";
import { Misread } from "../values/misread.ts";
import { ReadLog } from "../values/read-log.ts";
import { ColumnProfiler } from "./column-profiler.ts";
import { whereReader } from "./formula-reader.ts";
import { type JoinedOutcome, JoinedTables, type OpenTables } from "./joined-tables.ts";
import { findRepeatedKeys, KeyHashes, readKey } from "./keys.ts";
import { PathProfiler } from "./path-profiler.ts";
import type { TableProfile } from "./reading.ts";
import { WhereMarks } from "./where-marks.ts";

/** Small, so that a batch is no longer in use at the next garbage collection. */
const BATCH_ROWS = 128;

export type { OpenTables };

export interface ProfileOptions {
  /** `YYYY-MM-DD`, for the mapping's formulas. */
  readonly today: string;
  /** Asks for `Registry.digest`, which costs writing every row as JSON. */
  readonly withDigest?: boolean;
}

interface ProfileOutcome extends JoinedOutcome {
  /** The first messages of `orphans`. */
  readonly orphanRows: readonly string[];
  /** See `Registry.conventions`. */
  readonly carried: string;
}

/** Tells whether `where` skips a row. One that `where` can't judge may be a live record, so it is not skipped. */
function skipTest(
  plan: TablePlan,
  conventions: TableProfile["conventions"],
  today: string,
): (row: Row) => boolean {
  if (plan.where === undefined) return () => false;
  const passes = whereReader({ plan, conventions, today });
  return (row) => row.fault === undefined && passes(row, new ReadLog()) === false;
}

/** The caller closes the outcome. */
export async function profileTable(
  plan: TablePlan,
  tables: OpenTables,
  options: ProfileOptions,
  keep?: (batch: readonly Row[]) => Promise<void>,
): Promise<ProfileOutcome> {
  const joined = await JoinedTables.open(plan, tables, (joinedPlan, joinedTables, keepJoined) =>
    profileTable(joinedPlan, joinedTables, options, keepJoined),
  );
  return closingOnError(joined, () => profileRows(plan, tables.table, joined, options, keep));
}

async function profileRows(
  plan: TablePlan,
  table: Table,
  joined: JoinedTables,
  { today, withDigest }: ProfileOptions,
  keep?: (batch: readonly Row[]) => Promise<void>,
): Promise<ProfileOutcome> {
  const keyOf = (row: Row): string | undefined => {
    const key = plan.key && readKey(plan.key, row);
    return key instanceof Misread ? undefined : key;
  };

  // A registry that keeps its history repeats most keys, so `where` is applied at once if it needs no conventions.
  const isPlainWhere = plan.where?.inputs.every(({ type }) => type === "string" || type === "boolean");
  const isPlainlySkipped = isPlainWhere ? skipTest(plan, new Map(), today) : (): boolean => false;
  const columns = new ColumnProfiler(plan);
  const marks = new WhereMarks(plan);
  const paths = new PathProfiler(plan);
  const matched = joined.noMatches();
  const hashes = new KeyHashes();
  const contents = withDigest ? createHash("sha256") : undefined;
  contents?.update(JSON.stringify([table.columns, joined.digests]));
  let rowCount = 0;
  let lastRow = 0;
  for await (const batch of table.rows(BATCH_ROWS)) {
    rowCount += batch.length;
    lastRow = batch.at(-1)?.number ?? lastRow;
    columns.add(batch);
    marks.add(batch);
    paths.add(batch);
    joined.match(batch, matched);
    await keep?.(batch);
    // Without its brackets, so that the digest does not depend on where batches end.
    if (batch.length > 0) contents?.update(`${JSON.stringify(batch).slice(1, -1)},`);
    for (const row of batch) {
      const key = keyOf(row);
      if (key !== undefined && !isPlainlySkipped(row)) hashes.add(key);
    }
  }

  const { conventions, notices } = columns.decide();
  const isSkipped = skipTest(plan, conventions, today);
  const repeatedKeys = await findRepeatedKeys(table.rows(), hashes.repeated(), lastRow, (row) =>
    isSkipped(row) ? undefined : keyOf(row),
  );
  const orphans = await joined.orphans(matched);
  return {
    profile: {
      rowCount,
      conventions,
      repeatedKeys,
      joins: joined.rows,
    },
    notices: [
      ...table.notices,
      ...plan.notices,
      ...[...notices, ...marks.notices(), ...paths.notices(rowCount)].map(
        (notice) => `${plan.name}: ${notice}`,
      ),
      ...joined.notices,
    ],
    orphans,
    orphanRows: orphans.first,
    isSkipped,
    close: () => joined.close(),
    carried: columns.carried(),
    digest: contents?.digest("base64url"),
  };
}
