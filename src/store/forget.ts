/** Erases record keys, and all that was noted with them, from every table. */

import { inChunks } from "./chunks.ts";
import type { Filter } from "./credentials.ts";
import { overwriteFreedSpace } from "./erasure.ts";
import type { Tables, Transaction } from "./tables.ts";
import { deleteAbandonedTasks } from "./tasks.ts";

/** In place of the fingerprint, which was made from the record key and the claims. */
const NO_FINGERPRINT = "";

export const isForgotten: Filter = (where) => where("fingerprint", "=", NO_FINGERPRINT);

/** Gives the record key of each row that it found. */
type Eraser = (tx: Transaction, keys: readonly string[]) => Promise<readonly { record_key: string | null }[]>;

const deleteByKey =
  (table: "claimsmith_records" | "claimsmith_offers" | "claimsmith_grants" | "claimsmith_outbox"): Eraser =>
  (tx, keys) =>
    tx.deleteFrom(table).where("record_key", "in", keys).returning("record_key").execute();

/** For rows that can't be searched by record key, and that nothing lasting depends on. */
const deleteAll =
  (table: "claimsmith_refusals" | "claimsmith_sessions"): Eraser =>
  async (tx) => {
    await tx.deleteFrom(table).execute();
    return [];
  };

const NAMES_NOBODY = null;
/** Encrypted, with no record key to search by, and erased within minutes by whoever is using it. */
const PASSING = null;

/** Run in this order. A new table does not compile until it is listed here. */
const ERASERS: Readonly<Record<keyof Tables, Eraser | null>> = {
  async claimsmith_changes(tx, keys) {
    const credentials = tx.selectFrom("claimsmith_credentials").select("id").where("record_key", "in", keys);
    await tx
      .updateTable("claimsmith_changes")
      .set({ reason: null })
      .where("credential_id", "in", credentials)
      .execute();
    return [];
  },
  async claimsmith_credentials(tx, keys) {
    const found = await tx
      .selectFrom("claimsmith_credentials")
      .select("record_key")
      .where("record_key", "in", keys)
      .execute();
    await tx
      .updateTable("claimsmith_credentials")
      .set({ record_key: null, fingerprint: NO_FINGERPRINT, checksums: null, source_row: null })
      .where("record_key", "in", keys)
      .execute();
    return found;
  },
  async claimsmith_audit(tx, keys) {
    const found = await tx
      .selectFrom("claimsmith_audit")
      .select("record_key")
      .where("record_key", "in", keys)
      .execute();
    await tx
      .updateTable("claimsmith_audit")
      .set({ record_key: null, reason: null })
      .where("record_key", "in", keys)
      .execute();
    return found;
  },
  claimsmith_records: deleteByKey("claimsmith_records"),
  claimsmith_offers: deleteByKey("claimsmith_offers"),
  claimsmith_grants: deleteByKey("claimsmith_grants"),
  claimsmith_outbox: deleteByKey("claimsmith_outbox"),
  claimsmith_refusals: deleteAll("claimsmith_refusals"),
  claimsmith_sessions: deleteAll("claimsmith_sessions"),
  /** A running coordinator erases its own, and those of a dead one may hold refused rows. */
  async claimsmith_batches(tx) {
    await deleteAbandonedTasks(tx);
    return [];
  },
  claimsmith_requests: PASSING,
  claimsmith_keys: NAMES_NOBODY,
  claimsmith_kept_statuses: NAMES_NOBODY,
  claimsmith_lists: NAMES_NOBODY,
  claimsmith_revisions: NAMES_NOBODY,
  claimsmith_runs: NAMES_NOBODY,
  claimsmith_settings: NAMES_NOBODY,
  claimsmith_signed_claims: NAMES_NOBODY,
  claimsmith_tokens: NAMES_NOBODY,
  claimsmith_staff_sessions: NAMES_NOBODY,
  claimsmith_spent_nonces: NAMES_NOBODY,
};

/** Gives those of the keys that the store had. */
export async function eraseRecordKeys(tx: Transaction, keys: readonly string[]): Promise<Set<string | null>> {
  await overwriteFreedSpace(tx);
  const found = new Set<string | null>();
  for (const chunk of inChunks(keys))
    for (const erase of Object.values(ERASERS))
      for (const { record_key: key } of (await erase?.(tx, chunk)) ?? []) found.add(key);
  return found;
}
