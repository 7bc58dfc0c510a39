import { sql } from "kysely";
import { isSqlite } from "./is-sqlite.ts";
import type { Database } from "./tables.ts";

/** What lets workers each take a whole part of a run, and take over the part of one that died. */
export async function prepareParts(db: Database): Promise<void> {
  for (const statement of [
    "alter table claimsmith_runs add column parent_id integer",
    "create index claimsmith_runs_by_inputs on claimsmith_runs (inputs)",
    "alter table claimsmith_batches add column coordinator text",
    "alter table claimsmith_batches add column type text",
    "alter table claimsmith_batches add column holder text",
    "alter table claimsmith_batches add column heartbeats integer not null default 0",
  ])
    await sql.raw(statement).execute(db);
  if (isSqlite(db)) return;
  // Each part that is resumed looks its credentials up. Only PostgreSQL has parts, so SQLite's inserts are spared the index.
  await sql`create index claimsmith_by_run on claimsmith_credentials (run_id)`.execute(db);
  // A sample of a ledger's first few rows must not teach the planner that record keys repeat.
  await sql`alter table claimsmith_credentials alter column record_key set (n_distinct = -1)`.execute(db);
}
