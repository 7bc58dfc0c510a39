import { sql } from "kysely";
import { isSqlite } from "./is-sqlite.ts";
import type { Database } from "./tables.ts";

/**
 * Until PostgreSQL has sampled the ledger, it answers a look-up of many record keys by reading the whole table, and
 * a bulk run takes hours. Any sample will do. True once there is one, which an empty ledger can't give.
 */
export async function sampleLedger(db: Database): Promise<boolean> {
  if (isSqlite(db)) return true;
  const { rows } = await sql`select 1 from pg_stats
    where schemaname = (select nspname from pg_namespace join pg_class on relnamespace = pg_namespace.oid
        where pg_class.oid = 'claimsmith_credentials'::regclass)
      and tablename = 'claimsmith_credentials' and attname = 'record_key'`.execute(db);
  if (rows.length === 0) await sql`analyze (skip_locked) claimsmith_credentials`.execute(db);
  return rows.length > 0;
}
