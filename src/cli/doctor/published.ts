/** Checks that the published lists are fresh, and say what the store says. */

import { count } from "../../count.ts";
import type { PublishedList } from "../../issuer/status/published-lists.ts";
import { isoTime } from "../../issuer/time.ts";
import type { StoreExaminer } from "../../issuer/upkeep/examine.ts";
import type { Findings } from "./finding.ts";
import { PUBLISH, type Publication } from "./publication.ts";

/** With less of its life left than this, a list has missed its turn to be published. */
const RENEWAL_SHARE = 1 / 4;

export const RECOVER =
  'If the store was moved, set "store" to its new place. If it was lost or restored, see "claimsmith store recover --help".';

function checkFresh(found: Findings, { file, issuedAt, jwt }: PublishedList, now: number): void {
  const { exp } = jwt.payload;
  if (typeof exp !== "number") return;
  const fix = `${PUBLISH} Do so every day, from a scheduled job.`;
  if (exp <= now)
    found.fail(`${file} expired at ${isoTime(exp)}, so verifiers refuse every credential on it.`, fix);
  else if (exp - now < (exp - issuedAt) * RENEWAL_SHARE)
    found.warn(`${file} is from ${isoTime(issuedAt)}, and expires at ${isoTime(exp)}.`, fix);
}

async function checkSame(
  found: Findings,
  store: StoreExaminer,
  list: PublishedList,
  issuer: string,
): Promise<void> {
  const comparison = await store.compare(list, issuer);
  if ("cause" in comparison) found.fail(`${list.file} ${comparison.cause}.`, RECOVER);
  else if (comparison.kind === "bad_signature")
    found.fail(`${list.file} is not signed by a key that the store still publishes.`, PUBLISH);
  else if (comparison.differences > 0)
    found.fail(
      `${list.file} shows ${count(comparison.differences, "credential")} with another status than the store has.`,
      PUBLISH,
    );
}

async function checkKeys(found: Findings, store: StoreExaminer, kids: readonly string[]): Promise<void> {
  for (const { kid, state } of await store.keys()) {
    if (kids.includes(kid) === (state !== "withdrawn")) continue;
    found.fail(`The ${state} key ${kid} is ${state === "withdrawn" ? "still" : "not"} published.`, PUBLISH);
  }
}

export async function checkPublication(
  found: Findings,
  store: StoreExaminer,
  { lists, kids }: Publication,
  { issuer, now }: { readonly issuer: string; readonly now: number },
): Promise<void> {
  for (const list of lists) {
    await checkSame(found, store, list, issuer);
    checkFresh(found, list, now);
  }
  if (kids !== undefined) await checkKeys(found, store, kids);
  found.pass(
    lists.length === 0
      ? "Nothing has been issued, so there is no list to publish yet."
      : `${count(lists.length, "status list is", "status lists are")} fresh, and the same as the store's.`,
  );
}
