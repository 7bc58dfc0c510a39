/** What the first pass counts in some rows of a table, and what the counts of all its rows decide. */
import type { Row } from "../../table/types.ts";
import type { TablePlan } from "../mapping/plan.ts";
import { ReadLog } from "../values/read-log.ts";
import { ColumnProfiler, type ColumnTally } from "./column-profiler.ts";
import { whereReader } from "./formula-reader.ts";
import { type MatchedKeys, mergeMatchedKeys } from "./join-matches.ts";
import type { JoinedTables } from "./joined-tables.ts";
import { KeyHashes, readKey } from "./keys.ts";
import { PathProfiler } from "./path-profiler.ts";
import type { Reading, TableProfile } from "./reading.ts";
import { type MarkCount, WhereMarks } from "./where-marks.ts";

/** Small, so that a batch is no longer in use at the next garbage collection. */
export const BATCH_ROWS = 128;

/** Plain data. */
export interface Tally {
  readonly rowCount: number;
  readonly lastRow: Row | undefined;
  readonly columns: ColumnTally;
  readonly marks: readonly MarkCount[];
  readonly unfoundPaths: readonly string[];
  readonly matched: MatchedKeys;
  /** Of the record keys, sorted. */
  readonly hashes: Float64Array;
}

export interface Totals extends Pick<Tally, "rowCount" | "lastRow" | "matched"> {
  readonly conventions: TableProfile["conventions"];
  /** See `Registry.conventions`. */
  readonly carried: string;
  readonly notices: readonly string[];
}

/** Tells whether `where` skips a row. One that `where` can't judge may be a live record, so it is not skipped. */
export function skipTest(reading: Reading): (row: Row) => boolean {
  if (reading.plan.where === undefined) return () => false;
  const passes = whereReader(reading);
  return (row) => row.fault === undefined && passes(row, new ReadLog()) === false;
}

/** Gives a row's key, unless it has none that can be read, or is skipped. */
export function countedKey(
  { key }: TablePlan,
  isSkipped: (row: Row) => boolean,
): (row: Row) => string | undefined {
  return (row) => {
    const read = key && readKey(key, row);
    return typeof read === "string" && !isSkipped(row) ? read : undefined;
  };
}

export async function tallyRows(
  batches: AsyncIterable<readonly Row[]>,
  { plan, today }: Pick<Reading, "plan" | "today">,
  joined: JoinedTables,
  keep?: (batch: readonly Row[]) => Promise<void> | undefined,
): Promise<Tally> {
  // A registry that keeps its history repeats most keys, so `where` is applied at once if it needs no conventions.
  const isPlainWhere = plan.where?.inputs.every(({ type }) => type === "string" || type === "boolean");
  const keyOf = countedKey(
    plan,
    isPlainWhere ? skipTest({ plan, conventions: new Map(), today }) : () => false,
  );
  const [columns, marks, paths] = [new ColumnProfiler(plan), new WhereMarks(plan), new PathProfiler(plan)];
  const matched = joined.noMatches();
  const hashes = new KeyHashes();
  let rowCount = 0;
  let lastRow: Row | undefined;
  for await (const batch of batches) {
    rowCount += batch.length;
    lastRow = batch.at(-1) ?? lastRow;
    columns.add(batch);
    marks.add(batch);
    paths.add(batch);
    joined.match(batch, matched);
    await keep?.(batch);
    for (const row of batch) {
      const key = keyOf(row);
      if (key !== undefined) hashes.add(key);
    }
  }
  const counted = { columns: columns.tally(), marks: marks.tally(), unfoundPaths: paths.tally() };
  return { rowCount, lastRow, ...counted, matched, hashes: hashes.sorted() };
}

/** Adds up the tallies of a table's parts, which it is given in row order. */
export class TallySum {
  readonly #plan: TablePlan;
  readonly #columns: ColumnProfiler;
  readonly #marks: WhereMarks;
  readonly #paths: PathProfiler;
  #rowCount = 0;
  #lastRow: Row | undefined;
  #matched: MatchedKeys | undefined;

  constructor(plan: TablePlan) {
    this.#plan = plan;
    this.#columns = new ColumnProfiler(plan);
    this.#marks = new WhereMarks(plan);
    this.#paths = new PathProfiler(plan);
  }

  add(tally: Tally): this {
    this.#rowCount += tally.rowCount;
    this.#lastRow = tally.lastRow ?? this.#lastRow;
    this.#columns.merge(tally.columns);
    this.#marks.merge(tally.marks);
    this.#paths.merge(tally.unfoundPaths);
    if (this.#matched === undefined) this.#matched = tally.matched;
    else mergeMatchedKeys(this.#matched, tally.matched);
    return this;
  }

  totals(): Totals {
    const { conventions, notices } = this.#columns.decide();
    const found = [...notices, ...this.#marks.notices(), ...this.#paths.notices(this.#rowCount)];
    return {
      rowCount: this.#rowCount,
      lastRow: this.#lastRow,
      matched: this.#matched ?? [],
      conventions,
      carried: this.#columns.carried(),
      notices: [...this.#plan.notices, ...found.map((notice) => `${this.#plan.name}: ${notice}`)],
    };
  }
}
