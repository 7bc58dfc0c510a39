/** Queries on status lists. */
import { sql } from "kysely";
import { type CredentialRow, type Database, type ListRow, STATUS } from "./tables.ts";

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

export async function statusOfEntry(db: Database, list: number, entry: number): Promise<number> {
  const row = await db
    .selectFrom("claimsmith_credentials")
    .select("status")
    .where("list_id", "=", list)
    .where("entry", "=", entry)
    .where(NOT_VALID)
    .executeTakeFirst();
  return row?.status ?? STATUS.valid;
}
