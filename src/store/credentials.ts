/** Queries on the ledger of credentials and its log of changes. */

import { type ExpressionBuilder, type ExpressionWrapper, type SqlBool, sql } from "kysely";
import { inChunks } from "./chunks.ts";
import { lockCounters } from "./counters.ts";
import { manyRows } from "./many-rows.ts";
import {
  type Cause,
  type ChangeRow,
  type CredentialRow,
  type Database,
  STATUS,
  type Tables,
  type Transaction,
} from "./tables.ts";

const PAGE_SIZE = 50_000;

export type Filter = (
  where: ExpressionBuilder<Tables, "claimsmith_credentials">,
) => ExpressionWrapper<Tables, "claimsmith_credentials", SqlBool>;

export interface Change {
  readonly status: keyof typeof STATUS;
  readonly time: number;
  readonly cause: Cause;
  readonly reason?: string;
  /** The bulk run that makes it. */
  readonly run?: number;
}

/** Every credential of these records, oldest first within each. */
export async function credentialsOf(
  db: Database,
  keys: readonly string[],
  type?: string,
): Promise<CredentialRow[]> {
  const found: CredentialRow[][] = [];
  for (const chunk of inChunks(keys)) {
    const query = db
      .selectFrom("claimsmith_credentials")
      .selectAll()
      .where("record_key", "in", chunk)
      .orderBy("id");
    found.push(await (type === undefined ? query : query.where("type", "=", type)).execute());
  }
  return found.flat();
}

const HISTORY = [
  "id",
  "record_key",
  "issued_at",
  "expires_at",
  "form",
  "fingerprint",
  "checksums",
  "status",
  "cause",
  "run_id",
  "source_row",
] as const;

/** What a sync reads of each credential. Every column costs it time. */
export type HistoryRow = Pick<CredentialRow, (typeof HISTORY)[number]>;

/** As `credentialsOf`, for one type and format. */
export async function historyOf(
  db: Database,
  keys: readonly string[],
  { type, format }: CredentialKind,
): Promise<HistoryRow[]> {
  const found: HistoryRow[][] = [];
  const query = db
    .selectFrom("claimsmith_credentials")
    .select(HISTORY)
    .where((where) => where.and({ type, format }));
  for (const chunk of inChunks(keys))
    found.push(await manyRows(db, query.where("record_key", "in", chunk), HISTORY));
  return found.flat();
}

/** Neither revoked nor expired. */
export const isLive =
  (now: number): Filter =>
  (where) =>
    where.and([
      where("status", "<>", STATUS.revoked),
      where.or([where("expires_at", "is", null), where("expires_at", ">", now)]),
    ]);

/** The credentials that one sync looks after. */
export interface CredentialKind {
  readonly type: string;
  readonly format: string;
}

/** Ids above `after`, up to and including `last`. */
export interface IdRange {
  readonly after: number;
  readonly last: number;
}

export async function lastCredentialId(db: Database): Promise<number> {
  const { id } = await db
    .selectFrom("claimsmith_credentials")
    .select(({ fn }) => fn.max<number | null>("id").as("id"))
    .executeTakeFirstOrThrow();
  return id ?? 0;
}

/** The first page of the live credentials that have a record key, each with its record's scope. */
export function liveIdsIn(
  db: Database,
  kind: CredentialKind,
  now: number,
  { after, last }: IdRange,
): Promise<{ id: number; scope: string | null }[]> {
  const page = db
    .selectFrom("claimsmith_credentials")
    .select(({ selectFrom }) => [
      "id",
      selectFrom("claimsmith_records as record")
        .select("record.scope")
        .whereRef("record.record_key", "=", "claimsmith_credentials.record_key")
        .where("record.type", "=", kind.type)
        .as("scope"),
    ])
    .where("id", ">", after)
    .where("id", "<=", last)
    .where((where) => where.and({ type: kind.type, format: kind.format }))
    .where("record_key", "is not", null)
    .where(isLive(now))
    .orderBy("id")
    .limit(PAGE_SIZE);
  return manyRows(db, page, ["id", "scope"]);
}

/** How many of the records have a live credential. */
export async function countServed(
  db: Database,
  keys: readonly string[],
  kind: CredentialKind,
  now: number,
): Promise<number> {
  let served = 0;
  for (const chunk of inChunks(keys)) {
    const { count } = await db
      .selectFrom("claimsmith_credentials")
      .select(({ fn }) => fn.count<number>("record_key").distinct().as("count"))
      .where("record_key", "in", chunk)
      .where((where) => where.and({ type: kind.type, format: kind.format }))
      .where(isLive(now))
      .executeTakeFirstOrThrow();
    served += count;
  }
  return served;
}

/** How many of a record's credentials of the type are dated after `time`, and are not revoked. */
export async function countIssuedAfter(
  db: Database,
  key: string,
  type: string,
  time: number,
): Promise<number> {
  const { count } = await db
    .selectFrom("claimsmith_credentials")
    .select(({ fn }) => fn.countAll<number>().as("count"))
    .where((where) => where.and({ record_key: key, type }))
    .where("issued_at", ">", time)
    .where("status", "<>", STATUS.revoked)
    .executeTakeFirstOrThrow();
  return count;
}

/** The number of live credentials of each type that is not among `known`. */
export function liveOfOtherTypes(
  db: Database,
  known: readonly string[],
  now: number,
): Promise<{ type: string; count: number }[]> {
  return db
    .selectFrom("claimsmith_credentials")
    .select(({ fn }) => ["type", fn.countAll<number>().as("count")])
    .where("type", "not in", known)
    .where(isLive(now))
    .groupBy("type")
    .execute();
}

/** Logs a revocation by hand of a credential that was already revoked for another cause. */
export async function relabelRevocation(
  tx: Transaction,
  id: number,
  { time, cause, reason }: Change,
): Promise<void> {
  await tx.updateTable("claimsmith_credentials").set({ cause }).where("id", "=", id).execute();
  await tx
    .insertInto("claimsmith_changes")
    .values({ credential_id: id, changed_at: time, status: STATUS.revoked, cause, reason })
    .execute();
}

export function credentialsWithIds(db: Database, ids: readonly number[]): Promise<CredentialRow[]> {
  return db.selectFrom("claimsmith_credentials").selectAll().where("id", "in", ids).orderBy("id").execute();
}

export function statusesWithIds(
  db: Database,
  ids: readonly number[],
): Promise<Pick<CredentialRow, "id" | "status" | "issued_at">[]> {
  return db
    .selectFrom("claimsmith_credentials")
    .select(["id", "status", "issued_at"])
    .where("id", "in", ids)
    .execute();
}

/** Changes and logs the status of matching credentials, and counts them. A revoked one never changes again. */
export async function changeWhere(tx: Transaction, filter: Filter, change: Change): Promise<number> {
  await lockCounters(tx);
  const status = STATUS[change.status];
  const changeable: Filter = (where) =>
    where.and([filter(where), where("status", "not in", [STATUS.revoked, status])]);
  await tx
    .insertInto("claimsmith_changes")
    .columns(["credential_id", "changed_at", "status", "cause", "reason", "run_id"])
    .expression(
      tx
        .selectFrom("claimsmith_credentials")
        .select([
          "id",
          sql`cast(${change.time} as bigint)`.as("changed_at"),
          sql.lit(status).as("status"),
          sql`cast(${change.cause} as text)`.as("cause"),
          sql`cast(${change.reason ?? null} as text)`.as("reason"),
          sql`cast(${change.run ?? null} as integer)`.as("run_id"),
        ])
        .where(changeable),
    )
    .execute();
  const suspension = change.status === "revoked" ? {} : { suspended: Number(change.status === "suspended") };
  const { numUpdatedRows } = await tx
    .updateTable("claimsmith_credentials")
    .set({ status, cause: change.cause, ...suspension })
    .where(changeable)
    .executeTakeFirstOrThrow();
  return Number(numUpdatedRows);
}

export async function changeByIds(tx: Transaction, ids: readonly number[], change: Change): Promise<number> {
  let changed = 0;
  for (const chunk of inChunks(ids))
    changed += await changeWhere(tx, (where) => where("id", "in", chunk), change);
  return changed;
}

export async function changesOf(db: Database, ids: readonly number[]): Promise<ChangeRow[]> {
  const found: ChangeRow[][] = [];
  for (const chunk of inChunks(ids)) {
    found.push(
      await db
        .selectFrom("claimsmith_changes")
        .selectAll()
        .where("credential_id", "in", chunk)
        .orderBy("id")
        .execute(),
    );
  }
  return found.flat();
}
