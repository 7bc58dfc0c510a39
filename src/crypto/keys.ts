import { createPrivateKey, generateKeyPair, type KeyObject } from "node:crypto";
import { promisify } from "node:util";
import { ClaimsmithError } from "../errors.ts";
import { isJsonObject } from "../json.ts";
import { ALGORITHMS, type Algorithm, algorithmNamed, SUITES, type TypedKey } from "./algorithms.ts";
import { type CurveKey, invalidKey, type Jwk, readNumber, readPublicHalf, readPublicKey } from "./jwk.ts";
import { keyObjectOf, signBytes, verifyBytes } from "./signatures.ts";

export { isSameKey } from "./jwk.ts";
export type { Algorithm, Jwk };

export interface PublicKey extends TypedKey, CurveKey {}

const PROBE = Buffer.from("claimsmith key check");

/** Checks a public JWK and makes it ready to verify with. A private one is refused. */
export function importPublicKey(value: unknown): PublicKey {
  return withKeyObject(readPublicKey(value));
}

function withKeyObject(checked: CurveKey): PublicKey {
  return { ...checked, key: keyObjectOf(checked.jwk) };
}

export function importPrivateKey(value: unknown): { secret: TypedKey; d: string; publicKey: PublicKey } {
  if (!isJsonObject(value)) throw invalidKey("is not a JWK (a JSON object)");
  if (value.d === undefined) throw invalidKey('is not a private key (it has no "d")');
  const publicKey = withKeyObject(readPublicHalf(value, "sign"));
  const { alg, jwk } = publicKey;
  const d = readNumber(value, "d", alg);
  try {
    const imported = createPrivateKey({ key: { ...jwk, d }, format: "jwk" });
    // OpenSSL 3.0 holds a key from a JWK in its legacy form, which costs more at each signature than one from DER.
    const der = { format: "der", type: "pkcs8" } as const;
    const secret = { alg, key: createPrivateKey({ ...der, key: imported.export(der) }) };
    // Node accepts halves of different keys, which would sign what nobody can verify.
    if (verifyBytes(publicKey, PROBE, signBytes(secret, PROBE))) return { secret, d, publicKey };
  } catch {
    throw invalidKey("has a private value that does not fit its curve");
  }
  throw invalidKey("has a private and a public half that do not belong together");
}

/** The key's RFC 7638 thumbprint, by SHA-256. */
export async function thumbprintOf(key: Jwk): Promise<string> {
  const { calculateJwkThumbprint } = await import("jose/jwk/thumbprint");
  return calculateJwkThumbprint(key);
}

/** A checked private key with its `alg`, and its thumbprint as `kid` unless it has one. */
async function completePrivateKey(value: unknown): Promise<Jwk> {
  const { d, publicKey } = importPrivateKey(value);
  const { jwk, alg, kid } = publicKey;
  return { ...jwk, d, alg, kid: kid ?? (await thumbprintOf(jwk)) };
}

/**
 * Makes a private key. Its `kid` is its thumbprint.
 *
 * @example
 * const key = await createKey("ES256");
 */
export async function createKey(alg: Algorithm = "ES256"): Promise<Jwk> {
  const known = algorithmNamed(alg);
  if (known === undefined) {
    throw new ClaimsmithError("invalid_argument", `The algorithm must be one of: ${ALGORITHMS.join(", ")}.`);
  }
  const generate = promisify(generateKeyPair);
  const { privateKey } = await (known === "EdDSA"
    ? generate("ed25519", undefined)
    : generate("ec", { namedCurve: SUITES[known].crv }));
  return completePrivateKey(privateKey.export({ format: "jwk" }));
}

/**
 * What may be published of a key. Members are picked by name, so that no secret slips through.
 *
 * @example
 * const trust = { issuers: [{ id, keys: [publicKeyOf(issuerKey)] }] };
 */
export function publicKeyOf(key: Jwk): Jwk {
  const publicKey: Jwk = {};
  for (const name of ["kty", "crv", "x", "y", "n", "e", "alg", "kid"] as const) {
    if (key[name] !== undefined) publicKey[name] = key[name];
  }
  return publicKey;
}

/** A holder's public key, as it goes into `cnf`. */
export function readHolderKey(value: unknown): Jwk {
  return importPublicKey(value).jwk;
}

/** Reads the text of a key file: a private JWK, or a private key in PEM, which may be encrypted. */
export async function parsePrivateKey(text: string, passphrase?: string): Promise<Jwk> {
  const trimmed = text.trim();
  if (!trimmed.startsWith("{")) return completePrivateKey(exportJwk(parsePem(trimmed, passphrase)));
  let value: unknown;
  try {
    value = JSON.parse(trimmed);
  } catch {
    // The parser's own message quotes the text, which is secret.
    throw invalidKey("is not valid JSON");
  }
  return completePrivateKey(value);
}

export const isEncryptedPem = (text: string): boolean => /^\s*(-----BEGIN|Proc-Type:).*ENCRYPTED/m.test(text);

function parsePem(text: string, passphrase: string | undefined): KeyObject {
  const isEncrypted = isEncryptedPem(text);
  if (isEncrypted && passphrase === undefined) throw invalidKey('is encrypted, and no "passphrase" is set');
  try {
    return createPrivateKey({ key: text, passphrase });
  } catch {
    throw invalidKey(
      isEncrypted
        ? "does not open with this passphrase"
        : "is neither a private JWK nor a private key in PEM",
    );
  }
}

/** The text of a key file: the JWK, or with a passphrase, encrypted PKCS#8 in PEM. */
export function formatPrivateKey(key: Jwk, passphrase?: string): string {
  if (passphrase === undefined) return `${JSON.stringify(key, null, 2)}\n`;
  const { secret } = importPrivateKey(key);
  return String(secret.key.export({ type: "pkcs8", format: "pem", cipher: "aes-256-cbc", passphrase }));
}

/** A Node key as a JWK, to be checked by whoever reads it. */
function exportJwk(key: KeyObject): Jwk {
  try {
    return key.export({ format: "jwk" });
  } catch {
    throw invalidKey("is not a P-256, P-384 or Ed25519 key");
  }
}
