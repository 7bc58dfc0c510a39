/** The audit trail, a page at a time, for the command, the library and the service alike. */

import { invalidArgument } from "../../errors.ts";
import { allowOptions } from "../../options.ts";
import { AUDIT_ACTIONS, type AuditAction, type AuditDetails, type AuditRow } from "../../store/audit.ts";
import { type AuditFilter, searchAudit } from "../../store/audit-search.ts";
import type { Store } from "../../store/store.ts";
import { recordKeyOf } from "../record-key.ts";
import { isoTime, secondsOf } from "../time.ts";
import { prefixOfKin } from "./actor.ts";
import { trailOfRecord } from "./record-trail.ts";

export { AUDIT_ACTIONS, type AuditAction };

export const LARGEST_AUDIT_PAGE = 1000;

/**
 * Who did what, and when. It holds no claim.
 *
 * @example
 * const line = ({ time, actor, action }: AuditEntry) => `${time} ${actor} ${action}`;
 */
export interface AuditEntry {
  readonly time: string;
  readonly actor: string;
  readonly action: AuditAction;
  /** The record key. Null for an action on no one record, and once the record is forgotten. */
  readonly key: string | null;
  readonly reason: string | null;
  /** Names and counts, such as `type`, `run` or `kid`. */
  readonly details?: AuditDetails;
}

/**
 * Which entries to list. All that is given must hold.
 *
 * @example
 * await issuer.audit({ key: "00731", newestFirst: true } satisfies AuditQuery);
 */
export interface AuditQuery {
  /** A record key. The list then also has what bulk runs did to that record. */
  readonly key?: string;
  /** A whole actor such as `token:clinic`, or a kind such as `staff`. */
  readonly actor?: string;
  readonly action?: AuditAction;
  readonly since?: Date;
  /** Not included. */
  readonly until?: Date;
  readonly newestFirst?: boolean;
  /** Up to 1000. Default: 100. */
  readonly limit?: number;
  /** The `next` of the page before. */
  readonly after?: string;
}

/**
 * Some entries, and where the rest begin.
 *
 * @example
 * const { entries, next }: AuditPage = await issuer.audit({ limit: 20 });
 */
export interface AuditPage {
  readonly entries: readonly AuditEntry[];
  /** Null on the last page. */
  readonly next: string | null;
}

/** A record can have several shares in one bulk entry, which `share` tells apart. */
interface Position {
  readonly id: number;
  readonly share: number;
}

const compare = (a: Position, b: Position): number => a.id - b.id || a.share - b.share;

function positionIn(cursor: string): Position {
  const match = /^(\d{1,15})-(\d{1,9})$/.exec(cursor);
  if (match === null) throw invalidArgument('"after" must be the "next" of an earlier page.');
  return { id: Number(match[1]), share: Number(match[2]) };
}

function checkQuery(query: AuditQuery): void {
  allowOptions(query, ["key", "actor", "action", "since", "until", "newestFirst", "limit", "after"]);
  const { action, limit = 1 } = query;
  for (const name of ["key", "actor"] as const) {
    const text = query[name];
    if (text !== undefined && (typeof text !== "string" || text.trim() === "" || text.includes("\0")))
      throw invalidArgument(`The ${name} to look for must be text, and not empty.`);
  }
  if (action !== undefined && !AUDIT_ACTIONS.includes(action))
    throw invalidArgument(`The action must be one of: ${AUDIT_ACTIONS.join(", ")}.`);
  if (!Number.isInteger(limit) || limit < 1 || limit > LARGEST_AUDIT_PAGE)
    throw invalidArgument(`"limit" must be a whole number from 1 to ${LARGEST_AUDIT_PAGE}.`);
}

const filterOf = ({ actor, action, since, until }: AuditQuery): AuditFilter => ({
  actor: actor === undefined ? undefined : { name: actor, prefix: prefixOfKin(actor) },
  action,
  since: since === undefined ? undefined : secondsOf(since),
  until: until === undefined ? undefined : secondsOf(until),
});

function passes(row: AuditRow, { actor, action, since = -Infinity, until = Infinity }: AuditFilter): boolean {
  return (
    (actor === undefined || row.actor === actor.name || row.actor.startsWith(actor.prefix)) &&
    (action === undefined || row.action === action) &&
    row.recorded_at >= since &&
    row.recorded_at < until
  );
}

function entryOf({ recorded_at, actor, action, record_key, reason, details, run_id }: AuditRow): AuditEntry {
  const all: AuditDetails = { ...JSON.parse(details ?? "{}"), ...(run_id !== null && { run: run_id }) };
  const entry = { time: isoTime(recorded_at), actor, action, key: record_key, reason };
  return Object.keys(all).length === 0 ? entry : { ...entry, details: all };
}

/** Up to `limit` rows, in the order that the query asks for. */
async function findRows(store: Store, query: AuditQuery, limit: number): Promise<(AuditRow & Position)[]> {
  const { key, newestFirst = false } = query;
  const filter = filterOf(query);
  const after = query.after === undefined ? undefined : positionIn(query.after);
  if (key === undefined) {
    const rows = await store.read((db) => searchAudit(db, filter, { newestFirst, after: after?.id, limit }));
    return rows.map((row) => ({ ...row, share: 0 }));
  }
  const trail = await store.read((db) => trailOfRecord(db, recordKeyOf(key)));
  const direction = newestFirst ? -1 : 1;
  return trail
    .map((row, index) => ({ ...row, share: index - trail.findIndex(({ id }) => id === row.id) }))
    .filter((row) => passes(row, filter) && (after === undefined || direction * compare(row, after) > 0))
    .sort((a, b) => direction * compare(a, b))
    .slice(0, limit);
}

export async function listAudit(store: Store, query: AuditQuery = {}): Promise<AuditPage> {
  checkQuery(query);
  const { limit = 100 } = query;
  const rows = await findRows(store, query, limit + 1);
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return { entries: rows.slice(0, limit).map(entryOf), next: last ? `${last.id}-${last.share}` : null };
}
