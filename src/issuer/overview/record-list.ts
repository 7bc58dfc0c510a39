/** The store's records, a page at a time. */
import { recordKeysFrom } from "../../store/overview.ts";
import type { Store } from "../../store/store.ts";
import { recordKeyOf } from "../record-key.ts";
import { type RecordStatus, showStatus } from "../status/record-status.ts";

export interface RecordPage {
  readonly records: readonly RecordStatus[];
  /** The key that the next page starts from. */
  readonly next: string | null;
}

/** It starts from a key and not from a position, so that the last page costs no more than the first. */
export async function listRecords(
  store: Store,
  from: string,
  size: number,
  now: number,
): Promise<RecordPage> {
  const keys = await store.read((db) => recordKeysFrom(db, recordKeyOf(from), size + 1));
  return { records: await showStatus(store, { keys: keys.slice(0, size) }, now), next: keys[size] ?? null };
}
