/** The tables joined to one parent table, each read once and kept by key. */
import { closingOnError } from "../../closing.ts";
import type { Row, Table } from "../../table/types.ts";
import { pathText } from "../mapping/claim-paths.ts";
import type { JoinPlan, TablePlan } from "../mapping/plan.ts";
import { isRejectsTable } from "../reject-columns.ts";
import { Misread } from "../values/misread.ts";
import { isMatched, type MatchedKeys, markMatched } from "./join-matches.ts";
import { allOrphans, findOrphans, type Orphans } from "./join-orphans.ts";
import { JoinStore, type KeyedRow } from "./join-store.ts";
import { readKey } from "./keys.ts";
import type { JoinedRows, TableProfile } from "./reading.ts";

/** A table, with those of the mapping's joins in their order. */
export interface OpenTables {
  readonly table: Table;
  readonly joins: readonly OpenTables[];
}

/** What the first pass over a joined table found. */
export interface JoinedOutcome {
  readonly profile: TableProfile;
  readonly notices: readonly string[];
  readonly digest: string | undefined;
  /** Of the tables that are joined to it in turn. */
  readonly orphans: Orphans;
  /** Tells whether `where` skips a row. */
  readonly isSkipped: (row: Row) => boolean;
  /** Frees the rows of the tables that are joined to it. */
  close(): Promise<void>;
}

/** Makes the first pass over a joined table, and hands each batch to `keep`. */
export type JoinProfiler = (
  plan: TablePlan,
  tables: OpenTables,
  keep: (batch: readonly Row[]) => Promise<void>,
) => Promise<JoinedOutcome>;

interface JoinedTable extends JoinedRows {
  readonly join: JoinPlan;
  readonly table: Table;
  readonly outcome: JoinedOutcome;
  readonly hasKeylessRows: boolean;
  readonly notices: readonly string[];
}

async function readJoin(join: JoinPlan, tables: OpenTables, profiler: JoinProfiler): Promise<JoinedTable> {
  const store = new JoinStore(join.table.name);
  let hasKeylessRows = false;
  function keep(batch: readonly Row[]): Promise<void> {
    const keyed: KeyedRow[] = [];
    for (const row of batch) {
      const key = readKey(join.column, row);
      if (key instanceof Misread) hasKeylessRows = true;
      else keyed.push([key, row]);
    }
    return store.add(keyed);
  }
  try {
    const outcome = await profiler(join.table, tables, keep);
    const rows = await closingOnError(outcome, () => store.finish());
    const { profile } = outcome;
    const empty = `${join.table.name} has no rows, so nothing fills "${pathText(join.path)}".`;
    const notices = outcome.notices.concat(profile.rowCount === 0 ? empty : (store.notice ?? []));
    return { join, table: tables.table, outcome, profile, rows, hasKeylessRows, notices };
  } finally {
    await store.close();
  }
}

export class JoinedTables {
  readonly #parent: TablePlan;
  readonly #tables: JoinedTable[] = [];

  /** The caller closes it. */
  static async open(
    parent: TablePlan,
    { joins }: Pick<OpenTables, "joins">,
    profiler: JoinProfiler,
  ): Promise<JoinedTables> {
    const joined = new JoinedTables(parent);
    return closingOnError(joined, async () => {
      for (const join of parent.joins) {
        const tables = joins[join.position];
        if (tables !== undefined) joined.#tables.push(await readJoin(join, tables, profiler));
      }
      return joined;
    });
  }

  private constructor(parent: TablePlan) {
    this.#parent = parent;
  }

  /** See `TableProfile.joins`. */
  get rows(): readonly JoinedRows[] {
    return this.#tables;
  }

  get digests(): readonly (string | undefined)[] {
    return this.#tables.map(({ outcome }) => outcome.digest);
  }

  get notices(): readonly string[] {
    return this.#tables.flatMap(({ notices }) => notices);
  }

  /** What `match` starts from. */
  noMatches(): MatchedKeys {
    return this.#tables.map(
      ({ join, rows }) => new Uint8Array(join.isLookup ? 0 : Math.ceil(rows.keyCount / 8)),
    );
  }

  /** Adds to `matched` the keys that these rows of the parent have. */
  match(parentRows: readonly Row[], matched: MatchedKeys): void {
    for (const [index, { join, rows }] of this.#tables.entries()) {
      const bits = matched[index];
      if (join.isLookup || bits === undefined) continue;
      for (const row of parentRows) {
        const key = readKey(join.parentColumn, row);
        const place = key instanceof Misread ? undefined : rows.placeOf(key);
        if (place !== undefined) markMatched(bits, place);
      }
    }
  }

  /** `matched` is of every row of the parent. */
  async orphans(matched: MatchedKeys): Promise<Orphans> {
    // A rejects table holds few of the parents, so most joined rows have none there.
    if (isRejectsTable(this.#parent.columns)) return allOrphans([]);
    const parts: Orphans[] = [];
    for (const [index, { join, table, rows, outcome, hasKeylessRows }] of this.#tables.entries()) {
      const bits = matched[index] ?? new Uint8Array();
      let place = 0;
      while (isMatched(bits, place)) place++;
      const isAllMatched = join.isLookup || place >= rows.keyCount;
      if (hasKeylessRows || !isAllMatched) {
        const hasParent = (key: string): boolean => isAllMatched || isMatched(bits, rows.placeOf(key) ?? -1);
        const { isSkipped } = outcome;
        parts.push(await findOrphans({ join, table, parentName: this.#parent.name, hasParent, isSkipped }));
      }
      parts.push(outcome.orphans);
    }
    return allOrphans(parts);
  }

  async close(): Promise<void> {
    await Promise.all(this.#tables.flatMap(({ rows, outcome }) => [rows.close(), outcome.close()]));
  }
}
