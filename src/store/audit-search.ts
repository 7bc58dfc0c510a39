/** Reading the audit trail. */

import { type SelectQueryBuilder, sql } from "kysely";
import type { AuditAction, AuditRow } from "./audit.ts";
import type { Database, Tables } from "./tables.ts";

export interface AuditFilter {
  /** An actor that is `name`, or that starts with `prefix`. */
  readonly actor?: { readonly name: string; readonly prefix: string };
  readonly action?: AuditAction;
  readonly since?: number;
  /** Not included. */
  readonly until?: number;
}

export interface AuditSlice {
  readonly newestFirst: boolean;
  /** The id of the entry before the first, in that order. */
  readonly after?: number;
  readonly limit: number;
}

const entries = (db: Database): SelectQueryBuilder<Tables, "claimsmith_audit", AuditRow> =>
  db.selectFrom("claimsmith_audit").selectAll();

/** Writers take turns, so the order of ids is the order in which things happened. */
export function searchAudit(
  db: Database,
  { actor, action, since, until }: AuditFilter,
  { newestFirst, after, limit }: AuditSlice,
): Promise<AuditRow[]> {
  let query = entries(db);
  if (actor !== undefined) {
    const start = sql<string>`substr(actor, 1, ${sql.lit([...actor.prefix].length)})`;
    query = query.where((where) => where("actor", "=", actor.name).or(start, "=", actor.prefix));
  }
  if (action !== undefined) query = query.where("action", "=", action);
  if (since !== undefined) query = query.where("recorded_at", ">=", since);
  if (until !== undefined) query = query.where("recorded_at", "<", until);
  if (after !== undefined) query = query.where("id", newestFirst ? "<" : ">", after);
  return query
    .orderBy("id", newestFirst ? "desc" : "asc")
    .limit(limit)
    .execute();
}

export function entriesWithKey(db: Database, key: string): Promise<AuditRow[]> {
  return entries(db).where("record_key", "=", key).orderBy("id").execute();
}

/** A part of a distributed run has the entry of the whole. Nothing for a run that is older than the trail. */
export function entryOfRun(db: Database, run: number): Promise<AuditRow | undefined> {
  const whole = sql<number>`(select coalesce(parent_id, id) from claimsmith_runs where id = ${run})`;
  return entries(db).where("run_id", "=", whole).executeTakeFirst();
}

/** The action on many records that made a change of status, if one did. */
export function entryOfChange(db: Database, change: number): Promise<AuditRow | undefined> {
  return entries(db)
    .where("last_change", ">=", change)
    .where("first_change", "<=", change)
    .executeTakeFirst();
}

export interface TracedChange {
  readonly id: number;
  readonly status: number;
  readonly cause: string;
  readonly type: string;
  readonly run_id: number | null;
}

/** Every change of status of a record's credentials, oldest first. */
export async function changesOfRecord(db: Database, key: string): Promise<TracedChange[]> {
  const { rows } = await sql<TracedChange>`
    select change.id, change.status, change.cause, change.run_id, credential.type
    from claimsmith_credentials as credential join claimsmith_changes as change on change.credential_id = credential.id
    where credential.record_key = ${key} order by change.id`.execute(db);
  return rows;
}

/** The offers for a record that still wait for a wallet. */
export function offersOfRecord(
  db: Database,
  key: string,
): Promise<{ type: string; run_id?: number | null }[]> {
  return db
    .selectFrom("claimsmith_offers")
    .select(["type", "run_id"])
    .where("record_key", "=", key)
    .execute();
}
