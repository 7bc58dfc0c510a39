/** Queries on grants: the access and refresh tokens by which a wallet reads its record from the registry. */
import type { SelectQueryBuilder } from "kysely";
import { SERVICE_LIMITS } from "../service-limits.ts";
import { inChunks } from "./chunks.ts";
import { overwriteFreedSpace } from "./erasure.ts";
import { type Database, type GrantRow, STATUS, type Tables, type Transaction } from "./tables.ts";

const PAGE_SIZE = 1000;

export async function insertGrants(tx: Transaction, rows: readonly GrantRow[]): Promise<void> {
  if (rows.length > 0) await tx.insertInto("claimsmith_grants").values(rows).execute();
}

/**
 * A grant ends for good once its record is revoked by hand or has left the registry. Otherwise a stolen phone would
 * be served again when its owner gets a new credential, and so would the last owner of a record key that is reused.
 */
function liveGrants(db: Database, now: number): SelectQueryBuilder<Tables, "claimsmith_grants", GrantRow> {
  return db
    .selectFrom("claimsmith_grants")
    .selectAll()
    .where("expires_at", ">", now)
    .where(({ not, exists, selectFrom }) =>
      not(
        exists(
          selectFrom("claimsmith_credentials as credential")
            .innerJoin("claimsmith_changes as change", "change.credential_id", "credential.id")
            .select("change.id")
            .whereRef("credential.record_key", "=", "claimsmith_grants.record_key")
            .whereRef("credential.type", "=", "claimsmith_grants.type")
            .whereRef("change.id", ">", "claimsmith_grants.last_change")
            .where("change.status", "=", STATUS.revoked)
            .where("change.cause", "in", ["manual", "gone"]),
        ),
      ),
    );
}

/** One for each type of credential that the token is good for. */
export function grantsWithToken(db: Database, tokenDigest: string, now: number): Promise<GrantRow[]> {
  return liveGrants(db, now).where("token_digest", "=", tokenDigest).execute();
}

/** Those of the records for which a wallet holds a refresh token that `secretMark`'s secret can still recognise. */
export async function refreshableKeys(
  db: Database,
  keys: readonly string[],
  { type, secretMark, now }: { readonly type: string; readonly secretMark: string; readonly now: number },
): Promise<Set<string>> {
  const found = new Set<string>();
  const query = liveGrants(db, now).where("type", "=", type).where("refresh_mark", "=", secretMark);
  for (const chunk of inChunks(keys))
    for (const row of await query.where("record_key", "in", chunk).execute()) found.add(row.record_key);
  return found;
}

/** One page of the keys of the records that had a refresh token at `time`. */
export async function refreshKeysAfter(
  db: Database,
  type: string,
  time: number,
  after: string,
): Promise<string[]> {
  const page = db
    .selectFrom("claimsmith_grants")
    .select("record_key")
    .distinct()
    .where("type", "=", type)
    .where("refresh_mark", "is not", null)
    .where("expires_at", ">", time)
    .where("expires_at", "<=", time + SERVICE_LIMITS.refreshTokenSeconds)
    .where("record_key", ">", after)
    .orderBy("record_key")
    .limit(PAGE_SIZE);
  return (await page.execute()).map(({ record_key: key }) => key);
}

export async function grantsOf(db: Database, keys: readonly string[], type?: string): Promise<GrantRow[]> {
  const query = db.selectFrom("claimsmith_grants").selectAll();
  const found: GrantRow[][] = [];
  for (const chunk of inChunks(keys))
    found.push(
      await (type === undefined ? query : query.where("type", "=", type))
        .where("record_key", "in", chunk)
        .execute(),
    );
  return found.flat();
}

export async function deleteGrants(tx: Transaction, keys: readonly string[], type?: string): Promise<void> {
  await overwriteFreedSpace(tx);
  const query = tx.deleteFrom("claimsmith_grants");
  for (const chunk of inChunks(keys))
    await (type === undefined ? query : query.where("type", "=", type))
      .where("record_key", "in", chunk)
      .execute();
}

export async function deleteGrantsWithToken(tx: Transaction, tokenDigest: string): Promise<void> {
  await overwriteFreedSpace(tx);
  await tx.deleteFrom("claimsmith_grants").where("token_digest", "=", tokenDigest).execute();
}

export async function deleteExpiredGrants(tx: Transaction, now: number): Promise<void> {
  await overwriteFreedSpace(tx);
  await tx.deleteFrom("claimsmith_grants").where("expires_at", "<=", now).execute();
}
