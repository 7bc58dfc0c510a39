import { invalidArgument } from "../errors.ts";
import type { Jwk } from "./keys.ts";
import { Secret } from "./secret.ts";
import { isVariable, readSecretSource } from "./secret-source.ts";
import { isSigner, type ModuleKey, type Signer, toSigner } from "./signer.ts";
import { resolveKey, type SigningKey } from "./signing-key.ts";

const SHORTEST_SECRET = 32;

/** Plain data from which another thread of this process opens the same signer. A JWK is the private key itself. */
export type KeyReference = Jwk | ModuleKey;

/** All that is private to an issuer. Nothing else reads a private key. */
export interface Keyring {
  readonly signer: Signer;
  /** Encrypts the store's own secret. Absent for a key that is out of reach and came with no secret. */
  readonly secret?: Secret;
  /** Absent for a caller's signer, which lives on one thread. */
  readonly reference?: KeyReference;
}

const isModuleKey = (key: SigningKey | KeyReference | undefined): key is ModuleKey =>
  typeof key === "object" && key !== null && "address" in key && !("kty" in key) && !("sign" in key);

export const isInModule = ({ reference }: Keyring): boolean => isModuleKey(reference);

/** Spaces around it are dropped, so that a file, a variable and a program all give the same secret. */
export function moduleSecret(secret: string): Secret {
  const text = (isVariable(secret) ? readSecretSource(secret, "the store's secret", {}) : secret).trim();
  if (text.length >= SHORTEST_SECRET) return new Secret(text);
  throw invalidArgument(
    `The store's secret needs ${SHORTEST_SECRET} or more characters. "claimsmith keys secret" makes one.`,
  );
}

/** A private key that we can read is its own secret. Any other is out of reach, so its secret is given apart. */
export async function openKeyring(given: SigningKey | KeyReference, secret?: string): Promise<Keyring> {
  const key = isModuleKey(given)
    ? await (await import("./pkcs11/signer.ts")).reopenModuleSigner(given)
    : await resolveKey(given);
  const signer = await toSigner(key);
  if (!isSigner(key)) return { signer, secret: new Secret(key.d ?? ""), reference: key };
  if (typeof secret !== "string") return { signer, reference: key.moduleKey };
  if (key.moduleKey !== undefined) return { signer, secret: moduleSecret(secret), reference: key.moduleKey };
  return { signer, secret: secret.length >= SHORTEST_SECRET ? new Secret(secret) : undefined };
}
