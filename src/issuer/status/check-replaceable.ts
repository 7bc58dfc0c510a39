/** Verifiers have acted on the lists in a folder, so only their own store, and no older copy of it, may replace them. */

import { count } from "../../count.ts";
import { ClaimsmithError } from "../../errors.ts";
import { hasRevision } from "../../store/revisions.ts";
import type { Database, ListRow } from "../../store/tables.ts";
import { mismatchOf, type PublishedList } from "./published-lists.ts";
import type { Statuses } from "./statuses.ts";

export interface Replacement {
  readonly list: ListRow;
  readonly statuses: Statuses;
}

/** Why the store is older than a list that it published, as a clause about that list. */
export async function lagBehind(
  db: Database,
  published: PublishedList,
  next?: Replacement,
): Promise<string | undefined> {
  if (next === undefined) return "is a list that this store does not have";
  const lost = published.statuses.revocationsLostIn(next.statuses);
  if (lost > 0) return `has ${count(lost, "revocation")} that this store would undo`;
  if (published.revision === undefined || (await hasRevision(db, published.revision))) return undefined;
  return "was published from a later state of this store, or from a copy of it";
}

export async function checkReplaceable(
  db: Database,
  { issuer, folder }: { readonly issuer: string; readonly folder: string },
  published: PublishedList,
  next: Replacement | undefined,
): Promise<void> {
  const mismatch = await mismatchOf(db, published, issuer, next?.list);
  if (mismatch !== undefined) {
    throw new ClaimsmithError(
      "wrong_store",
      `${published.file} ${mismatch}. Nothing was written. Publish from the store that wrote it, or give this store a url and a folder of its own. If that store is lost, see "claimsmith store recover --help".`,
    );
  }
  const lag = await lagBehind(db, published, next);
  if (lag === undefined) return;
  throw new ClaimsmithError(
    "store_behind",
    `${published.file} ${lag}. Nothing was written. If the store was moved, publish from its new place. If it was restored, run "claimsmith store recover ${folder}".`,
  );
}
