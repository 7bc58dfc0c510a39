import { sql } from "kysely";
import type { Database } from "./tables.ts";

/** With the status in the index, publishing reads no credential's row, however many have been revoked. */
export async function preparePublishing(db: Database): Promise<void> {
  for (const statement of [
    "drop index claimsmith_not_valid",
    "create index claimsmith_not_valid on claimsmith_credentials (list_id, status, entry) where status <> 0",
  ])
    await sql.raw(statement).execute(db);
}
