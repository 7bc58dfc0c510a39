import { lastSyncs } from "../store/last-syncs.ts";
import { readSetting } from "../store/settings.ts";
import type { Store } from "../store/store.ts";

/** When the nightly job last did its work, in seconds since 1970. What has never happened is left out. */
export interface LastActivity {
  readonly syncs: readonly { readonly type: string; readonly time: number }[];
  readonly publication?: number;
}

export function lastActivity(store: Store): Promise<LastActivity> {
  return store.read(async (db) => {
    const published = await readSetting(db, "published_at");
    return {
      syncs: await lastSyncs(db),
      publication: published === undefined ? undefined : Number(published),
    };
  });
}
