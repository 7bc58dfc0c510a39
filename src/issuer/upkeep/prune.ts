/** Dropping what has expired. Every status and every stop stays. */

import { recordAudit } from "../../store/audit.ts";
import { changeWhere, isLive } from "../../store/credentials.ts";
import { isForgotten } from "../../store/forget.ts";
import { deleteExpiredGrants } from "../../store/grants.ts";
import { allLists, idRangesOf } from "../../store/lists.ts";
import { deleteExpiredOffers } from "../../store/offers.ts";
import { deleteExpiredCredentials, deleteIdleRecords, eraseIdleKeysFromTrail } from "../../store/prune.ts";
import { deleteExpiredSessions } from "../../store/sessions.ts";
import type { Store } from "../../store/store.ts";
import { type ListRow, STATUS } from "../../store/tables.ts";
import type { Actor } from "../audit/actor.ts";
import { readKept, saveKept } from "../status/statuses.ts";
import { dateOf, isoTime, secondsIn, secondsOf } from "../time.ts";
import { eraseTraces } from "./forget.ts";

/**
 * How much `prune` drops.
 *
 * @example
 * await issuer.prune({ keepFor: "P1Y" } satisfies PruneOptions);
 */
export interface PruneOptions {
  /** How long after its expiry a credential is kept, as an ISO 8601 duration. Default: P1D. */
  readonly keepFor?: string;
  /** Also revoke the live credentials of all who were forgotten. */
  readonly revokeForgotten?: boolean;
}

/**
 * How many credentials `prune` dropped and revoked.
 *
 * @example
 * const { dropped }: Pruned = await issuer.prune();
 */
export interface Pruned {
  readonly dropped: number;
  readonly revoked: number;
  /** Those that it dropped had expired before this time. */
  readonly expiredBefore: Date;
}

/** A page at a time, so that others can write in between. */
async function pruneList(store: Store, list: ListRow, before: number): Promise<number> {
  let dropped = 0;
  for (const range of idRangesOf(list)) {
    dropped += await store.write(async (tx) => {
      const deleted = await deleteExpiredCredentials(tx, range, before);
      const marked = deleted.filter(({ status }) => status !== STATUS.valid);
      if (marked.length > 0) {
        const kept = await readKept(tx, list);
        for (const { entry, status } of marked) kept.mark(entry, status);
        await saveKept(tx, list, kept);
      }
      return deleted.length;
    });
  }
  return dropped;
}

export async function prune(
  store: Store,
  now: Date,
  { keepFor = "P1D", revokeForgotten }: PruneOptions,
  actor: Actor,
): Promise<Pruned> {
  // A clock that is set ahead must not drop a credential that still verifies, since nothing could then revoke it.
  const time = Math.min(secondsOf(now), secondsOf(new Date()));
  const before = time - secondsIn(keepFor, dateOf(time));
  const revoked = await store.write(async (tx) => {
    for (const deleteExpired of [deleteExpiredOffers, deleteExpiredGrants, deleteExpiredSessions])
      await deleteExpired(tx, time);
    const change = { status: "revoked", cause: "forgotten", time } as const;
    const revoked =
      revokeForgotten === true
        ? await changeWhere(tx, (where) => where.and([isForgotten(where), isLive(time)(where)]), change)
        : 0;
    // In the first of its transactions, so that a prune that is cut short is recorded too.
    await recordAudit(tx, actor, {
      action: "store.prune",
      details: { expired_before: isoTime(before), revoked },
    });
    return revoked;
  });
  let dropped = 0;
  for (const list of await store.read(allLists)) dropped += await pruneList(store, list, before);
  const erased = await store.write(async (tx) => {
    await deleteIdleRecords(tx);
    return eraseIdleKeysFromTrail(tx, before);
  });
  if (dropped + erased > 0) await eraseTraces(store);
  return { dropped, revoked, expiredBefore: dateOf(before) };
}
