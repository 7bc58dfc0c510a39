import type { Keyring } from "../crypto/keyring.ts";
import type { Jwk } from "../crypto/keys.ts";
import { ClaimsmithError } from "../errors.ts";
import { recordAudit, withAudit } from "../store/audit.ts";
import { changeWhere, liveOfOtherTypes } from "../store/credentials.ts";
import { allKeys } from "../store/keys.ts";
import { allRuns } from "../store/runs.ts";
import { readSetting } from "../store/settings.ts";
import { openStore, type Store } from "../store/store.ts";
import type { Database } from "../store/tables.ts";
import { didYouMean } from "../suggest.ts";
import type { Model } from "../vocab/model.ts";
import type { Actor } from "./audit/actor.ts";
import type { AuditPage, AuditQuery } from "./audit/list.ts";
import type { Identity } from "./identity.ts";
import { keysToPublish, publishedKeys, rotateKey, storeKeyOf, withdrawKey } from "./ledger/signing-keys.ts";
import { type FolderOptions, type Publication, publishToFolder } from "./status/publish.ts";
import {
  type Action,
  changeStatus,
  type RecordSelection,
  type RecordStatus,
  showStatus,
} from "./status/record-status.ts";
import { isoTime, secondsOf } from "./time.ts";
import type { StoreCopy } from "./upkeep/copy.ts";
import type { ForgetOptions, Forgotten } from "./upkeep/forget.ts";
import type { Pruned, PruneOptions } from "./upkeep/prune.ts";
import type { Recovery, RecoveryRequest } from "./upkeep/recover.ts";

export interface StoreLocation {
  /** A SQLite file or a `postgres://` URL. */
  readonly address: string;
  /** What a relative path starts from. */
  readonly cwd?: string;
}

/**
 * A signing key that the store knows. A retired key signs no more, and is still published.
 *
 * @example
 * const active = (await issuer.keys()).filter(({ state }: KeyStatus) => state === "active");
 */
export interface KeyStatus {
  readonly kid: string;
  readonly state: "active" | "retired" | "withdrawn";
  readonly first_used: string;
}

/**
 * One `issue` or `sync` over a registry. Its `id` is what a sync's `redo` takes.
 *
 * @example
 * const last: RunStatus | undefined = (await issuer.runs()).at(-1);
 */
export interface RunStatus {
  readonly id: number;
  readonly command: "issue" | "sync";
  readonly type: string;
  readonly started_at: string;
  readonly finished: boolean;
  /** How many credentials it signed. */
  readonly issued: number;
  readonly output: string | null;
}

/** Record keys and status lists belong to one issuer, so a store serves only the first that used it. */
export async function checkOwner(db: Database, issuer: string): Promise<void> {
  const owner = await readSetting(db, "issuer");
  if (owner === undefined || owner === issuer) return;
  throw new ClaimsmithError(
    "wrong_store",
    `This store belongs to ${owner}. Give ${issuer} a store of its own.`,
  );
}

export const typeIdsOf = (model: Model): string[] =>
  [...model.contents.credentials.values()].map(({ id }) => id);

/** What an issuer does to its store apart from issuing. None of it records the caller's key as one that signs. */
export class StoreAdmin {
  /** Whom the audit trail names for what is done through it. */
  readonly actor: Actor;
  readonly #store: Store;

  static async open(
    { address, cwd }: StoreLocation,
    issuer: string | undefined,
    { create = false, actor }: { readonly create?: boolean; readonly actor?: Actor } = {},
  ): Promise<StoreAdmin> {
    const store = await openStore(address, { create, cwd });
    try {
      if (issuer !== undefined) await store.read((db) => checkOwner(db, issuer));
      return new StoreAdmin(store, actor);
    } catch (error) {
      await store.close();
      throw error;
    }
  }

  constructor(store: Store, actor: Actor = "library") {
    this.actor = actor;
    this.#store = store;
  }

  get name(): string {
    return this.#store.name;
  }

  /** Shows the credentials of the records, or changes them all in one transaction. */
  status(
    verb: Action | "show",
    records: RecordSelection,
    now: Date,
    reason?: string,
  ): Promise<RecordStatus[]> {
    return verb === "show"
      ? showStatus(this.#store, records, secondsOf(now))
      : changeStatus(this.#store, records, verb, { time: secondsOf(now), actor: this.actor, reason });
  }

  async audit(query?: AuditQuery): Promise<AuditPage> {
    return (await import("./audit/list.ts")).listAudit(this.#store, query);
  }

  publish(identity: Identity, options: FolderOptions): Promise<Publication> {
    return publishToFolder(this.#store, identity, options);
  }

  async backUp(file: StoreLocation, now: Date): Promise<StoreCopy> {
    return (await import("./upkeep/copy.ts")).backUp(this.#store, file, now, this.actor);
  }

  async copyTo(target: StoreLocation): Promise<StoreCopy> {
    return (await import("./upkeep/copy.ts")).copyTo(this.#store, target, this.actor);
  }

  async recover(request: RecoveryRequest): Promise<Recovery> {
    return (await import("./upkeep/recover.ts")).recover(this.#store, request, this.actor);
  }

  async revokeUnknown(): Promise<number> {
    return (await import("./upkeep/recover.ts")).revokeUnknown(this.#store, this.actor);
  }

  async forget(keys: readonly string[], now: Date, options: ForgetOptions): Promise<Forgotten[]> {
    return (await import("./upkeep/forget.ts")).forget(
      this.#store,
      keys,
      secondsOf(now),
      options,
      this.actor,
    );
  }

  async prune(now: Date, options: PruneOptions): Promise<Pruned> {
    return (await import("./upkeep/prune.ts")).prune(this.#store, now, options, this.actor);
  }

  async runs(): Promise<RunStatus[]> {
    return (await this.#store.read(allRuns)).map(
      ({ id, is_sync, type, started_at, finished_at, issued, output }) => ({
        id,
        command: is_sync === 1 ? "sync" : "issue",
        type,
        started_at: isoTime(started_at),
        finished: finished_at !== null,
        issued,
        output,
      }),
    );
  }

  /** Revokes every live credential of a type that the model no longer has, and counts them. */
  async retireType(model: Model, type: string, now: Date, reason?: string): Promise<number> {
    const time = secondsOf(now);
    return this.#store.write(async (tx) => {
      const retired = (await liveOfOtherTypes(tx, typeIdsOf(model), time)).map((other) => other.type);
      if (!retired.includes(type)) {
        const cause = typeIdsOf(model).includes(type)
          ? "The model still has"
          : "The store has no live credential of";
        throw new ClaimsmithError(
          "invalid_argument",
          `${cause} the type ${type}, so nothing was revoked.${didYouMean(type, retired)}`,
        );
      }
      const change = { status: "revoked", cause: "type_retired", time, reason } as const;
      return withAudit(
        tx,
        this.actor,
        () => changeWhere(tx, (where) => where("type", "=", type), change),
        (revoked) => ({ action: "retire", reason, details: { type, revoked } }),
      );
    });
  }

  /** Every key of the store, with its state. */
  async keyStates(): Promise<{ state: KeyStatus["state"]; key: Jwk }[]> {
    return (await this.#store.read(allKeys)).map(({ state, public_jwk }) => ({
      state,
      key: JSON.parse(public_jwk),
    }));
  }

  async keys(): Promise<KeyStatus[]> {
    const rows = await this.#store.read(allKeys);
    return rows.map(({ kid, state, created_at }) => ({
      kid,
      state,
      first_used: new Date(created_at * 1000).toISOString(),
    }));
  }

  publishedKeys(): Promise<Jwk[]> {
    return this.#store.read(publishedKeys);
  }

  /** A key that the store does not know must not be rotated from, since that would publish it. */
  async canRotateFrom(keyring: Keyring): Promise<boolean> {
    const { publicKey } = storeKeyOf(keyring);
    return this.#store.read(
      async (db) => (await allKeys(db)).length === 0 || (await keysToPublish(db, publicKey)) !== undefined,
    );
  }

  rotateKey(current: Keyring | undefined, next: Keyring, now: Date): Promise<void> {
    return this.#store.write(async (tx) => {
      await rotateKey(tx, current && storeKeyOf(current), storeKeyOf(next), secondsOf(now));
      const details = { kid: next.signer.publicKey?.kid, from: current?.signer.publicKey?.kid };
      await recordAudit(tx, this.actor, { action: "keys.rotate", details });
    });
  }

  /** Gives the number of credentials revoked. */
  withdrawKey(kid: string, now: Date, reason?: string): Promise<number> {
    return this.#store.write((tx) =>
      withAudit(
        tx,
        this.actor,
        () => withdrawKey(tx, kid, secondsOf(now), reason),
        (revoked) => ({ action: "keys.withdraw", reason, details: { kid, revoked } }),
      ),
    );
  }

  close(): Promise<void> {
    return this.#store.close();
  }
}
