/** Writing the audit trail. An entry goes into the transaction of its change, so neither is there without the other. */

import type { Generated } from "kysely";
import { lastChangeId } from "./changes.ts";
import { inChunks } from "./chunks.ts";
import type { Transaction } from "./tables.ts";

export const AUDIT_ACTIONS = [
  "issue",
  "offer",
  "replace",
  "sync",
  "revoke",
  "suspend",
  "reinstate",
  "retire",
  "hand-out.fetch",
  "hand-out.remove",
  "keys.add",
  "keys.rotate",
  "keys.withdraw",
  "tokens.create",
  "tokens.revoke",
  "staff.sign-in",
  "staff.sign-out",
  "store.backup",
  "store.copy",
  "store.recover",
  "store.revoke-unknown",
  "store.forget",
  "store.prune",
] as const;

/**
 * What an entry of the audit trail says was done.
 *
 * @example
 * const isAboutKeys = (action: AuditAction) => action.startsWith("keys.");
 */
export type AuditAction = (typeof AUDIT_ACTIONS)[number];

/**
 * Names and counts, such as a type, a `kid` or a token's name. They are never erased, so none may be personal.
 *
 * @example
 * const details: AuditDetails = { type: "EnrollmentCredential", credentials: 1 };
 */
export type AuditDetails = Readonly<Record<string, string | number | boolean | undefined>>;

export interface AuditEvent {
  readonly action: AuditAction;
  readonly key?: string | null;
  readonly reason?: string;
  readonly details?: AuditDetails;
  /** The bulk run that starts. Its credentials and changes name it, and so need no entries of their own. */
  readonly run?: number;
  /** Only for an entry that goes into two stores, and must be the same in both. */
  readonly time?: number;
}

export interface AuditRow {
  id: number;
  recorded_at: number;
  actor: string;
  action: AuditAction;
  record_key: string | null;
  reason: string | null;
  /** As JSON. */
  details: string | null;
  run_id: number | null;
  /** The ids of the changes of status that it made, for an action on many records at once. */
  first_change: number | null;
  last_change: number | null;
}

export interface AuditTables {
  claimsmith_audit: Omit<AuditRow, "id"> & { id: Generated<number> };
}

function rowOf(actor: string, { action, key, reason, details, run, time }: AuditEvent): Omit<AuditRow, "id"> {
  return {
    // The machine's clock, so that `--now` can't backdate an entry.
    recorded_at: time ?? Math.floor(Date.now() / 1000),
    actor,
    action,
    record_key: key ?? null,
    reason: reason ?? null,
    details: details === undefined ? null : JSON.stringify(details),
    run_id: run ?? null,
    first_change: null,
    last_change: null,
  };
}

export async function recordAudit(
  tx: Transaction,
  actor: string,
  events: AuditEvent | readonly AuditEvent[],
): Promise<void> {
  for (const chunk of inChunks([events].flat()))
    await tx
      .insertInto("claimsmith_audit")
      .values(chunk.map((event) => rowOf(actor, event)))
      .execute();
}

/** For work that may change any number of statuses. It gets one entry, which each of those records can be traced to. */
export async function withAudit<T>(
  tx: Transaction,
  actor: string,
  work: () => Promise<T>,
  describe: (result: T) => AuditEvent,
): Promise<T> {
  const before = await lastChangeId(tx);
  const result = await work();
  const after = await lastChangeId(tx);
  const changes = after > before && { first_change: before + 1, last_change: after };
  await tx
    .insertInto("claimsmith_audit")
    .values({ ...rowOf(actor, describe(result)), ...changes })
    .execute();
  return result;
}
