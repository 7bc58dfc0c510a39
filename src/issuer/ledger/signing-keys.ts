/** The store's record of signing keys. Private keys stay outside it. */

import { isInModule, type Keyring } from "../../crypto/keyring.ts";
import { isSameKey, type Jwk } from "../../crypto/keys.ts";
import { randomText } from "../../crypto/random.ts";
import type { Secret } from "../../crypto/secret.ts";
import { ClaimsmithError } from "../../errors.ts";
import { changeWhere } from "../../store/credentials.ts";
import { allKeys, insertKey, updateKey } from "../../store/keys.ts";
import type { Database, KeyRow, Transaction } from "../../store/tables.ts";
import { didYouMean } from "../../suggest.ts";

/** What the store needs of a keyring. */
export interface StoreKey {
  /** With its `kid`. */
  readonly publicKey: Jwk;
  readonly secret: Secret;
  readonly isInModule: boolean;
}

export function storeKeyOf(keyring: Keyring): StoreKey {
  const { signer, secret } = keyring;
  if (signer.publicKey !== undefined && secret !== undefined)
    return { publicKey: signer.publicKey, secret, isInModule: isInModule(keyring) };
  throw new ClaimsmithError(
    "invalid_argument",
    isInModule(keyring)
      ? 'With a key in a module, a store needs its "secret" too. Pass --secret, or set "secret:", as env:NAME or a file. If the store has none yet, "claimsmith keys secret" makes one.'
      : 'With a store, a signer needs its "publicKey", and the issuer a "secret" of 32 or more characters.',
  );
}

export const publicKeyIn = (row: KeyRow): Jwk => JSON.parse(row.public_jwk);

/** The key's row, if the store knows it. A key that no longer signs is refused. */
function activeRow(rows: readonly KeyRow[], key: Jwk): KeyRow | undefined {
  const row = rows.find((other) => other.kid === key.kid || isSameKey(publicKeyIn(other), key));
  if (row === undefined) return undefined;
  if (row.state !== "active") {
    throw new ClaimsmithError(
      "key_not_active",
      `The key ${row.kid} is ${row.state}. Use the key that replaced it.`,
    );
  }
  if (row.kid === key.kid && isSameKey(publicKeyIn(row), key)) return row;
  throw new ClaimsmithError(
    "invalid_key",
    `The store has the kid ${row.kid}, and this key and its kid do not both match it.`,
  );
}

function addKey(tx: Transaction, key: StoreKey, storeSecret: string, time: number): Promise<void> {
  const kid = key.publicKey.kid ?? "";
  return insertKey(tx, {
    kid,
    public_jwk: JSON.stringify(key.publicKey),
    state: "active",
    sealed_secret: key.secret.seal(storeSecret, kid),
    created_at: time,
  });
}

const newSecret = (): string => randomText(32);

/** The store's secret, if it is sealed in this row under the key's. */
function unseal({ sealed_secret: sealed, kid }: KeyRow, { secret }: StoreKey): string | undefined {
  try {
    return secret.open(sealed, kid);
  } catch {
    return undefined;
  }
}

async function storedSecret(db: Database, key: StoreKey): Promise<string | undefined> {
  const rows = await allKeys(db);
  const known = activeRow(rows, key.publicKey);
  // It would get a secret of its own, and the next sync would replace every credential.
  if (known === undefined && rows.length > 0 && key.isInModule) {
    throw new ClaimsmithError(
      "invalid_key",
      'The store does not know the key in the module. Move the store to it first, with "claimsmith keys rotate --key OLD --to NEW".',
    );
  }
  if (known === undefined) return undefined;
  const secret = unseal(known, key);
  if (secret !== undefined) return secret;
  throw new ClaimsmithError(
    "wrong_secret",
    'The store was encrypted under another key or secret. Give the "secret" that it was last set up with, since a new one cannot open it.',
  );
}

/** Refuses a wrong secret for a key that signs in this store. Any other key is left to the caller. */
export async function checkSecret(db: Database, key: StoreKey): Promise<void> {
  const isActive = (row: KeyRow): boolean => row.state === "active" && row.kid === key.publicKey.kid;
  if ((await allKeys(db)).some(isActive)) await storedSecret(db, key);
}

/** The secret that `enrolKey` would give, with nothing recorded. */
export async function previewSecret(db: Database, key: StoreKey): Promise<string> {
  return (await storedSecret(db, key)) ?? newSecret();
}

/** Records a key at its first use, and returns the store's secret. */
export async function enrolKey(tx: Transaction, key: StoreKey, time: number): Promise<string> {
  const stored = await storedSecret(tx, key);
  if (stored !== undefined) return stored;
  const secret = newSecret();
  await addKey(tx, key, secret, time);
  return secret;
}

/**
 * Makes `next` the only key that signs. Without `current`, fingerprints start afresh. The same key under another
 * secret is a rotation too: so a key file that was imported into a module keeps its store.
 */
export async function rotateKey(
  tx: Transaction,
  current: StoreKey | undefined,
  next: StoreKey,
  time: number,
): Promise<void> {
  const secret = current === undefined ? newSecret() : await enrolKey(tx, current, time);
  const rows = await allKeys(tx);
  const known = activeRow(rows, next.publicKey);
  // A key that the store has already keeps its own secret, if the new keyring opens that.
  const isReady = known !== undefined && unseal(known, next) !== undefined;
  if (isReady && known.kid === current?.publicKey.kid) {
    throw new ClaimsmithError("invalid_key", "The new key is the one in use.");
  }
  // A retired key that leaks must not open the store's secret.
  for (const row of rows) {
    if (row.state === "active" && row !== known)
      await updateKey(tx, row.kid, { state: "retired", sealed_secret: "" });
  }
  if (known === undefined) await addKey(tx, next, secret, time);
  else if (!isReady) await updateKey(tx, known.kid, { sealed_secret: next.secret.seal(secret, known.kid) });
}

/** Stops publishing a compromised key and revokes all that it signed. Returns how many that is. */
export async function withdrawKey(
  tx: Transaction,
  kid: string,
  time: number,
  reason?: string,
): Promise<number> {
  const rows = await allKeys(tx);
  if (!rows.some((row) => row.kid === kid)) {
    const hint = didYouMean(
      kid,
      rows.map((row) => row.kid),
    );
    throw new ClaimsmithError("invalid_argument", `The store has no key "${kid}".${hint}`);
  }
  if (!rows.some((row) => row.kid !== kid && row.state === "active")) {
    throw new ClaimsmithError(
      "invalid_argument",
      'This is the only key that signs. Run "keys rotate" first.',
    );
  }
  await updateKey(tx, kid, { state: "withdrawn", sealed_secret: "" });
  return changeWhere(tx, (where) => where("kid", "=", kid), {
    status: "revoked",
    cause: "key_withdrawn",
    time,
    reason,
  });
}

/** The keys that verifiers should accept, the active ones first. */
export async function publishedKeys(db: Database): Promise<Jwk[]> {
  const rows = await allKeys(db);
  return ["active", "retired"].flatMap((state) => rows.filter((row) => row.state === state)).map(publicKeyIn);
}

/** Refuses a key that was retired or withdrawn while it was in use, or was never enrolled. */
export async function checkStillActive(db: Database, key: Jwk): Promise<void> {
  if (activeRow(await allKeys(db), key) !== undefined) return;
  throw new ClaimsmithError("key_not_active", `The store has no key ${key.kid}.`);
}

/** The published keys, if `signing` is an active key of the store; a stray key must not vouch for itself. */
export async function keysToPublish(db: Database, signing: Jwk): Promise<Jwk[] | undefined> {
  return activeRow(await allKeys(db), signing) && publishedKeys(db);
}
