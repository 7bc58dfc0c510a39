/** What has lately happened to credentials, from the ledger. A bulk run makes one line. */
import { groupBy } from "../../group-by.ts";
import { type LedgerEvent, newestChanges, newestIssues } from "../../store/overview.ts";
import type { Store } from "../../store/store.ts";
import { type Cause, STATUS } from "../../store/tables.ts";
import { isoTime } from "../time.ts";

const EVENTS_READ = 1000;
const LINES = 8;
const STATUSES = ["valid", "suspended", "revoked"] as const;

export interface Activity {
  readonly time: string;
  readonly type: string;
  readonly became: keyof typeof STATUS | "issued";
  readonly cause?: Cause;
  readonly count: number;
  /** The count stopped there, and the true one may be higher. */
  readonly or_more: boolean;
  /** Where it concerns one record. */
  readonly key?: string;
}

function linesOf(events: readonly LedgerEvent[]): Activity[] {
  const lastRead = events[EVENTS_READ - 1];
  const groups = groupBy(events, ({ time, type, status, cause }) =>
    JSON.stringify([time, type, status, cause]),
  );
  return [...groups.values()].flatMap((group) => {
    const [first] = group;
    if (first === undefined) return [];
    const { time, type, status, cause, record_key: key } = first;
    return {
      time: isoTime(time),
      type,
      became: STATUSES.find((name) => STATUS[name] === status) ?? "issued",
      cause,
      count: group.length,
      or_more: time === lastRead?.time,
      key: key !== null && group.every((event) => event.record_key === key) ? key : undefined,
    };
  });
}

/** Newest first. */
export async function recentActivity(store: Store): Promise<Activity[]> {
  const changes = await store.read((db) => newestChanges(db, EVENTS_READ));
  const issues = await store.read((db) => newestIssues(db, EVENTS_READ));
  return [...linesOf(changes), ...linesOf(issues)]
    .sort((a, b) => b.time.localeCompare(a.time))
    .slice(0, LINES);
}
