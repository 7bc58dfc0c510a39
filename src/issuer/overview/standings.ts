/** What some records already have of a type, by which the console avoids giving them a second. */

import type { Store } from "../../store/store.ts";
import { offersOf } from "../../store/waiting-offers.ts";
import type { RegistrySetting } from "../project.ts";
import { type RecordStatus, showStatus } from "../status/record-status.ts";

export type Standing = "valid" | "suspended" | "revoked" | "offered";

/** A card does not stand in for a file or a wallet's credential, nor the reverse. Losing them all counts for both. */
function standingOf(
  { stopped, status, credentials }: RecordStatus,
  delivery: RegistrySetting["delivery"],
): Standing | undefined {
  const alike = credentials.filter(
    ({ on_paper: onPaper = false }) => delivery === undefined || onPaper === (delivery === "paper"),
  );
  const newest = stopped ?? alike.at(-1)?.status ?? (status === "valid" ? undefined : status);
  return newest === "expired" || newest === null ? undefined : newest;
}

/** By record key. With no `delivery`, the newest credential of any form decides, and offers do not count. */
export async function standingsOf(
  store: Store,
  selection: { readonly keys: readonly string[]; readonly type: string },
  delivery: RegistrySetting["delivery"],
  now: number,
): Promise<Map<string, Standing | undefined>> {
  const { keys, type } = selection;
  const hasOffers = delivery === "wallet" || delivery === "file";
  const offers = hasOffers ? await store.read((db) => offersOf(db, keys, type, now)) : [];
  const offered = new Set(offers.map((offer) => offer.record_key));
  return new Map(
    (await showStatus(store, selection, now)).map((record) => [
      record.key,
      standingOf(record, delivery) ?? (offered.has(record.key) ? "offered" : undefined),
    ]),
  );
}
