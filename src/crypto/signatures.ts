/** Signing and verifying with node:crypto, which is quicker than Node's WebCrypto. */

import { constants, createPublicKey, type KeyObject, sign, verify } from "node:crypto";
import { SUITES, type TypedKey, type VerifyingAlgorithm } from "./algorithms.ts";
import { briefLatin1Bytes } from "./bytes.ts";
import { derFromRaw, rawFromDer } from "./ecdsa-encoding.ts";
import { type Jwk, offCurve } from "./jwk.ts";

export function signBytes({ alg, key }: TypedKey, data: Uint8Array): Buffer {
  const { hash, bytes } = SUITES[alg];
  const signature = sign(hash, data, key);
  return hash === null ? signature : rawFromDer(signature, bytes);
}

/** As `signBytes`, for Latin-1 text and in base64url. */
export function signText(secret: TypedKey, text: string): string {
  return signBytes(secret, briefLatin1Bytes(text)).toString("base64url");
}

export function verifyBytes({ alg, key }: TypedKey, data: Uint8Array, signature: Uint8Array): boolean {
  const { hash, bytes } = SUITES[alg];
  return (
    signature.length === 2 * bytes &&
    verify(hash, data, key, hash === null ? signature : derFromRaw(signature))
  );
}

/** `jwk` is a public key whose members have been checked. */
export function keyObjectOf(jwk: Jwk): KeyObject {
  try {
    return createPublicKey({ key: jwk, format: "jwk" });
  } catch {
    throw offCurve();
  }
}

/** As `keyObjectOf`, for code that also runs on WebCrypto. Only `verifySignature` may look into the key. */
export async function importKey(jwk: Jwk): Promise<KeyObject> {
  return keyObjectOf(jwk);
}

/** The caller has made sure that the key is for `alg`. `text` is Latin-1. */
export async function verifySignature(
  alg: VerifyingAlgorithm,
  key: KeyObject,
  text: string,
  signature: Uint8Array,
): Promise<boolean> {
  const data = briefLatin1Bytes(text);
  if (alg !== "RS256" && alg !== "PS256") return verifyBytes({ alg, key }, data, signature);
  // RFC 7518, 3.5: the salt is as long as the hash.
  const pss = { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: constants.RSA_PSS_SALTLEN_DIGEST };
  return verify("sha256", data, { key, ...(alg === "PS256" && pss) }, signature);
}
