import type { Generated, Kysely } from "kysely";
import type { AuditTables } from "./audit.ts";
import type { OutboxRow } from "./migrate-outbox.ts";
import type { TokenTables } from "./tokens.ts";

/** The values of a Token Status List entry. */
export const STATUS = { valid: 0, revoked: 1, suspended: 2 } as const;

/**
 * Why a status changed.
 *
 * @example
 * const wasByHand = (cause: Cause) => cause === "manual";
 */
export type Cause =
  | "manual"
  | "changed"
  | "changed_form"
  | "requested"
  | "lost"
  | "duplicate"
  | "expiring"
  | "gone"
  | "type_retired"
  | "key_withdrawn"
  | "undelivered"
  | "carried_over"
  | "recovered"
  | "shared_entry"
  | "forgotten";

/** Times are seconds since 1970. No table holds a claim value or a token in clear. */
export interface Tables extends AuditTables, TokenTables {
  claimsmith_batches: TaskRow;
  claimsmith_settings: { name: string; value: string };
  claimsmith_keys: KeyRow;
  claimsmith_lists: ListRow;
  /** Statuses of entries that have no row among the credentials, packed as in a published list. */
  claimsmith_kept_statuses: { list_id: number; statuses: string };
  /** Each state in which the store was published. `state` is null for one that a recovery took over. */
  claimsmith_revisions: { id: string; state: string | null };
  claimsmith_runs: RunRow;
  claimsmith_credentials: CredentialRow;
  claimsmith_changes: ChangeRow & { id: Generated<number> };
  claimsmith_signed_claims: { type: string; path_digest: string };
  claimsmith_records: RecordRow;
  claimsmith_refusals: { registry: string; digest: string };
  claimsmith_offers: OfferRow;
  claimsmith_outbox: OutboxRow;
  claimsmith_spent_nonces: { nonce: string; expires_at: number };
  claimsmith_requests: RequestRow;
  claimsmith_sessions: SessionRow;
  claimsmith_grants: GrantRow;
}

export type Database = Kysely<Tables>;

declare const holdsWriteLock: unique symbol;

/** Only `Store.write` makes one, so a function that takes it can't run outside the write lock. */
export type Transaction = Database & { readonly [holdsWriteLock]: true };

export interface KeyRow {
  kid: string;
  public_jwk: string;
  state: "active" | "retired" | "withdrawn";
  /** The store's secret, encrypted under this key's private half. */
  sealed_secret: string;
  created_at: number;
}

export interface ListRow {
  id: number;
  uri: string;
  size: number;
  /** Fixes the order in which entries are given out. */
  seed: string;
  /** The id of the credential that gets the list's first entry. */
  first_id: number;
  used: number;
  /** 1 after a recovery: it is still published, and gives out no more entries. */
  closed: number;
  /** Set for a list that a recovery took over, whose own seed is lost. */
  mark: string | null;
}

/** One `issue` or `sync` over a registry. */
export interface RunRow {
  id: number;
  type: string;
  started_at: number;
  /** The output file, if there is one. */
  output: string | null;
  /** A keyed digest of what the run reads, which a resumed run must match. */
  inputs: string;
  /** Credentials up to this row of the source are known to have been written out. */
  delivered_row: number;
  finished_at: number | null;
  /** 1 for a sync, 0 for an issue. */
  is_sync: number;
  /** For one part of a distributed run: the run that the user started. */
  parent_id: number | null;
}

export interface CredentialRow {
  /** Counts up as status entries are given out. */
  id: number;
  list_id: number;
  entry: number;
  record_key: string | null;
  type: string;
  issued_at: number;
  expires_at: number | null;
  kid: string;
  format: string;
  /** A digest of how its claims were signed. Null for one that a version 5 store recorded. */
  form: string | null;
  fingerprint: string;
  /** Encrypted: two bytes for each claim, which tell a sync which claims have changed. */
  checksums: string | null;
  status: number;
  /** 1 from suspension to reinstatement. It outlasts revocation, so that a resumed run can carry it over. */
  suspended: number;
  /** Of the last change of status. */
  cause: Cause | null;
  run_id: number | null;
  source_row: number | null;
}

/** What is known of a record apart from its credentials. Only a record with a stop or a scope has a row. */
export interface RecordRow {
  record_key: string;
  /** Or `*`, for a stop that named no type. */
  type: string;
  /** The status that it was given by hand, or null. */
  stop: number | null;
  scope: string | null;
}

export interface ChangeRow {
  credential_id: number;
  changed_at: number;
  status: number;
  cause: Cause;
  reason: string | null;
  /** The bulk run that made it. */
  run_id?: number | null;
}

/** A credential that waits for a wallet. The digests are keyed. */
export interface OfferRow {
  code_digest: string;
  pin_digest: string | null;
  wrong_pins: number;
  /** Set once the code has been exchanged for an access token. */
  token_digest: string | null;
  record_key: string | null;
  type: string;
  /** The newest change of status when the offer was made, or 0. */
  last_change: number;
  sealed_claims: string;
  /** Set where a sync made it. */
  run_id?: number | null;
  source_row?: number | null;
  /** Of the code, and then of the access token. */
  expires_at: number;
}

/** A step of a sign-in, or a response that a wallet may ask for again. It lasts some minutes. */
export interface SessionRow {
  digest: string;
  sealed: string;
  expires_at: number;
}

/** An access or refresh token's right to one record's credential of one type. The digest is keyed. */
export interface GrantRow {
  token_digest: string;
  type: string;
  record_key: string;
  /** The newest change of status when the person signed in or the offer was made, or 0. */
  last_change: number;
  /** Only for a refresh token: tells which of the store's secrets made the digest. */
  refresh_mark: string | null;
  expires_at: number;
}

/** A request for a presentation. The digests are keyed. */
export interface RequestRow {
  /** Of the id that reads the result. */
  id_digest: string;
  /** Of the handle that the wallet is given. */
  handle_digest: string;
  state: "pending" | "verified" | "rejected" | "expired";
  /** The request while it is pending, then its result, and nothing once it has expired. */
  sealed: string | null;
  /** Of the request, and then of its result. */
  expires_at: number;
}

/** A task on its way to a worker, and then its answer on the way back. */
export interface TaskRow {
  id: string;
  /** A random id of the process that waits for the answer. */
  coordinator: string | null;
  /** 0 before the run has begun. */
  run_id: number;
  /** The credential type, where the worker itself will write to the ledger. */
  type: string | null;
  /** What a worker must have to take the task. */
  kid: string;
  model_digest: string;
  /** Encrypted under the keyring's secret. */
  sealed: string;
  state: "waiting" | "answered" | "refused";
  /** Why a worker refused it. */
  refusal: string | null;
  /** A random id of the attempt under way. An attempt that loses it may write no more. */
  holder: string | null;
  /** Counted up by the holder, to show that it is alive. */
  heartbeats: number;
  /** When its coordinator was last known to be alive, by the database's clock. */
  touched_at: number;
}
