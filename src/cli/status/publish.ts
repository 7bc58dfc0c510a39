import { join } from "node:path";
import { addDuration } from "../../engine/values/dates.ts";
import { ClaimsmithError } from "../../errors.ts";
import { keyInHand } from "../../issuer/ledger/ledger.ts";
import { keyDocuments, type ListTimes, signList, storedLists } from "../../issuer/ledger/publication.ts";
import { keysToPublish } from "../../issuer/ledger/signing-keys.ts";
import { secondsOf } from "../../issuer/plan.ts";
import type { Context } from "../context.ts";
import { openIdentity } from "../key-file.ts";
import { replaceFile } from "../replace-file.ts";
import { type CommonFlags, readSettings } from "../settings.ts";
import { withStore } from "../store-address.ts";
import { count } from "../wording.ts";

export interface PublishFlags extends CommonFlags {
  readonly out: string;
  readonly validFor: string;
  readonly ttl: string;
}

function timesOf({ now = new Date(), validFor, ttl }: PublishFlags): ListTimes {
  const issuedAt = secondsOf(now);
  return {
    issuedAt,
    expiresAt: secondsOf(addDuration(now, validFor)),
    ttl: secondsOf(addDuration(now, ttl)) - issuedAt,
  };
}

export async function publish(context: Context, flags: PublishFlags): Promise<void> {
  const settings = await readSettings(context, flags);
  const { identity, key } = await openIdentity(context, settings);
  const times = timesOf(flags);
  await withStore(context, settings, { create: false }, async (store) => {
    const keys = await store.read((db) => keysToPublish(db, keyInHand(identity, key.d).publicKey));
    if (keys === undefined) {
      throw new ClaimsmithError(
        "invalid_key",
        `${settings.key} has signed nothing in this store. Use the key that issues, or "keys rotate --to".`,
      );
    }
    // Keys first: a list must never be out before the key that checks it.
    for (const [path, document] of keyDocuments(identity.id, keys)) {
      await replaceFile(context, join(flags.out, decodeURI(path)), `${JSON.stringify(document, null, 2)}\n`);
    }
    const lists = await storedLists(store);
    for (const list of lists) {
      await replaceFile(
        context,
        join(flags.out, "status", String(list.id)),
        await signList(store, list, identity, times),
      );
    }
    const until = new Date(times.expiresAt * 1000).toISOString().replace(".000", "");
    context.tell(
      `Wrote ${count(lists.length, "status list")} and ${count(keys.length, "key")} to ${flags.out}. Publish again before ${until}.`,
    );
    for (const url of new Set(lists.map(({ uri }) => uri.replace(/\/status\/\d+$/, ""))))
      context.tell(`Serve it at ${url}/.`);
  });
}
