// The bare signature, and @sd-jwt/sd-jwt-vc at its best: ready payloads, native synchronous crypto, no files.
import { createPrivateKey, createPublicKey, hash, randomBytes, sign, verify } from "node:crypto";
import { SDJwtVcInstance } from "@sd-jwt/sd-jwt-vc";

const FRAME = {
  credentialSubject: {
    _sd: ["given_name", "family_name", "date_of_birth", "age_over_18", "gender"],
    enrollment: { _sd: ["program_ref"] },
  },
};

async function microsecondsEach(items, work) {
  const started = performance.now();
  for (const item of items) await work(item);
  return ((performance.now() - started) * 1000) / items.length;
}

/** Cases that work on the very claims of our `credentials`, and give microseconds for one. */
export async function rivalCases(jwk, credentials) {
  const privateKey = { key: createPrivateKey({ key: jwk, format: "jwk" }), dsaEncoding: "ieee-p1363" };
  const publicKey = { key: createPublicKey(privateKey.key), dsaEncoding: "ieee-p1363" };
  const library = new SDJwtVcInstance({
    signAlg: "ES256",
    signer: (data) => sign("sha256", Buffer.from(data), privateKey).toString("base64url"),
    verifier: (data, signature) =>
      verify("sha256", Buffer.from(data), publicKey, Buffer.from(signature, "base64url")),
    hashAlg: "sha-256",
    hasher: (data) => hash("sha256", data, "buffer"),
    saltGenerator: (bytes) => randomBytes(bytes).toString("base64url"),
  });
  const payloads = [];
  for (const credential of credentials) payloads.push((await library.verify(credential)).payload);
  const signed = credentials.map((credential) => {
    const [header, payload, signature] = credential.split("~")[0].split(".");
    return [Buffer.from(`${header}.${payload}`), Buffer.from(signature, "base64url")];
  });
  return {
    bareSign: () => microsecondsEach(signed, ([data]) => sign("sha256", data, privateKey)),
    libraryIssue: () => microsecondsEach(payloads, (payload) => library.issue(payload, FRAME)),
    bareVerify: () =>
      microsecondsEach(signed, ([data, signature]) => verify("sha256", data, publicKey, signature)),
    libraryVerify: () => microsecondsEach(credentials, (credential) => library.verify(credential)),
  };
}
