/** Queries on signing keys. */
import type { Database, KeyRow } from "./tables.ts";

/** Newest first. */
export function allKeys(db: Database): Promise<KeyRow[]> {
  return db.selectFrom("claimsmith_keys").selectAll().orderBy("created_at", "desc").orderBy("kid").execute();
}

export async function insertKey(db: Database, key: KeyRow): Promise<void> {
  await db.insertInto("claimsmith_keys").values(key).execute();
}

export async function updateKey(db: Database, kid: string, change: Partial<KeyRow>): Promise<void> {
  await db.updateTable("claimsmith_keys").set(change).where("kid", "=", kid).execute();
}
