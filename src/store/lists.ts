/** Queries on status lists. */

import { sql } from "kysely";
import { type CredentialRow, type Database, type ListRow, STATUS, type Transaction } from "./tables.ts";

export function allLists(db: Database): Promise<ListRow[]> {
  return db.selectFrom("claimsmith_lists").selectAll().orderBy("id").execute();
}

export function newestList(db: Database): Promise<ListRow | undefined> {
  return db.selectFrom("claimsmith_lists").selectAll().orderBy("id", "desc").limit(1).executeTakeFirst();
}

export async function saveList(tx: Transaction, list: ListRow): Promise<void> {
  await tx
    .insertInto("claimsmith_lists")
    .values(list)
    .onConflict((conflict) => conflict.column("id").doUpdateSet({ used: list.used }))
    .execute();
}

/** Spelled as in the partial index, which a bound parameter would not match. */
const NOT_VALID = sql<boolean>`status <> 0`;

/** The entries of a list that are not valid, by status. As a row each, a million would take seconds to fetch. */
export async function markedEntries(
  db: Database,
  list: number,
): Promise<{ status: number; entries: number[] }[]> {
  const rows = await db
    .selectFrom("claimsmith_credentials")
    .select(["status", sql<string>`string_agg(cast(entry as text), ',')`.as("entries")])
    .where("list_id", "=", list)
    .where(NOT_VALID)
    .groupBy("status")
    .execute();
  return rows.map(({ status, entries }) => ({ status, entries: JSON.parse(`[${entries}]`) }));
}

export async function closeLists(tx: Transaction): Promise<void> {
  await tx.updateTable("claimsmith_lists").set({ closed: 1 }).execute();
}

export async function isAnyClosed(db: Database, lists: readonly number[]): Promise<boolean> {
  if (lists.length === 0) return false;
  const query = db
    .selectFrom("claimsmith_lists")
    .select("id")
    .where("id", "in", lists)
    .where("closed", "=", 1);
  return (await query.executeTakeFirst()) !== undefined;
}

export async function keptStatuses(db: Database, list: number): Promise<string | undefined> {
  const query = db.selectFrom("claimsmith_kept_statuses").select("statuses").where("list_id", "=", list);
  return (await query.executeTakeFirst())?.statuses;
}

export async function saveKeptStatuses(tx: Transaction, list: number, statuses: string): Promise<void> {
  await tx
    .insertInto("claimsmith_kept_statuses")
    .values({ list_id: list, statuses })
    .onConflict((conflict) => conflict.column("list_id").doUpdateSet({ statuses }))
    .execute();
}

const IDS_PER_PAGE = 20_000;

/** The ids that a list has given out, as ranges from `first` up to but not including `end`. */
export function* idRangesOf({ first_id: start, used }: ListRow): Generator<{ first: number; end: number }> {
  for (let first = start; first < start + used; first += IDS_PER_PAGE)
    yield { first, end: Math.min(first + IDS_PER_PAGE, start + used) };
}

export type ListedCredential = Pick<
  CredentialRow,
  "id" | "entry" | "status" | "record_key" | "type" | "issued_at"
> & {
  /** When it was first revoked. */
  readonly revoked_at: number | null;
};

/** Every credential of a list, in pages. */
export async function* credentialsOfList(db: Database, list: ListRow): AsyncGenerator<ListedCredential[]> {
  for (const { first, end } of idRangesOf(list)) {
    yield await db
      .selectFrom("claimsmith_credentials")
      .select(["id", "entry", "status", "record_key", "type", "issued_at"])
      .select(({ selectFrom }) =>
        selectFrom("claimsmith_changes as change")
          .select(({ fn }) => fn.min<number | null>("change.changed_at").as("first"))
          .whereRef("change.credential_id", "=", "claimsmith_credentials.id")
          .where("change.status", "=", STATUS.revoked)
          .as("revoked_at"),
      )
      .where("id", ">=", first)
      .where("id", "<", end)
      .execute();
  }
}
