/** Checks that the store can be reached, is current, and is this issuer's. */

import { existsSync } from "node:fs";
import { dirname } from "node:path";
import type { Keyring } from "../../crypto/keyring.ts";
import { storeKeyOf } from "../../issuer/ledger/signing-keys.ts";
import type { StoreLocation } from "../../issuer/store-admin.ts";
import { isoTime } from "../../issuer/time.ts";
import { StoreExaminer, sqliteFileOf } from "../../issuer/upkeep/examine.ts";
import { PROJECT_FILE } from "../settings.ts";
import type { Findings } from "./finding.ts";
import { isExampleDatabase } from "./hosts.ts";

export const MEND_STORE = `Mend "store" in ${PROJECT_FILE}, or start its database.`;
const FIRST_USE = `The first use makes it. If you have issued before, set "store" to the store of that time, or restore a backup.`;

/** The caller closes it. `unused` is a place where the first use will make one. */
export async function openStore(
  found: Findings,
  location: StoreLocation,
): Promise<StoreExaminer | "unused" | undefined> {
  if (isExampleDatabase(location.address)) {
    found.fail("The store is at an example address.", MEND_STORE);
    return undefined;
  }
  const file = sqliteFileOf(location.address, location.cwd);
  if (file !== undefined && !existsSync(dirname(file))) {
    found.fail(`The folder of ${file} is not there.`, MEND_STORE);
    return undefined;
  }
  const store = file === undefined || existsSync(file) ? await StoreExaminer.open(location) : undefined;
  if (store?.state === "current") return store;
  await store?.close();
  if (store?.state === "outdated") {
    found.fail(
      `${store.name} is from an earlier release, so nothing in it was checked.`,
      'Stop what uses it, and copy the file or dump the database. Then run "claimsmith runs", which upgrades it.',
    );
    return undefined;
  }
  found.warn(`There is no store at ${store?.name ?? file} yet.`, FIRST_USE);
  return "unused";
}

/** Whether it is this issuer's. */
export async function checkStore(found: Findings, store: StoreExaminer, issuer?: string): Promise<boolean> {
  const backedUpAt = await store.backupTime();
  if (backedUpAt !== undefined)
    found.fail(
      `${store.name} is a backup from ${backedUpAt}, and signs nothing.`,
      'Run "claimsmith store recover DIR" on the folder of your published lists.',
    );
  const isOwn = await found.attempt(async () => {
    if (issuer !== undefined) await store.checkOwner(issuer);
    return true;
  }, 'If it holds only trials, move it away, and the first use makes a new one. Otherwise mend "issuer" or "store".');
  found.pass(`${store.name} is reachable and current.`);
  return isOwn === true;
}

export async function checkKeyInStore(
  found: Findings,
  store: StoreExaminer,
  keyring: Keyring,
): Promise<void> {
  const fix = 'Use the key that "claimsmith keys list" shows as active, with the secret that goes with it.';
  await found.attempt(async () => {
    await store.checkKeyring(keyring);
    const { kid } = storeKeyOf(keyring).publicKey;
    const active = (await store.keys()).filter(({ state }) => state === "active");
    const others = active.filter((key) => key.kid !== kid).map((key) => key.kid);
    const rotate = 'To change keys, use "claimsmith keys rotate".';
    if (others.length === 0)
      found.pass(
        `The key ${kid} opens, and ${active.length === 0 ? "the store has none yet" : "is the store's active one"}.`,
      );
    else if (others.length === active.length)
      found.fail(
        `The store does not have the key ${kid}, so a sync would reissue every credential.`,
        `${fix} ${rotate}`,
      );
    else
      found.warn(
        `The store has other active keys too: ${others.join(", ")}.`,
        'Unless you sign with them on purpose, run "claimsmith keys rotate", which leaves only one.',
      );
  }, fix);
}

export async function checkRuns(found: Findings, store: StoreExaminer): Promise<void> {
  for (const { id, type, startedAt } of await store.unfinishedRuns())
    found.warn(
      `Run ${id} of ${type}, begun at ${isoTime(startedAt)}, has not finished. Some credentials may not have been delivered.`,
      'Unless it is still running, repeat its command with --resume, or run "claimsmith sync".',
    );
  found.pass("No run is left unfinished.");
}
