/** The forms in which a user can give a signing key. */
import { invalidArgument } from "../errors.ts";
import { allowOptions } from "../options.ts";
import { type Jwk, parsePrivateKey } from "./keys.ts";
import { isPkcs11Uri, readUri } from "./pkcs11/uri.ts";
import { isVariable, readVariable, type Surroundings } from "./secret-source.ts";
import type { Signer } from "./signer.ts";

/**
 * A private key in encrypted PEM. `pem` is its text, or `env:NAME`.
 *
 * @example
 * const key: EncryptedKey = { pem: await readFile("issuer-key.pem", "utf8"), passphrase };
 */
export interface EncryptedKey {
  readonly pem: string;
  readonly passphrase: string;
}

/**
 * A private key, or the way to one. Text is a PKCS#11 URI, a JWK or PEM, or `env:NAME` for a variable that holds
 * one of these. It is never the name of a file.
 *
 * @example
 * const key: SigningKey = "pkcs11:token=registry;object=issuer?module-path=/usr/lib/hsm.so&pin-source=env:HSM_PIN";
 */
export type SigningKey = Jwk | Signer | EncryptedKey | string;

const isEncryptedKey = (key: Exclude<SigningKey, string>): key is EncryptedKey =>
  typeof key === "object" && key !== null && "pem" in key && !("d" in key) && !("sign" in key);

/** Opens a PKCS#11 URI, or reads a JWK or PEM. */
export async function openKeyText(
  text: string,
  passphrase: string | undefined,
  surroundings: Surroundings,
): Promise<Jwk | Signer> {
  if (!isPkcs11Uri(text.trim())) return parsePrivateKey(text, passphrase);
  const { address, pin } = readUri(text.trim(), surroundings);
  return (await import("./pkcs11/signer.ts")).openModuleSigner(address, pin);
}

export async function resolveKey(key: SigningKey): Promise<Jwk | Signer> {
  const open = (text: string, passphrase?: string): Promise<Jwk | Signer> =>
    openKeyText(isVariable(text) ? readVariable(text, "the key", {}) : text, passphrase, {});
  if (typeof key === "string") return open(key);
  if (!isEncryptedKey(key)) return key;
  allowOptions(key, ["pem", "passphrase"]);
  if (typeof key.pem === "string" && typeof key.passphrase === "string") return open(key.pem, key.passphrase);
  throw invalidArgument('An encrypted key needs its "pem" and its "passphrase" as text.');
}
