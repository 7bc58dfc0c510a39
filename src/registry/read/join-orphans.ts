/** The rows of a joined table that belong to no parent row. There may be millions, so they are read when asked for. */
import type { Row, Table } from "../../table/types.ts";
import type { JoinPlan } from "../mapping/plan.ts";
import { Misread } from "../values/misread.ts";
import { readKey } from "./keys.ts";

const MESSAGES_KEPT = 1000;
const BATCH_ROWS = 128;

type MessageBatches = () => AsyncIterable<readonly string[]>;

export interface Orphans {
  readonly count: number;
  /** A message for each of the first thousand. */
  readonly first: readonly string[];
  /** A message for each one, in batches. It may read the joined tables again, so they must be open. */
  readonly all: MessageBatches;
}

export function allOrphans(parts: readonly Orphans[]): Orphans {
  return {
    count: parts.reduce((sum, { count }) => sum + count, 0),
    first: parts.flatMap(({ first }) => first).slice(0, MESSAGES_KEPT),
    async *all() {
      for (const { count, first, all } of parts) {
        if (count > first.length) yield* all();
        else if (count > 0) yield first;
      }
    },
  };
}

interface OrphanSearch {
  readonly join: JoinPlan;
  readonly table: Table;
  readonly parentName: string;
  readonly hasParent: (key: string) => boolean;
  readonly isSkipped: (row: Row) => boolean;
}

export async function findOrphans(search: OrphanSearch): Promise<Orphans> {
  const { join, table, parentName, hasParent, isSkipped } = search;
  function isOrphan(row: Row): boolean {
    const key = readKey(join.column, row);
    return (key instanceof Misread || !hasParent(key)) && !isSkipped(row);
  }
  function describe(row: Row): string {
    const key = readKey(join.column, row);
    const cause = key instanceof Misread ? key.message : `matches no row of ${parentName}`;
    const fault = row.fault === undefined ? `"${join.column.name}" ${cause}` : `it ${row.fault}`;
    return `${join.table.name}, row ${row.number}: ${fault}.`;
  }

  const first: string[] = [];
  let count = 0;
  for await (const batch of table.rows(BATCH_ROWS)) {
    const orphans = batch.filter(isOrphan);
    count += orphans.length;
    first.push(...orphans.slice(0, MESSAGES_KEPT - first.length).map(describe));
  }
  return {
    count,
    first,
    async *all() {
      for await (const batch of table.rows(BATCH_ROWS)) yield batch.filter(isOrphan).map(describe);
    },
  };
}
