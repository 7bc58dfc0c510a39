/** SQLite keeps what was deleted in free pages and in its log, unless it is told otherwise. */

import { sql } from "kysely";
import { isSqlite } from "./is-sqlite.ts";
import type { Database, Transaction } from "./tables.ts";

/** Call it before changing or deleting a row that holds something sealed. */
export async function overwriteFreedSpace(tx: Transaction): Promise<void> {
  if (isSqlite(tx)) await sql`pragma secure_delete = on`.execute(tx);
}

/** Call it outside a write. While another process reads or writes, it leaves the log and gives false. */
export async function emptyLog(db: Database): Promise<boolean> {
  if (!isSqlite(db)) return true;
  const { rows } = await sql<{ busy: number }>`pragma wal_checkpoint(truncate)`.execute(db);
  return rows[0]?.busy === 0;
}

/**
 * Writes a SQLite file anew, since pages that were split or changed long ago still hold copies of their rows. Call
 * it outside a write, and then `emptyLog`.
 */
export async function rewriteFile(db: Database): Promise<void> {
  if (isSqlite(db)) await sql`vacuum`.execute(db);
}
