/** The issuer as the library's users see it. Heavy parts load when they are first used. */

import type { Jwk } from "../crypto/keys.ts";
import type { SigningKey } from "../crypto/signing-key.ts";
import { allowOptions } from "../options.ts";
import type { Source } from "../registry/open-source.ts";
import type { Model } from "../vocab/model.ts";
import type { TypedCredential } from "../vocab/typed-credential.ts";
import { type Actor, libraryActor } from "./audit/actor.ts";
import type { AuditPage, AuditQuery } from "./audit/list.ts";
import { Authority, type AuthorityOptions } from "./authority.ts";
import type { IssueAllOptions, IssueReport } from "./bulk/options.ts";
import { PROJECT_KEYS, type Project } from "./project.ts";
import type { Replacement, ReplaceOptions } from "./replace-card.ts";
import type { Publication, PublishOptions } from "./status/publish.ts";
import type { Action, RecordStatus } from "./status/record-status.ts";
import type { KeyStatus, RunStatus, StoreAdmin } from "./store-admin.ts";
import type { IssueOptions } from "./subject.ts";
import type { SyncOptions, SyncReport } from "./sync/options.ts";
import { secondsOf } from "./time.ts";
import type { StoreCopy } from "./upkeep/copy.ts";
import type { ForgetOptions, Forgotten } from "./upkeep/forget.ts";
import type { Pruned, PruneOptions } from "./upkeep/prune.ts";
import type { Recovery } from "./upkeep/recover.ts";

/**
 * Who issues, and into which store.
 *
 * @example
 * const options: IssuerOptions = { id: "https://registry.example.gov", key: await createKey(), store: "claimsmith.db" };
 */
export interface IssuerOptions extends Project {
  /** Default: the starter model. */
  readonly model?: Model;
  /** The issuer's URL or DID, which becomes `iss`. */
  readonly id: string;
  /** A private JWK, a PKCS#11 URI, `env:NAME`, an encrypted key, or a signer for a key held elsewhere. */
  readonly key: SigningKey;
  /** A certificate chain for the key in PEM, leaf first. It becomes `x5c`. */
  readonly certificate?: string;
  /** A SQLite file or a `postgres://` URL. With it, credentials carry a status and can be revoked. */
  readonly store?: string;
  /** Status lists are served at `<url>/status/<n>`. Default: the issuer's origin. */
  readonly url?: string;
  /** Needed with a store and a signer or a PKCS#11 URI: 32 or more secret characters, in place of the private key. */
  readonly secret?: string;
  /** For what `issue` warns of. A bulk run has its warnings in its report. Default: `process.emitWarning`. */
  readonly onWarning?: (message: string) => void;
  readonly now?: Date | (() => Date);
  /** The person or program that acts. The audit trail names it as `library:<actor>`. */
  readonly actor?: string;
}

/**
 * Which credentials of a record are meant, and why they change.
 *
 * @example
 * await issuer.suspend("00731", { type: "EnrollmentCredential", reason: "under review" });
 */
export interface StatusOptions {
  /** Default: every type. */
  readonly type?: string;
  /** Kept in the store in clear, so keep personal data out of it. */
  readonly reason?: string;
}

/**
 * Issues credentials and looks after them. All but `issue` and `issueAll` need a store.
 *
 * @example
 * const report = await issuer.sync("EnrollmentCredential", "registry.csv", { mapping: "mapping.yaml", out: "new.jsonl" });
 * await issuer.revoke("00731", { reason: "left the programme" });
 * await issuer.publish("public");
 */
export interface Issuer {
  /**
   * Returns an SD-JWT VC with all its disclosures, or a QR code's text. Throws `invalid_record`, with `problems`, for a bad subject.
   * The type parameter is optional, and comes from `claimsmith model types`.
   */
  issue<C extends TypedCredential = TypedCredential>(
    type: C["name"],
    subject: C["subject"],
    options?: IssueOptions,
  ): Promise<string>;
  /** Issues a credential for each good row of a registry. */
  issueAll(type: string, source: Source, options: IssueAllOptions): Promise<IssueReport>;
  /** Issues, reissues and revokes until the live credentials of a type match the registry. */
  sync(type: string, source: Source, options: SyncOptions): Promise<SyncReport>;
  /** Revokes a record's credentials, for good. Like the next three, it throws `unknown_key` for a record with none. */
  revoke(key: string, options?: StatusOptions): Promise<RecordStatus>;
  suspend(key: string, options?: StatusOptions): Promise<RecordStatus>;
  reinstate(key: string, options?: StatusOptions): Promise<RecordStatus>;
  statusOf(key: string, options?: Pick<StatusOptions, "type">): Promise<RecordStatus>;
  /** Revokes a lost card and issues another from the registry. The record is not stopped, and its wallet is left alone. */
  replaceCard(key: string, options?: ReplaceOptions): Promise<Replacement>;
  /** Writes the status lists and public keys to a folder, for a static web host. It never undoes a revocation there. */
  publish(folder: string, options?: PublishOptions): Promise<Publication>;
  /** Signs with `key` from now on. Save it first: the old key no longer opens the store. Gives the keys to publish. */
  rotateKey(key: SigningKey, options?: Pick<IssuerOptions, "secret" | "certificate">): Promise<Jwk[]>;
  /** Stops publishing a compromised key, and revokes all that it signed. Gives the number revoked. */
  withdrawKey(kid: string, options?: Pick<StatusOptions, "reason">): Promise<number>;
  keys(): Promise<KeyStatus[]>;
  /** Each `issueAll` and `sync` so far, oldest first. */
  runs(): Promise<RunStatus[]>;
  /** One page of the audit trail: who did what, and when. */
  audit(query?: AuditQuery): Promise<AuditPage>;
  /** Saves the store to a new SQLite file, while it is in use. The backup signs nothing until it is recovered. */
  backup(file: string): Promise<StoreCopy>;
  /** Copies the store to a new SQLite file or an empty PostgreSQL database, to be used from then on. */
  copyStore(address: string): Promise<StoreCopy>;
  /** Brings a restored or new store up to the lists in a published folder. `null` says that there are none. */
  recover(folder: string | null): Promise<Recovery>;
  /** After `recover`: revokes whatever the lost store issued and this one does not know. */
  revokeUnknown(): Promise<void>;
  /** Erases record keys and reasons from the store. Statuses stay as they are. */
  forget(keys: readonly string[], options?: ForgetOptions): Promise<Forgotten[]>;
  /** Drops expired credentials from the store, and keeps their statuses. */
  prune(options?: PruneOptions): Promise<Pruned>;
  /** The same issuer, with another name in the audit trail: for a program that acts for several people. */
  as(actor: string): Issuer;
  /** Closes the store, if there is one. */
  close(): Promise<void>;
}

/**
 * Makes an issuer. It compiles each credential type once, so make one and keep it.
 *
 * @example
 * const issuer = await createIssuer({ id: "https://registry.example.gov", key: await createKey() });
 * const credential = await issuer.issue("IdentityCredential", { given_name: "Amina", date_of_birth: "1988-03-15" });
 */
export async function createIssuer(options: IssuerOptions): Promise<Issuer> {
  allowOptions(options, [
    "model",
    "id",
    "key",
    "certificate",
    "store",
    "url",
    "secret",
    "now",
    "onWarning",
    "actor",
    ...PROJECT_KEYS,
  ]);
  const setup = { ...options, store: options.store === undefined ? undefined : { address: options.store } };
  const authority = await Authority.create(setup);
  const { onWarning = (message) => process.emitWarning(message, "ClaimsmithWarning") } = options;
  if (setup.store !== undefined) await authority.ledger();
  return issuerFor({ setup, authority, onWarning }, authority.actor);
}

/** What an issuer has in common with itself under other actors. */
interface Shared {
  readonly setup: AuthorityOptions;
  readonly onWarning: (message: string) => void;
  /** A rotation replaces it. */
  authority: Authority;
}

function issuerFor(shared: Shared, actor: Actor): Issuer {
  const authority = (): Authority => shared.authority.as(actor);
  async function admin(): Promise<StoreAdmin> {
    const { StoreAdmin } = await import("./store-admin.ts");
    return new StoreAdmin((await authority().ledger()).store, actor);
  }
  const onRecord =
    (verb: Action | "show") =>
    async (key: string, options: StatusOptions = {}): Promise<RecordStatus> => {
      allowOptions(options, verb === "show" ? ["type"] : ["type", "reason"]);
      const { actOnRecord } = await import("./status/record-status.ts");
      return actOnRecord(authority(), verb, key, options);
    };

  return {
    async issue(type, subject, options) {
      const { credential, warnings } = await authority().issue(type, subject, options);
      for (const warning of warnings) shared.onWarning(warning);
      return credential;
    },
    issueAll: async (type, source, options) =>
      (await import("./bulk/issue-all.ts")).issueAll(authority(), type, source, options),
    sync: async (type, source, options) =>
      (await import("./sync/sync.ts")).sync(authority(), type, source, options),
    replaceCard: async (key, options) =>
      (await import("./replace-card.ts")).replaceCard(authority(), key, options),
    revoke: onRecord("revoke"),
    suspend: onRecord("suspend"),
    reinstate: onRecord("reinstate"),
    statusOf: onRecord("show"),
    async publish(folder, options = {}) {
      allowOptions(options, ["validFor", "ttl"]);
      return (await admin()).publish(authority().identity, { ...options, folder, now: authority().now() });
    },
    async rotateKey(key, options = {}) {
      allowOptions(options, ["secret", "certificate"]);
      const old = authority();
      const next = await Authority.create({
        ...shared.setup,
        model: old.model,
        certificate: undefined,
        ...options,
        key,
      });
      await (await admin()).rotateKey(old.keyring, next.keyring, old.now());
      shared.authority = next;
      await old.close();
      return (await admin()).publishedKeys();
    },
    withdrawKey: async (kid, { reason } = {}) => (await admin()).withdrawKey(kid, authority().now(), reason),
    keys: async () => (await admin()).keys(),
    runs: async () => (await admin()).runs(),
    audit: (query) => authority().audit(query),
    backup: async (file) => (await admin()).backUp({ address: file }, authority().now()),
    copyStore: async (address) => (await admin()).copyTo({ address }),
    async recover(folder) {
      const { identity, keyring, now } = authority();
      return (await admin()).recover({ issuer: identity.id, keyring, folder, time: secondsOf(now()) });
    },
    async revokeUnknown() {
      await (await admin()).revokeUnknown();
    },
    async forget(keys, options = {}) {
      allowOptions(options, ["revoke"]);
      return (await admin()).forget(keys, authority().now(), options);
    },
    async prune(options = {}) {
      allowOptions(options, ["keepFor", "revokeForgotten"]);
      return (await admin()).prune(authority().now(), options);
    },
    as: (name) => issuerFor(shared, libraryActor(name)),
    close: () => authority().close(),
  };
}
