import type { webcrypto } from "node:crypto";
import { ClaimsmithError } from "../errors.ts";
import { ALGORITHMS, RSA_ALGORITHMS, SUITES, type VerifyingAlgorithm } from "./algorithms.ts";
import { latin1Bytes } from "./bytes.ts";
import { type Jwk, offCurve } from "./jwk.ts";

/** Each serves both to import a key and to verify with it. */
const PARAMETERS = {
  ES256: { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" },
  ES384: { name: "ECDSA", namedCurve: "P-384", hash: "SHA-384" },
  EdDSA: { name: "Ed25519" },
  RS256: { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256" },
  PS256: { name: "RSA-PSS", hash: "SHA-256", saltLength: 32 },
} satisfies Record<VerifyingAlgorithm, object>;

/** WebCrypto binds a key to one algorithm. One that this runtime lacks has no entry. */
type WebKey = ReadonlyMap<VerifyingAlgorithm, webcrypto.CryptoKey>;

export async function importKey(jwk: Jwk): Promise<WebKey> {
  const { subtle } = crypto;
  if (subtle === undefined)
    throw new ClaimsmithError(
      "unsupported_algorithm",
      "There is no WebCrypto here. A page has it only over HTTPS.",
    );
  const keys = new Map<VerifyingAlgorithm, webcrypto.CryptoKey>();
  for (const alg of jwk.kty === "RSA"
    ? RSA_ALGORITHMS
    : ALGORITHMS.filter((name) => SUITES[name].crv === jwk.crv)) {
    try {
      keys.set(alg, await subtle.importKey("jwk", jwk, PARAMETERS[alg], false, ["verify"]));
    } catch (error) {
      // An older browser has no Ed25519. That refuses this key's tokens, and not every issuer's.
      if (!(error instanceof Error && error.name === "NotSupportedError")) throw offCurve();
    }
  }
  return keys;
}

export async function verifySignature(
  alg: VerifyingAlgorithm,
  keys: WebKey,
  text: string,
  signature: Uint8Array,
): Promise<boolean> {
  const key = keys.get(alg);
  if (key === undefined)
    throw new ClaimsmithError("unsupported_algorithm", `This runtime's WebCrypto has no ${alg}.`);
  return crypto.subtle.verify(PARAMETERS[alg], key, signature, latin1Bytes(text));
}
