/** Queries on named API tokens and on the sessions of staff. Neither is stored, only its SHA-256 digest. */
import { sql } from "kysely";
import type { Database, Transaction } from "./tables.ts";

export interface TokenRow {
  name: string;
  digest: string;
  /** Separated by spaces. */
  roles: string;
  created_at: number;
  expires_at: number | null;
  revoked_at: number | null;
}

export interface StaffSessionRow extends Pick<TokenRow, "name" | "digest" | "roles"> {
  expires_at: number;
}

export interface TokenTables {
  claimsmith_tokens: TokenRow;
  claimsmith_staff_sessions: StaffSessionRow;
}

type Holder = Pick<TokenRow, "name" | "roles">;

/** A backup admits nobody, since it can't know who lost their access after it was made. */
const IS_NO_BACKUP = sql<boolean>`not exists (select 1 from claimsmith_settings as setting where setting.name = 'backed_up_at')`;

export async function insertToken(tx: Transaction, row: TokenRow): Promise<void> {
  await tx.insertInto("claimsmith_tokens").values(row).execute();
}

export function allTokens(db: Database): Promise<TokenRow[]> {
  return db.selectFrom("claimsmith_tokens").selectAll().orderBy("created_at").orderBy("name").execute();
}

export function liveToken(db: Database, digest: string, now: number): Promise<Holder | undefined> {
  return db
    .selectFrom("claimsmith_tokens")
    .select(["name", "roles"])
    .where("digest", "=", digest)
    .where("revoked_at", "is", null)
    .where((where) => where.or([where("expires_at", "is", null), where("expires_at", ">", now)]))
    .where(IS_NO_BACKUP)
    .executeTakeFirst();
}

export async function revokeToken(tx: Transaction, name: string, now: number): Promise<void> {
  await tx.updateTable("claimsmith_tokens").set({ revoked_at: now }).where("name", "=", name).execute();
}

/** Signs all staff out and revokes every token. Gives the number of tokens. */
export async function revokeAllAccess(tx: Transaction, now: number): Promise<number> {
  await tx.deleteFrom("claimsmith_staff_sessions").execute();
  const { numUpdatedRows } = await tx
    .updateTable("claimsmith_tokens")
    .set({ revoked_at: now })
    .where("revoked_at", "is", null)
    .executeTakeFirstOrThrow();
  return Number(numUpdatedRows);
}

export async function insertStaffSession(tx: Transaction, row: StaffSessionRow): Promise<void> {
  await tx.insertInto("claimsmith_staff_sessions").values(row).execute();
}

export function liveStaffSession(db: Database, digest: string, now: number): Promise<Holder | undefined> {
  return db
    .selectFrom("claimsmith_staff_sessions")
    .select(["name", "roles"])
    .where("digest", "=", digest)
    .where("expires_at", ">", now)
    .where(IS_NO_BACKUP)
    .executeTakeFirst();
}

/** Gives the number of sessions that were ended. */
export async function deleteStaffSessions(
  tx: Transaction,
  column: "digest" | "name",
  value: string,
): Promise<number> {
  const deletion = tx.deleteFrom("claimsmith_staff_sessions").where(column, "=", value);
  return Number((await deletion.executeTakeFirstOrThrow()).numDeletedRows);
}

export async function deleteExpiredStaffSessions(tx: Transaction, now: number): Promise<void> {
  await tx.deleteFrom("claimsmith_staff_sessions").where("expires_at", "<=", now).execute();
}
