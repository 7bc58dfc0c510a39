import { sql } from "kysely";
import type { Backend } from "./backend.ts";
import type { Database } from "./tables.ts";

/** The audit trail, and the run that made each change of status. */
export async function createAuditTables(db: Database, { serialType }: Backend): Promise<void> {
  for (const statement of [
    `create table claimsmith_audit (id ${serialType} primary key, recorded_at bigint not null, actor text not null,
      action text not null, record_key text, reason text, details text, run_id integer, first_change bigint, last_change bigint)`,
    "create index claimsmith_audit_by_record on claimsmith_audit (record_key) where record_key is not null",
    "create index claimsmith_audit_by_run on claimsmith_audit (run_id) where run_id is not null",
    "create index claimsmith_audit_by_change on claimsmith_audit (last_change) where last_change is not null",
    "alter table claimsmith_changes add column run_id integer",
  ])
    await sql.raw(statement).execute(db);
}
