/** Queries that delete what is of no more use. */

import { sql } from "kysely";
import { lastChangeId } from "./changes.ts";
import { inChunks } from "./chunks.ts";
import { overwriteFreedSpace } from "./erasure.ts";
import type { CredentialRow, Transaction } from "./tables.ts";

/** A sync signs no bearer credential for a wallet's holder, and knows one by the newest credential with a holder key. */
const SHOWS_A_WALLET = sql<boolean>`id >= coalesce((
  select max(bound.id) from claimsmith_credentials as bound
  where bound.record_key = claimsmith_credentials.record_key and bound.type = claimsmith_credentials.type
    and bound.fingerprint like '%.%'), id + 1)`;

/** An offer or a grant is void once a later change has stopped its record, and must stay so. */
const VOIDS_A_TOKEN = sql<boolean>`exists (
  select 1 from claimsmith_changes as change where change.credential_id = claimsmith_credentials.id and (
    exists (select 1 from claimsmith_grants as token
      where token.record_key = claimsmith_credentials.record_key and token.last_change < change.id)
    or exists (select 1 from claimsmith_offers as token
      where token.record_key = claimsmith_credentials.record_key and token.last_change < change.id)))`;

/** Deletes the credentials in a range of ids that expired before a time, with their changes. The caller keeps their statuses. */
export async function deleteExpiredCredentials(
  tx: Transaction,
  { first, end }: { readonly first: number; readonly end: number },
  before: number,
): Promise<Pick<CredentialRow, "entry" | "status">[]> {
  await overwriteFreedSpace(tx);
  // Others compare with the id of the newest change, which must never fall.
  const newestChange = tx
    .selectFrom("claimsmith_changes")
    .select("credential_id")
    .where("id", "=", await lastChangeId(tx));
  const deleted = await tx
    .selectFrom("claimsmith_credentials")
    .select(["id", "entry", "status"])
    .where("id", ">=", first)
    .where("id", "<", end)
    .where("expires_at", "<", before)
    .where("id", "not in", newestChange)
    .where(sql<boolean>`not (${SHOWS_A_WALLET} or ${VOIDS_A_TOKEN})`)
    .execute();
  for (const ids of inChunks(deleted.map(({ id }) => id))) {
    await tx.deleteFrom("claimsmith_changes").where("credential_id", "in", ids).execute();
    await tx.deleteFrom("claimsmith_credentials").where("id", "in", ids).execute();
  }
  return deleted;
}

/** Deletes the scopes and ended stops of records that hold nothing. A record with any stop keeps all its rows. */
export async function deleteIdleRecords(tx: Transaction): Promise<void> {
  await overwriteFreedSpace(tx);
  await sql`delete from claimsmith_records
    where not exists (select 1 from claimsmith_records as other where other.record_key = claimsmith_records.record_key and other.stop <> 0)
      and not exists (select 1 from claimsmith_credentials as other where other.record_key = claimsmith_records.record_key)
      and not exists (select 1 from claimsmith_offers as other where other.record_key = claimsmith_records.record_key)
      and not exists (select 1 from claimsmith_grants as other where other.record_key = claimsmith_records.record_key)`.execute(
    tx,
  );
}

/** The trail keeps who did what, but does not go on naming a person of whom the store holds nothing else. Gives a count. */
export async function eraseIdleKeysFromTrail(tx: Transaction, before: number): Promise<number> {
  await overwriteFreedSpace(tx);
  const isIdle = [
    "claimsmith_credentials",
    "claimsmith_records",
    "claimsmith_offers",
    "claimsmith_grants",
  ].map(
    (table) =>
      sql`not exists (select 1 from ${sql.table(table)} as other where other.record_key = claimsmith_audit.record_key)`,
  );
  const { numUpdatedRows } = await tx
    .updateTable("claimsmith_audit")
    .set({ record_key: null, reason: null })
    .where("record_key", "is not", null)
    .where("recorded_at", "<", before)
    .where(sql<boolean>`${sql.join(isIdle, sql` and `)}`)
    .executeTakeFirstOrThrow();
  return Number(numUpdatedRows);
}

/** Ends every offer, token and sign-in, and gives the number of offers. */
export async function deleteAllTokens(tx: Transaction): Promise<number> {
  await overwriteFreedSpace(tx);
  for (const table of ["claimsmith_grants", "claimsmith_sessions", "claimsmith_requests"] as const)
    await tx.deleteFrom(table).execute();
  return Number((await tx.deleteFrom("claimsmith_offers").executeTakeFirstOrThrow()).numDeletedRows);
}
