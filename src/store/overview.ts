/** Queries for looking over a store. Each reads a bounded part of an index, however large the store is. */
import { sql } from "kysely";
import { type Cause, type Database, STATUS } from "./tables.ts";

export interface StatusCount {
  readonly type: string;
  readonly status: number;
  readonly has_expired: number;
  readonly count: number;
}

/** An issue, where `cause` is absent, or else a change of status. */
export interface LedgerEvent {
  readonly time: number;
  readonly type: string;
  readonly record_key: string | null;
  readonly status?: number;
  readonly cause?: Cause;
}

/** The first id at or after `from`. Pruning leaves long gaps, which this jumps. */
export async function firstIdFrom(db: Database, from: number): Promise<number | undefined> {
  const query = db.selectFrom("claimsmith_credentials").select("id").where("id", ">=", from);
  return (await query.orderBy("id").limit(1).executeTakeFirst())?.id;
}

/** Of the credentials with ids from `start` up to, but not including, `end`. */
export function countByStatus(db: Database, start: number, end: number, now: number): Promise<StatusCount[]> {
  const hasExpired = sql<number>`case when status <> ${sql.lit(STATUS.revoked)} and expires_at <= ${now} then 1 else 0 end`;
  return db
    .selectFrom("claimsmith_credentials")
    .select(({ fn }) => ["type", "status", hasExpired.as("has_expired"), fn.countAll<number>().as("count")])
    .where("id", ">=", start)
    .where("id", "<", end)
    .groupBy(["type", "status", "has_expired"])
    .execute();
}

export function newestIssues(db: Database, limit: number): Promise<LedgerEvent[]> {
  return db
    .selectFrom("claimsmith_credentials")
    .select(["issued_at as time", "type", "record_key"])
    .orderBy("id", "desc")
    .limit(limit)
    .execute();
}

export function newestChanges(db: Database, limit: number): Promise<LedgerEvent[]> {
  const changes = db.selectFrom("claimsmith_changes").selectAll().orderBy("id", "desc").limit(limit);
  return db
    .selectFrom(changes.as("change"))
    .innerJoin("claimsmith_credentials as credential", "credential.id", "change.credential_id")
    .select(["changed_at as time", "type", "record_key", "change.status", "change.cause"])
    .orderBy("change.id", "desc")
    .execute();
}

/** The keys of records that have had a credential, from `from` on, in the database's order. */
export async function recordKeysFrom(db: Database, from: string, limit: number): Promise<string[]> {
  const rows = await db
    .selectFrom("claimsmith_credentials")
    .select("record_key")
    .distinct()
    .where("record_key", ">=", from)
    .orderBy("record_key")
    .limit(limit)
    .execute();
  return rows.flatMap(({ record_key: key }) => key ?? []);
}
