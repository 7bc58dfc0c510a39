/** Makes a restored or new store safe to use again, from the lists that the lost one published. */

import { count } from "../../count.ts";
import type { Keyring } from "../../crypto/keyring.ts";
import { ClaimsmithError } from "../../errors.ts";
import { recordAudit, withAudit } from "../../store/audit.ts";
import { allKeys } from "../../store/keys.ts";
import { allLists, closeLists, credentialsOfList, newestList, saveList } from "../../store/lists.ts";
import { deleteAllTokens } from "../../store/prune.ts";
import { insertRevision, outdateRevisions } from "../../store/revisions.ts";
import { deleteSetting, writeSetting } from "../../store/settings.ts";
import type { Store } from "../../store/store.ts";
import { type ListRow, STATUS, type Transaction } from "../../store/tables.ts";
import { revokeAllAccess } from "../../store/tokens.ts";
import type { Actor } from "../audit/actor.ts";
import { newList } from "../ledger/entries.ts";
import { checkSecret, enrolKey, keysToPublish, publishedKeys, storeKeyOf } from "../ledger/signing-keys.ts";
import { markOf } from "../status/origin.ts";
import {
  isSignedByAny,
  mismatchOf,
  type PublishedList,
  readPublishedKids,
  readPublishedLists,
} from "../status/published-lists.ts";
import { readKept, Statuses, saveKept } from "../status/statuses.ts";
import { isoTime } from "../time.ts";
import { backupTimeOf, checkRecovered } from "./backup-mark.ts";
import { Intake, type RecoveredStop } from "./take-in.ts";

/**
 * What a recovery found and did. The numbers count credentials.
 *
 * @example
 * const { stopped, warnings }: Recovery = await issuer.recover("public");
 */
export interface Recovery {
  /** The addresses of the lists that it read. */
  readonly lists: readonly string[];
  readonly revoked: number;
  readonly suspended: number;
  /** Revoked or suspended in the lists, and unknown to the store. They keep that status. */
  readonly unknown: number;
  /** Issued from the restored store before this recovery, and so revoked. The next sync replaces them. */
  readonly shared: number;
  readonly offersWithdrawn: number;
  /** Named API tokens. All are revoked, since a backup does not know which ones were revoked after it. */
  readonly tokensRevoked: number;
  readonly stopped: readonly RecoveredStop[];
  readonly warnings: readonly string[];
}

export interface RecoveryRequest {
  readonly issuer: string;
  readonly keyring: Keyring;
  /** Null for an issuer who has no published lists to read. */
  readonly folder: string | null;
  readonly cwd?: string;
  readonly time: number;
}

const REPEAT_ROTATION =
  'If you rotated keys after the backup, first repeat that: "claimsmith keys rotate --key OLD --to NEW".';

/** A new store takes the key up. Any other must have it already, so that it keeps its secret. */
async function checkKey(tx: Transaction, { issuer, keyring, time }: RecoveryRequest): Promise<void> {
  const key = storeKeyOf(keyring);
  if ((await allKeys(tx)).length === 0) await enrolKey(tx, key, time);
  if ((await keysToPublish(tx, key.publicKey)) === undefined)
    throw new ClaimsmithError("invalid_key", `The store does not have this key. ${REPEAT_ROTATION}`);
  await checkSecret(tx, key);
  await writeSetting(tx, "issuer", issuer);
}

/** The store's own row for a published list. One that was begun after the backup gets a new row. */
async function listFor(tx: Transaction, published: PublishedList, issuer: string): Promise<ListRow> {
  const { id, uri, file, statuses } = published;
  if (!(await isSignedByAny(published, await publishedKeys(tx)))) {
    const message = `${file} is not signed by a key of this store that can be trusted. Nothing was changed. ${REPEAT_ROTATION}`;
    throw new ClaimsmithError("invalid_signature", message);
  }
  const own = (await allLists(tx)).find((list) => list.id === id);
  const mismatch = await mismatchOf(tx, published, issuer, own);
  if (mismatch !== undefined) {
    const message = `${file} ${mismatch}. Nothing was changed. Recover a backup of that store, or a new, empty one.`;
    throw new ClaimsmithError("wrong_store", message);
  }
  if (own !== undefined) return own;
  const list = newList({ id, uri, size: statuses.size }, await newestList(tx));
  const adopted = { ...list, mark: published.mark ?? markOf(list) };
  await saveList(tx, adopted);
  return adopted;
}

/** Publishing from the backup must not bring back a key that was withdrawn since. Gives warnings. */
async function compareKeys(tx: Transaction, kids: readonly string[], publishedAt: number): Promise<string[]> {
  const keys = await allKeys(tx);
  const dropped = keys.find(
    ({ kid, state, created_at: time }) => state === "retired" && time <= publishedAt && !kids.includes(kid),
  );
  if (dropped !== undefined) {
    throw new ClaimsmithError(
      "store_behind",
      `The folder no longer publishes the key ${dropped.kid}. Nothing was changed. If you withdrew it after the backup, first repeat that: "claimsmith keys withdraw -- ${dropped.kid}".`,
    );
  }
  const unknown = kids.filter((kid) => keys.every((key) => key.kid !== kid));
  if (unknown.length === 0) return [];
  return [
    `The store will not publish ${count(unknown.length, "key")} that only the folder has, so what was signed with ${unknown.join(", ")} will stop verifying.`,
  ];
}

function warningsOf(
  { counts }: Intake,
  unread: readonly ListRow[],
  published: readonly PublishedList[],
): string[] {
  const times = published.map(({ issuedAt }) => issuedAt);
  return [
    times.length > 0 &&
      `The lists are from ${isoTime(Math.min(...times))}. Repeat any change of status that you made after that time, and any "store forget" since the backup.`,
    unread.length > 0 &&
      `No revocation was taken in for ${unread.map(({ uri }) => uri).join(", ")}, for lack of a published copy.`,
    counts.stillSuspended > 0 &&
      `The lists show ${count(counts.stillSuspended, "suspended credential")} as valid. Only "status reinstate" ends a suspension.`,
    counts.unknownMarked > 0 &&
      `The store can't tell whose ${count(counts.unknownMarked, "revoked or suspended entry is", "revoked or suspended entries are")}, so the next sync may issue to those people. Stop them again before you hand out what it writes.`,
  ].filter((warning) => warning !== false);
}

export async function recover(store: Store, request: RecoveryRequest, actor: Actor): Promise<Recovery> {
  const { issuer, folder, cwd, time } = request;
  if (folder !== null && typeof folder !== "string")
    throw new ClaimsmithError(
      "invalid_argument",
      "Name the folder of the published lists, or null if there are none.",
    );
  const published = folder === null ? [] : await readPublishedLists({ folder, cwd });
  if (folder !== null && published.length === 0)
    throw new ClaimsmithError(
      "invalid_argument",
      `${folder} has no status/<n>. Name the folder that "status publish" wrote, or a copy of it.`,
    );
  const kids = folder === null ? undefined : await readPublishedKids({ folder, cwd }, issuer);

  async function recoverIn(tx: Transaction): Promise<Recovery> {
    await checkKey(tx, request);
    const intake = new Intake(tx, time, (await backupTimeOf(tx)) !== undefined);
    for (const list of published) await intake.takeIn(list, await listFor(tx, list, issuer));
    const stopped = await intake.stopRecords();
    const publishedAt = Math.max(...published.map(({ issuedAt }) => issuedAt));
    const keyWarnings = intake.isBehind && kids !== undefined ? await compareKeys(tx, kids, publishedAt) : [];

    for (const { revision: id } of published)
      if (id !== undefined) await insertRevision(tx, { id, state: null });
    await outdateRevisions(tx);
    await closeLists(tx);
    // Since the backup, any of them may have been used up or withdrawn.
    const offersWithdrawn = await deleteAllTokens(tx);
    const tokensRevoked = await revokeAllAccess(tx, time);
    await deleteSetting(tx, "backed_up_at");

    const unread = (await allLists(tx)).filter(({ id }) => published.every((list) => list.id !== id));
    const { revoked, suspended, shared, unknownMarked: unknown } = intake.counts;
    const warnings = [...warningsOf(intake, unread, published), ...keyWarnings];
    return {
      lists: published.map(({ uri }) => uri),
      revoked,
      suspended,
      unknown,
      shared,
      offersWithdrawn,
      tokensRevoked,
      stopped,
      warnings,
    };
  }
  return store.write(async (tx) => {
    // The trail from that time on was lost with the store, and this entry marks the gap.
    const backedUpAt = await backupTimeOf(tx);
    return withAudit(
      tx,
      actor,
      () => recoverIn(tx),
      ({ lists, revoked, suspended, shared, tokensRevoked }) => ({
        action: "store.recover",
        details: {
          backed_up_at: backedUpAt,
          lists: lists.length,
          revoked: revoked + shared,
          suspended,
          tokens_revoked: tokensRevoked,
        },
      }),
    );
  });
}

/** Revokes every entry of the closed lists for which the store has no credential. Gives the number of lists. */
export function revokeUnknown(store: Store, actor: Actor): Promise<number> {
  return store.write(async (tx) => {
    await checkRecovered(tx);
    const closed = (await allLists(tx)).filter((list) => list.closed === 1);
    if (closed.length === 0)
      throw new ClaimsmithError(
        "invalid_argument",
        "The store has not been recovered, so it has no closed list. Nothing was revoked.",
      );
    for (const list of closed) {
      const before = await readKept(tx, list);
      const kept = Statuses.allOf(STATUS.revoked, list.size);
      for await (const page of credentialsOfList(tx, list))
        for (const { entry } of page) kept.set(entry, before.at(entry));
      await saveKept(tx, list, kept);
    }
    await outdateRevisions(tx);
    await recordAudit(tx, actor, { action: "store.revoke-unknown", details: { lists: closed.length } });
    return closed.length;
  });
}
