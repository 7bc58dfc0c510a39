/** Queries on status lists. */
import { sql } from "kysely";
import type { CredentialRow, Database, ListRow } from "./tables.ts";

export function allLists(db: Database): Promise<ListRow[]> {
  return db.selectFrom("claimsmith_lists").selectAll().orderBy("id").execute();
}

export function newestList(db: Database): Promise<ListRow | undefined> {
  return db.selectFrom("claimsmith_lists").selectAll().orderBy("id", "desc").limit(1).executeTakeFirst();
}

export async function saveList(db: Database, list: ListRow): Promise<void> {
  await db
    .insertInto("claimsmith_lists")
    .values(list)
    .onConflict((conflict) => conflict.column("id").doUpdateSet({ used: list.used }))
    .execute();
}

/** Spelled as in the partial index, which a bound parameter would not match. */
const NOT_VALID = sql<boolean>`status <> 0`;

/** The entries of a list that are not valid. */
export function markedEntries(
  db: Database,
  list: number,
): Promise<Pick<CredentialRow, "entry" | "status">[]> {
  return db
    .selectFrom("claimsmith_credentials")
    .select(["entry", "status"])
    .where("list_id", "=", list)
    .where(NOT_VALID)
    .execute();
}

/** Each time at which a credential on the list was issued. */
export async function issueTimes(db: Database, list: ListRow): Promise<Set<number>> {
  const rows = await db
    .selectFrom("claimsmith_credentials")
    .select("issued_at")
    .distinct()
    .where("id", ">=", list.first_id)
    .where("id", "<", list.first_id + list.used)
    .execute();
  return new Set(rows.map((row) => row.issued_at));
}
