import { sql } from "kysely";
import { isSqlite } from "./is-sqlite.ts";
import type { Transaction } from "./tables.ts";

/**
 * Call it before taking a status entry, or an id for a run or a change. Writers that share the write lock then
 * take turns until they commit, so no number is given twice, and changes become visible in the order of their ids.
 */
export async function lockCounters(tx: Transaction): Promise<void> {
  if (!isSqlite(tx))
    await sql`select 1 from claimsmith_settings where name = 'version' for update`.execute(tx);
}
