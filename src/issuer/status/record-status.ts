/** Looking up and changing the credentials of a record, by hand. */

import { ClaimsmithError } from "../../errors.ts";
import { groupBy } from "../../group-by.ts";
import { recordAudit } from "../../store/audit.ts";
import {
  type Change,
  changeByIds,
  changesOf,
  credentialsOf,
  relabelRevocation,
} from "../../store/credentials.ts";
import { deleteGrants, grantsOf } from "../../store/grants.ts";
import { allLists } from "../../store/lists.ts";
import { withdrawOffers } from "../../store/offers.ts";
import { EVERY_TYPE, recordsWithKeys } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import {
  type Cause,
  type CredentialRow,
  type Database,
  STATUS,
  type Transaction,
} from "../../store/tables.ts";
import type { Actor } from "../audit/actor.ts";
import type { Authority } from "../authority.ts";
import { stopAmong } from "../ledger/stops.ts";
import { recordKeyOf } from "../record-key.ts";
import { isoTime, secondsOf } from "../time.ts";
import { only } from "../zip.ts";
import { noteStops } from "./note-stops.ts";

/**
 * The status of a credential or a record.
 *
 * @example
 * const isUsable = (status: StatusName) => status === "valid";
 */
export type StatusName = "valid" | "suspended" | "expired" | "revoked";

const ACTIONS = { revoke: "revoked", suspend: "suspended", reinstate: "valid" } as const;
export type Action = keyof typeof ACTIONS;

/**
 * One credential in the store, with each change of its status.
 *
 * @example
 * const newest: CredentialStatus | undefined = (await issuer.statusOf("00731")).credentials.at(-1);
 */
export interface CredentialStatus {
  readonly type: string;
  /** Set for a card or a certificate. */
  readonly on_paper?: true;
  readonly status: StatusName;
  readonly issued_at: string;
  readonly expires_at: string | null;
  readonly kid: string;
  readonly status_list: { readonly uri: string; readonly idx: number };
  readonly changes: readonly { time: string; status: StatusName; cause: Cause; reason: string | null }[];
}

/**
 * A record's credentials, oldest first.
 *
 * @example
 * const { status, changed }: RecordStatus = await issuer.revoke("00731");
 */
export interface RecordStatus {
  readonly key: string;
  /** The best among its credentials, or `null` when it has none. */
  readonly status: StatusName | null;
  /** Set while it is revoked or suspended by hand. */
  readonly stopped?: "revoked" | "suspended";
  /** How many credentials an action changed. */
  readonly changed?: number;
  /** Offers that were waiting for a wallet, if there were any. */
  readonly offers_withdrawn?: number;
  readonly credentials: readonly CredentialStatus[];
  readonly error?: { readonly code: "unknown_key" | "already_revoked"; readonly message: string };
}

export interface RecordSelection {
  readonly keys: readonly string[];
  /** Only credentials of this type. */
  readonly type?: string;
}

export function statusNameOf(status: number): StatusName {
  if (status === STATUS.valid) return "valid";
  return status === STATUS.suspended ? "suspended" : "revoked";
}

async function describe(
  db: Database,
  { keys, type }: RecordSelection,
  time: number,
): Promise<RecordStatus[]> {
  const records = groupBy(await recordsWithKeys(db, keys), (record) => record.record_key);
  const rows = await credentialsOf(db, keys, type);
  const byKey = groupBy(rows, (row) => row.record_key);
  const changes = groupBy(
    await changesOf(
      db,
      rows.map((row) => row.id),
    ),
    (change) => change.credential_id,
  );
  const addresses = new Map((await allLists(db)).map((list) => [list.id, list.uri]));
  const describeOne = (row: CredentialRow): CredentialStatus => ({
    type: row.type,
    ...(row.format !== "dc+sd-jwt" && { on_paper: true }),
    status:
      row.status !== STATUS.revoked && (row.expires_at ?? Infinity) <= time
        ? "expired"
        : statusNameOf(row.status),
    issued_at: isoTime(row.issued_at),
    expires_at: row.expires_at === null ? null : isoTime(row.expires_at),
    kid: row.kid,
    status_list: { uri: addresses.get(row.list_id) ?? "", idx: row.entry },
    changes: (changes.get(row.id) ?? []).map(({ changed_at, status, cause, reason }) => ({
      time: isoTime(changed_at),
      status: statusNameOf(status),
      cause,
      reason,
    })),
  });
  return keys.map((key) => {
    const credentials = (byKey.get(key) ?? []).map(describeOne);
    const order = ["valid", "suspended", "expired", "revoked"] as const;
    const status = order.find((name) => credentials.some((credential) => credential.status === name)) ?? null;
    const own = records.get(key) ?? [];
    const stops = (
      type === undefined ? own.map((record) => record.type).filter((name) => name !== EVERY_TYPE) : [type]
    ).map((name) => stopAmong(own, name, {}));
    const stopped = stops.find((stop) => stop !== undefined);
    if (status !== null || stopped !== undefined) return { key, status, stopped, credentials };
    const message = `the store has no ${type ?? "credential"} for this key`;
    return { key, status, credentials, error: { code: "unknown_key", message } };
  });
}

function normalised({ keys, type }: RecordSelection): RecordSelection {
  return { keys: [...new Set(keys.map(recordKeyOf))], type };
}

export function showStatus(store: Store, selection: RecordSelection, time: number): Promise<RecordStatus[]> {
  return store.read((db) => describe(db, normalised(selection), time));
}

/** Applies an action to every credential and offer of the records, in one transaction. */
export function changeStatus(
  store: Store,
  typed: RecordSelection,
  action: Action,
  { time, actor, reason }: { readonly time: number; readonly actor: Actor; readonly reason?: string },
): Promise<RecordStatus[]> {
  const selection = normalised(typed);
  const status = ACTIONS[action];
  const change = { status, cause: "manual", time, reason } as const;
  return store.write(async (tx) => {
    const rows = await credentialsOf(tx, selection.keys, selection.type);
    const changing = rows.filter((row) => row.status !== STATUS.revoked && row.status !== STATUS[status]);
    await changeByIds(
      tx,
      changing.map((row) => row.id),
      change,
    );
    const offers = action === "reinstate" ? [] : await withdrawOffers(tx, selection.keys, selection.type);
    const grants = action === "reinstate" ? [] : await grantsOf(tx, selection.keys, selection.type);
    const moved = await noteStops(tx, selection, [...rows, ...offers, ...grants], change);
    // A stop ends with the record's next credential, and a stolen phone must not be served again then.
    if (action === "revoke") await deleteGrants(tx, selection.keys, selection.type);
    if (action === "revoke") await logRevocations(tx, rows, change);

    const changed = groupBy(changing, (row) => row.record_key);
    const withdrawn = groupBy(offers, (offer) => offer.record_key);
    const records = (await describe(tx, selection, time)).map((record): RecordStatus => {
      const result = { ...record, changed: changed.get(record.key)?.length ?? 0 };
      const offerCount = withdrawn.get(record.key)?.length;
      if (offerCount !== undefined) return { ...result, offers_withdrawn: offerCount, error: undefined };
      if (moved.has(record.key)) return { ...result, error: undefined };
      if (record.status !== "revoked" || action === "revoke" || record.stopped === "suspended") return result;
      const message = "its credentials are revoked, and revocation is final; issue a new one";
      return { ...result, error: { code: "already_revoked", message } };
    });
    // A key that the store does not know stays out of the trail: it may be anything that was typed by mistake.
    const events = records
      .filter(({ error }) => error === undefined)
      .map(({ key, changed: credentials, offers_withdrawn }) => ({
        action,
        key,
        reason,
        details: { type: selection.type, credentials, offers_withdrawn },
      }));
    await recordAudit(tx, actor, events);
    return records;
  });
}

/** A record whose newest credential was already revoked still gets the revocation, and its reason, in its log. */
async function logRevocations(
  tx: Transaction,
  rows: readonly CredentialRow[],
  change: Change,
): Promise<void> {
  for (const history of groupBy(rows, (row) => JSON.stringify([row.record_key, row.type])).values()) {
    const newest = history.at(-1);
    if (newest?.status === STATUS.revoked && newest.cause !== "manual")
      await relabelRevocation(tx, newest.id, change);
  }
}

/** For one record, where what `RecordStatus.error` would hold is thrown. */
export async function actOnRecord(
  authority: Authority,
  verb: Action | "show",
  key: string,
  { type, reason }: { readonly type?: string; readonly reason?: string },
): Promise<RecordStatus> {
  if (typeof key !== "string") throw new ClaimsmithError("invalid_argument", "A record key is text.");
  const { store } = await authority.ledger();
  const records = { keys: [key], type: type === undefined ? undefined : authority.model.credential(type).id };
  const time = secondsOf(authority.now());
  const record = only(
    await (verb === "show"
      ? showStatus(store, records, time)
      : changeStatus(store, records, verb, { time, actor: authority.actor, reason })),
  );
  if (record.error === undefined) return record;
  throw new ClaimsmithError(record.error.code, `Nothing was done: ${record.error.message}.`);
}
