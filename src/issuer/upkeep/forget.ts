/** Erasing a person from the store, while verifiers go on seeing the same statuses. */

import { setTimeout } from "node:timers/promises";
import { ClaimsmithError } from "../../errors.ts";
import { groupBy } from "../../group-by.ts";
import { recordAudit } from "../../store/audit.ts";
import { changeByIds, credentialsOf } from "../../store/credentials.ts";
import { emptyLog, rewriteFile } from "../../store/erasure.ts";
import { eraseRecordKeys } from "../../store/forget.ts";
import { recordsWithKeys } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import { STATUS, type Transaction } from "../../store/tables.ts";
import type { Actor } from "../audit/actor.ts";
import { recordKeyOf } from "../record-key.ts";

const READER_WAIT_SECONDS = 60;

/**
 * What happens to the live credentials of those who are forgotten.
 *
 * @example
 * await issuer.forget(["00731"], { revoke: true } satisfies ForgetOptions);
 */
export interface ForgetOptions {
  /** Revoke them first. Otherwise they keep their status until they expire. */
  readonly revoke?: boolean;
}

/**
 * What the store had under a record key that it has now erased.
 *
 * @example
 * const unknown = (await issuer.forget(keys)).filter(({ found }: Forgotten) => !found);
 */
export interface Forgotten {
  readonly key: string;
  readonly found: boolean;
  readonly credentials: number;
  /** How many of those are still valid or suspended. No sync or change by hand can reach them now. */
  readonly live: number;
  readonly revoked: number;
  /** It was revoked or suspended by hand. That is forgotten too, so a row with this key gets a credential again. */
  readonly stopped: boolean;
}

async function forgetIn(
  tx: Transaction,
  keys: readonly string[],
  time: number,
  revoke: boolean,
): Promise<Forgotten[]> {
  const rows = await credentialsOf(tx, keys);
  const live = rows.filter(
    ({ status, expires_at: end }) => status !== STATUS.revoked && (end ?? Infinity) > time,
  );
  if (revoke)
    await changeByIds(
      tx,
      live.map(({ id }) => id),
      { status: "revoked", cause: "forgotten", time },
    );
  const stopped = new Set(
    (await recordsWithKeys(tx, keys)).flatMap((row) => (row.stop ? row.record_key : [])),
  );
  const found = await eraseRecordKeys(tx, keys);
  const held = groupBy(rows, (row) => row.record_key);
  const heldLive = groupBy(live, (row) => row.record_key);
  return keys.map((key) => {
    const liveCount = heldLive.get(key)?.length ?? 0;
    return {
      key,
      found: found.has(key),
      credentials: held.get(key)?.length ?? 0,
      live: revoke ? 0 : liveCount,
      revoked: revoke ? liveCount : 0,
      stopped: stopped.has(key),
    };
  });
}

/** Leaves no trace of deleted rows in a SQLite store's files. */
export async function eraseTraces(store: Store): Promise<void> {
  await store.read(rewriteFile);
  const deadline = performance.now() + READER_WAIT_SECONDS * 1000;
  while (!(await store.read(emptyLog))) {
    if (performance.now() > deadline) {
      const message = `The rows are gone, but another process is reading ${store.name}, so its files still hold traces of them. Run this again when that process has ended.`;
      throw new ClaimsmithError("store_failed", message);
    }
    await setTimeout(100);
  }
}

export async function forget(
  store: Store,
  typed: readonly string[],
  time: number,
  { revoke = false }: ForgetOptions,
  actor: Actor,
): Promise<Forgotten[]> {
  if (!Array.isArray(typed) || typed.some((key) => typeof key !== "string"))
    throw new ClaimsmithError("invalid_argument", "Give a list of record keys, each as text.");
  const keys = [...new Set(typed.map(recordKeyOf))];
  const forgotten = await store.write(async (tx) => {
    const records = await forgetIn(tx, keys, time, revoke === true);
    // Only counts, or the entry would undo the erasure.
    const details = {
      records: records.filter(({ found }) => found).length,
      revoked: records.reduce((sum, { revoked }) => sum + revoked, 0),
    };
    if (details.records > 0) await recordAudit(tx, actor, { action: "store.forget", details });
    return records;
  });
  // Also when no key was found, so that running it again finishes an erasure that was cut short.
  await eraseTraces(store);
  return forgotten;
}
