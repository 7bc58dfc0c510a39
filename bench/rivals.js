// The bare signature, and @sd-jwt/sd-jwt-vc at its best: ready payloads, native synchronous crypto, no files.

import { createPrivateKey, createPublicKey, hash, randomBytes, sign, verify } from "node:crypto";
import { once } from "node:events";
import { Worker } from "node:worker_threads";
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

const CHECKING_THREAD = `
  const { verify } = require("node:crypto");
  const { parentPort, workerData: { key, pair: [data, signature], count } } = require("node:worker_threads");
  parentPort.once("message", () => {
    for (let done = 0; done < count; done++) verify("sha256", data, key, signature);
    parentPort.postMessage("done");
  });
  parentPort.postMessage("ready");`;

/** What a second core is worth on this machine, with nothing to share or to start. */
async function microsecondsOnTwo(workerData) {
  const threads = [1, 2].map(() => new Worker(CHECKING_THREAD, { eval: true, workerData }));
  const answers = () => Promise.all(threads.map((thread) => once(thread, "message")));
  await answers();
  const started = performance.now();
  for (const thread of threads) thread.postMessage("go");
  await answers();
  return ((performance.now() - started) * 1000) / (2 * workerData.count);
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
    bareVerifyOnTwo: () => microsecondsOnTwo({ key: publicKey, pair: signed[0], count: signed.length }),
    libraryVerify: () => microsecondsEach(credentials, (credential) => library.verify(credential)),
  };
}
