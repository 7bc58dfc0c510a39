/** Writes the status lists and key documents for a static web host. */

import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Jwk } from "../../crypto/keys.ts";
import { ClaimsmithError } from "../../errors.ts";
import { allLists } from "../../store/lists.ts";
import { writeSetting } from "../../store/settings.ts";
import { openStoreIfThere, type Store } from "../../store/store.ts";
import type { Database } from "../../store/tables.ts";
import { replaceFile } from "../../table/replace-file.ts";
import type { Identity } from "../identity.ts";
import { keysToPublish } from "../ledger/signing-keys.ts";
import type { StoreLocation } from "../store-admin.ts";
import { dateOf, secondsIn, secondsOf } from "../time.ts";
import { checkRecovered } from "../upkeep/backup-mark.ts";
import { checkReplaceable, type Replacement } from "./check-replaceable.ts";
import { noteRevision } from "./origin.ts";
import { keyDocuments, signList } from "./publication.ts";
import { type Folder, readPublishedLists } from "./published-lists.ts";
import { readStatuses } from "./statuses.ts";

const TURN_WAIT_SECONDS = 120;

/**
 * Both are ISO 8601 durations.
 *
 * @example
 * await issuer.publish("public", { validFor: "P2D", ttl: "PT1H" });
 */
export interface PublishOptions {
  /** How long the lists can be used. Publish again before then. Default: P7D. */
  readonly validFor?: string;
  /** How long a verifier may cache a list. Default: PT5M. */
  readonly ttl?: string;
}

export interface FolderOptions extends PublishOptions, Folder {
  readonly now: Date;
}

/**
 * What `publish` wrote.
 *
 * @example
 * const { lists, expiresAt }: Publication = await issuer.publish("public");
 */
export interface Publication {
  /** The address at which each list must be served. */
  readonly lists: readonly string[];
  readonly keys: readonly Jwk[];
  readonly expiresAt: Date;
}

/** Two at once could leave the older list in the folder. */
async function inTurn<T>(store: Store, work: () => Promise<T>): Promise<T> {
  const deadline = performance.now() + TURN_WAIT_SECONDS * 1000;
  do {
    const unlock = await store.tryLock("status-lists", "exclusive");
    if (unlock !== undefined) return work().finally(unlock);
    await setTimeout(20 + Math.random() * 100);
  } while (performance.now() < deadline);
  const message = `Another publish from ${store.name} has not ended in ${TURN_WAIT_SECONDS} seconds. Nothing was written.`;
  throw new ClaimsmithError("store_failed", message);
}

/** Each list as it is now, once it is sure that they may replace those in the folder. */
async function checkedLists(store: Store, issuer: string, place: Folder): Promise<Replacement[]> {
  const published = await readPublishedLists(place);
  return store.read(async (db) => {
    await checkRecovered(db);
    const lists: Replacement[] = [];
    for (const list of await allLists(db)) lists.push({ list, statuses: await readStatuses(db, list) });
    for (const old of published) {
      const next = lists.find(({ list }) => list.id === old.id);
      await checkReplaceable(db, { issuer, folder: place.folder }, old, next);
    }
    return lists;
  });
}

/** Throws what a publish would, so that a job can stop before it issues from the wrong store. Makes no store. */
export async function checkFolder(
  { address, cwd }: StoreLocation,
  issuer: string,
  folder: string,
): Promise<void> {
  const store = await openStoreIfThere(address, cwd);
  if (store !== undefined) await checkedLists(store, issuer, { folder, cwd }).finally(() => store.close());
  else if ((await readPublishedLists({ folder, cwd })).length > 0) {
    const message = `The store is missing, and ${folder} has the lists that it published. Nothing was written. Check "store:", or restore a backup and run "claimsmith store recover ${folder}".`;
    throw new ClaimsmithError("no_store", message);
  }
}

async function keysFor(db: Database, { signer }: Identity): Promise<Jwk[]> {
  const keys = await keysToPublish(db, signer.publicKey ?? {});
  if (keys !== undefined) return keys;
  const message = 'The key has signed nothing in this store. Use the key that issues, or "keys rotate --to".';
  throw new ClaimsmithError("invalid_key", message);
}

export function publishToFolder(
  store: Store,
  identity: Identity,
  options: FolderOptions,
): Promise<Publication> {
  const { folder, cwd = ".", now, validFor = "P7D", ttl = "PT5M" } = options;
  return inTurn(store, async () => {
    const issuedAt = secondsOf(now);
    const times = { issuedAt, expiresAt: issuedAt + secondsIn(validFor, now), ttl: secondsIn(ttl, now) };
    const keys = await store.read((db) => keysFor(db, identity));
    const lists = await checkedLists(store, identity.id, options);
    // Noted after the lists are read, so that a store which has the revision has all that they say.
    const revision = await store.write(noteRevision);

    // Keys first: a list must never be out before the key that checks it.
    const files = new Map<string, string>();
    for (const [path, document] of keyDocuments(identity.id, keys))
      files.set(decodeURI(path), `${JSON.stringify(document, null, 2)}\n`);
    for (const { list, statuses } of lists)
      files.set(`status/${list.id}`, await signList(list, statuses, identity, { ...times, revision }));
    for (const [path, text] of files)
      await replaceFile(resolve(cwd, join(folder, path)), text, join(folder, path));
    // Last, so that a publish that failed does not pass for a fresh one.
    await store.write((tx) => writeSetting(tx, "published_at", String(issuedAt)));
    return { lists: lists.map(({ list }) => list.uri), keys, expiresAt: dateOf(times.expiresAt) };
  });
}
