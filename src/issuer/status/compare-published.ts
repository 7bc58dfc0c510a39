/** How a list that verifiers see differs from the one that the store would publish now. */

import { allLists } from "../../store/lists.ts";
import type { Database } from "../../store/tables.ts";
import { publishedKeys } from "../ledger/signing-keys.ts";
import { lagBehind } from "./check-replaceable.ts";
import { isSignedByAny, mismatchOf, type PublishedList } from "./published-lists.ts";
import { readStatuses, type Statuses } from "./statuses.ts";

export type ListComparison =
  /** `cause` is a clause about the list. */
  | { readonly kind: "other_store" | "store_behind"; readonly cause: string }
  | { readonly kind: "bad_signature" }
  /** `differences` counts credentials. */
  | { readonly kind: "own"; readonly differences: number };

function differencesOf(one: Statuses, other: Statuses): number {
  const entries = new Set<number>();
  one.forEachLackingIn(other, (entry) => entries.add(entry));
  other.forEachLackingIn(one, (entry) => entries.add(entry));
  return entries.size;
}

export async function compareWithStore(
  db: Database,
  published: PublishedList,
  issuer: string,
): Promise<ListComparison> {
  const list = (await allLists(db)).find(({ id }) => id === published.id);
  const mismatch = await mismatchOf(db, published, issuer, list);
  if (mismatch !== undefined) return { kind: "other_store", cause: mismatch };
  const own = list && { list, statuses: await readStatuses(db, list) };
  const lag = await lagBehind(db, published, own);
  if (lag !== undefined || own === undefined) return { kind: "store_behind", cause: lag ?? "" };
  if (!(await isSignedByAny(published, await publishedKeys(db)))) return { kind: "bad_signature" };
  return { kind: "own", differences: differencesOf(published.statuses, own.statuses) };
}
