import type { Keyring } from "../../crypto/keyring.ts";
import type { Jwk } from "../../crypto/keys.ts";
import { Secret } from "../../crypto/secret.ts";
import { groupBy } from "../../group-by.ts";
import { recordAudit } from "../../store/audit.ts";
import { changeByIds, type HistoryRow } from "../../store/credentials.ts";
import { insertCredentials } from "../../store/insert-credentials.ts";
import { allKeys } from "../../store/keys.ts";
import { writeSetting } from "../../store/settings.ts";
import { noteSignedClaims } from "../../store/signed-claims.ts";
import { sampleLedger } from "../../store/statistics.ts";
import { openEmptyStore, openStore, openStoreIfThere, type Store } from "../../store/store.ts";
import { type CredentialRow, STATUS, type Transaction } from "../../store/tables.ts";
import type { Model } from "../../vocab/model.ts";
import type { Actor } from "../audit/actor.ts";
import type { Job } from "../bulk/drafts.ts";
import { publicUrl } from "../identity.ts";
import type { Draft, IssuingPlan } from "../plan.ts";
import type { Policy } from "../project.ts";
import { checkOwner, type StoreLocation } from "../store-admin.ts";
import { checkRecovered } from "../upkeep/backup-mark.ts";
import { zip } from "../zip.ts";
import { ClaimNames, pathDigest, registryName } from "./claim-names.ts";
import { checkListsOpen, EntrySupply, type StatusEntry } from "./entries.ts";
import { firstForms } from "./form.ts";
import { checkStillActive, enrolKey, previewSecret, storeKeyOf } from "./signing-keys.ts";

export interface LedgerOptions extends StoreLocation {
  readonly issuer: string;
  readonly keyring: Keyring;
  readonly model: Model;
  readonly policy?: Policy;
  readonly url?: string;
  readonly time: number;
  readonly actor?: Actor;
  /** Records neither issuer nor key: a recorded key is published, and one that was only tried must not be. */
  readonly dryRun?: boolean;
}

/** A credential on its way into the ledger. */
export interface NewCredential extends CredentialRow {
  /** The claims that have a value in its batch. The ledger notes them for the type as a whole. */
  readonly claimPaths: readonly string[];
  /** Encrypted into `checksums` as its batch is recorded. */
  readonly plainChecksums: string;
}

/** The status that a signed credential starts with. One that is dropped is neither recorded nor given out. */
export type Verdict = "valid" | "suspended" | "revoked" | "dropped";

/** A caller's last word on each credential, under the write lock, since the store may have changed during signing. */
export type Admission = (tx: Transaction, rows: readonly NewCredential[]) => Promise<readonly Verdict[]>;

/** The holder's key has a part of its own, since a key that a wallet brought is not in the registry. */
export function fingerprintOf(
  secret: Secret,
  type: string,
  { key, subject, holderKey, claims, signedClaims }: Draft,
): string {
  const ofClaims = secret.digest([type, key ?? null, subject ?? null, signedClaims ?? claims]);
  return holderKey === undefined ? ofClaims : `${ofClaims}.${secret.digest([key ?? null, { ...holderKey }])}`;
}

/** A row that names no holder's key is served by a credential with any. */
export function fingerprintFits(recorded: string, ofRow: string): boolean {
  return recorded === ofRow || recorded.startsWith(`${ofRow}.`);
}

export function hasHolderKey(fingerprint: string): boolean {
  return fingerprint.includes(".");
}

type LedgerParts = Pick<Ledger, "store" | "secret" | "url" | "policy" | "firstForms"> & {
  readonly publicKey: Jwk;
};

/** An issuer's record of what it has signed. */
export class Ledger {
  readonly store: Store;
  readonly secret: Secret;
  /** Where its status lists and offers are served, with no closing slash. */
  readonly url: string;
  readonly policy: Policy;
  /** By type: the form of the credentials whose row names none. */
  readonly firstForms: ReadonlyMap<string, string>;
  readonly entries: EntrySupply;
  /** For the user, once. */
  readonly notices: string[] = [];
  readonly #publicKey: Jwk;
  #isSampled = false;

  constructor({ store, secret, url, policy, firstForms, publicKey }: LedgerParts) {
    this.policy = policy;
    this.firstForms = firstForms;
    this.store = store;
    this.secret = secret;
    this.url = url;
    this.entries = new EntrySupply(store, url);
    this.#publicKey = publicKey;
  }

  /** Call it before looking many records up, and as a new ledger fills. */
  async prepareLookups(): Promise<void> {
    this.#isSampled ||= await this.store.read(sampleLedger);
  }

  /** The rows hold no claims, which the garbage collector would copy while they wait to be recorded. */
  rowsFor(
    drafts: readonly Draft[],
    entries: readonly StatusEntry[],
    { plan, time }: Pick<Job, "plan" | "time">,
    run?: number,
  ): NewCredential[] {
    const type = plan.type.id;
    const names = new ClaimNames();
    for (const { claims } of drafts) names.add(claims);
    const claimPaths = names.paths();
    return zip(drafts, entries).map(([draft, entry]) => ({
      id: entry.credentialId,
      list_id: entry.listId,
      entry: entry.index,
      record_key: draft.key ?? null,
      type,
      issued_at: time.issuedAt,
      expires_at: time.expiresAt ?? null,
      kid: this.#publicKey.kid ?? "",
      format: plan.form.format,
      form: plan.formDigest,
      fingerprint: fingerprintOf(this.secret, type, draft),
      checksums: null,
      plainChecksums: plan.checksums.of(draft.claims),
      status: STATUS.valid,
      suspended: 0,
      cause: null,
      run_id: run ?? null,
      source_row: run === undefined ? null : (draft.row ?? null),
      claimPaths,
    }));
  }

  /** The claims in which a draft differs from a recorded credential of the same form, where that is known. */
  changedClaims({ checksums, form }: HistoryRow, plan: IssuingPlan, { claims }: Draft): string[] {
    if (checksums === null || form !== plan.formDigest) return [];
    return plan.checksums.changedSince(this.secret.reveal(checksums), claims);
  }

  async record(
    tx: Transaction,
    signed: readonly NewCredential[],
    verdicts: readonly Verdict[] = [],
  ): Promise<void> {
    const rows = signed.filter((_, index) => verdicts[index] !== "dropped");
    await checkStillActive(tx, this.#publicKey);
    const checksums = this.secret.concealAll(rows.map((row) => row.plainChecksums));
    for (const [index, row] of rows.entries()) row.checksums = checksums[index] ?? null;
    await checkListsOpen(tx, rows);
    await insertCredentials(tx, rows);
    for (const [status, cause] of [
      ["suspended", "carried_over"],
      ["revoked", "manual"],
    ] as const) {
      const ids = signed.filter((_, index) => verdicts[index] === status).map(({ id }) => id);
      await changeByIds(tx, ids, {
        status,
        cause,
        time: signed[0]?.issued_at ?? 0,
        run: signed[0]?.run_id ?? undefined,
      });
    }
    for (const [type, ofType] of groupBy(rows, (row) => registryName(row))) {
      const paths = new Set([...new Set(ofType.map((row) => row.claimPaths))].flat());
      const digests = [...paths].map((path) => pathDigest(this.secret, path));
      await noteSignedClaims(tx, type, digests);
    }
  }
}

const NEW_STORE =
  "If you have issued before, use the store of that time: only it can revoke those credentials.";
const UNRELATED_KEY =
  'This key is new to the store and did not come through "keys rotate", so "sync" will take all claims signed with other keys as changed.';

/** Opens the store for issuing, creating it at first use. */
export async function openLedger(options: LedgerOptions): Promise<Ledger> {
  const { issuer, time, dryRun } = options;
  const url = publicUrl(issuer, options.url);
  const key = storeKeyOf(options.keyring);
  const { address, cwd, policy = {} } = options;
  const store = dryRun
    ? ((await openStoreIfThere(address, cwd)) ?? (await openEmptyStore()))
    : await openStore(address, { create: true, cwd });
  try {
    return await store.write(async (tx) => {
      await checkOwner(tx, issuer);
      if (!dryRun) await writeSetting(tx, "issuer", issuer);
      const known = await allKeys(tx);
      const isUnrelated = known.length > 0 && known.every((row) => row.kid !== key.publicKey.kid);
      // A key from a rotation since the backup must come in by that rotation, or it would get a new secret.
      if (isUnrelated) await checkRecovered(tx);
      const secret = new Secret(await (dryRun ? previewSecret(tx, key) : enrolKey(tx, key, time)));
      const { kid } = key.publicKey;
      if (!dryRun && known.every((row) => row.kid !== kid))
        await recordAudit(tx, options.actor ?? "library", { action: "keys.add", details: { kid } });
      const forms = await firstForms(tx, options.model, { dryRun });
      const ledger = new Ledger({ store, secret, url, policy, firstForms: forms, publicKey: key.publicKey });
      if (store.isNew)
        ledger.notices.push(
          `${dryRun ? "There is no store yet, and a real run would make a new one" : `Made a new store at ${store.name}`}. ${NEW_STORE}`,
        );
      if (isUnrelated) ledger.notices.push(UNRELATED_KEY);
      return ledger;
    });
  } catch (error) {
    await store.close();
    throw error;
  }
}
