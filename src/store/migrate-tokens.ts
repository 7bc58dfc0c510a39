import { sql } from "kysely";
import type { Database } from "./tables.ts";

/** Who may call the service: named API tokens, and the sessions of staff who have signed in. */
export async function createTokenTables(db: Database): Promise<void> {
  for (const statement of [
    `create table claimsmith_tokens (name text primary key, digest text not null unique, roles text not null,
      created_at bigint not null, expires_at bigint, revoked_at bigint)`,
    `create table claimsmith_staff_sessions (digest text primary key, name text not null, roles text not null,
      expires_at bigint not null)`,
  ])
    await sql.raw(statement).execute(db);
}
