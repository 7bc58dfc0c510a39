/** How many credentials of each type have each status. */
import { countByStatus, firstIdFrom } from "../../store/overview.ts";
import type { Store } from "../../store/store.ts";

import { type StatusName, statusNameOf } from "../status/record-status.ts";
import { isoTime } from "../time.ts";

/** A query over this many ids is short enough not to hold up other requests. */
const IDS_PER_QUERY = 20_000;
/** A count that took less than this is made afresh for each reader. */
const QUICK_MILLISECONDS = 250;
/** A slower one is reused for this many times as long as it took, which bounds its share of the database's time. */
const REUSE_FACTOR = 30;

export interface Totals {
  readonly counted_at: string;
  readonly types: readonly ({ readonly type: string } & Record<StatusName, number>)[];
}

export async function countCredentials(
  store: Store,
  now: number,
  idsPerQuery = IDS_PER_QUERY,
): Promise<Totals> {
  const types = new Map<string, Record<StatusName, number>>();
  for (let from = 0; ; ) {
    const start = await store.read((db) => firstIdFrom(db, from));
    if (start === undefined) break;
    from = start + idsPerQuery;
    const groups = await store.read((db) => countByStatus(db, start, from, now));
    for (const { type, status, has_expired: hasExpired, count } of groups) {
      const counts = types.get(type) ?? { valid: 0, suspended: 0, revoked: 0, expired: 0 };
      counts[hasExpired === 1 ? "expired" : statusNameOf(status)] += count;
      types.set(type, counts);
    }
  }
  return { counted_at: isoTime(now), types: [...types].map(([type, counts]) => ({ type, ...counts })) };
}

/** Gives fresh totals for a small store. For a large one it gives the last, and counts again in the background. */
export function reusingSlowCounts(
  count: () => Promise<Totals>,
  milliseconds = (): number => performance.now(),
): () => Promise<Totals> {
  let slow: { readonly totals: Totals; readonly goodUntil: number } | undefined;
  let counting: Promise<Totals> | undefined;

  async function recount(): Promise<Totals> {
    const start = milliseconds();
    try {
      const totals = await count();
      const took = milliseconds() - start;
      slow = took < QUICK_MILLISECONDS ? undefined : { totals, goodUntil: start + took * REUSE_FACTOR };
      return totals;
    } catch (error) {
      // The next reader then waits for a count, and hears of its failure.
      slow = undefined;
      throw error;
    } finally {
      counting = undefined;
    }
  }

  return async () => {
    if (slow !== undefined && milliseconds() < slow.goodUntil) return slow.totals;
    counting ??= recount();
    if (slow === undefined) return counting;
    counting.catch(() => {});
    return slow.totals;
  };
}
