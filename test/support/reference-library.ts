import { createHash, createPrivateKey, createPublicKey, randomBytes, sign, verify } from "node:crypto";
import { SDJwtVcInstance } from "@sd-jwt/sd-jwt-vc";

const DIGESTS = { ES256: "sha256", ES384: "sha384", EdDSA: null };
const raw = (key) => ({ key, dsaEncoding: "ieee-p1363" });

const signWith = (jwk) => (data) =>
  sign(DIGESTS[jwk.alg], Buffer.from(data), raw(createPrivateKey({ key: jwk, format: "jwk" }))).toString(
    "base64url",
  );

const verifyWith = (jwk, alg) => (data, signature) =>
  verify(
    DIGESTS[alg],
    Buffer.from(data),
    raw(createPublicKey({ key: jwk, format: "jwk" })),
    Buffer.from(signature, "base64url"),
  );

/** `@sd-jwt/sd-jwt-vc`, set up with an issuer's key and an ES256 holder's. */
export function referenceLibrary(key, { holder, ...settings } = {}) {
  return new SDJwtVcInstance({
    signer: signWith(key),
    signAlg: key.alg,
    verifier: verifyWith(key, key.alg),
    kbSigner: holder && signWith(holder),
    kbSignAlg: "ES256",
    kbVerifier: (data, signature, payload) => verifyWith(payload.cnf.jwk, "ES256")(data, signature),
    hasher: (data) =>
      createHash("sha256")
        .update(typeof data === "string" ? data : Buffer.from(data))
        .digest(),
    hashAlg: "sha-256",
    saltGenerator: (bytes) => randomBytes(bytes).toString("base64url"),
    ...settings,
  });
}
