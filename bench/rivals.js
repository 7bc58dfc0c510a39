// The bare signature, and @sd-jwt/sd-jwt-vc at its best: ready payloads, native synchronous crypto, no files.
// It signs and verifies with our own calls, since Node's conversion of a signature from DER is slow on Node 24.
// This is a process of its own, so that it can run on either Node. It answers the name of a case with its time.

import { hash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { SDJwtVcInstance } from "@sd-jwt/sd-jwt-vc";
import { derFromRaw } from "../dist/crypto/ecdsa-encoding.js";
import { importPrivateKey } from "../dist/crypto/keys.js";
import { signBytes, verifyBytes } from "../dist/crypto/signatures.js";

const SAMPLE = 30_000;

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
async function rivalCases(jwk, credentials) {
  const { secret, publicKey } = importPrivateKey(jwk);
  const library = new SDJwtVcInstance({
    signAlg: "ES256",
    signer: (data) => signBytes(secret, Buffer.from(data)).toString("base64url"),
    verifier: (data, signature) =>
      verifyBytes(publicKey, Buffer.from(data), Buffer.from(signature, "base64url")),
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
    bareSign: () => microsecondsEach(signed, ([data]) => signBytes(secret, data)),
    libraryIssue: () => microsecondsEach(payloads, (payload) => library.issue(payload, FRAME)),
    bareVerify: () =>
      microsecondsEach(signed, ([data, signature]) => verifyBytes(publicKey, data, signature)),
    bareVerifyOnTwo: () =>
      microsecondsOnTwo({
        key: publicKey.key,
        pair: [signed[0][0], derFromRaw(signed[0][1])],
        count: signed.length,
      }),
    libraryVerify: () => microsecondsEach(credentials, (credential) => library.verify(credential)),
  };
}

const [keyFile, credentialFile] = process.argv.slice(2);
const lines = readFileSync(credentialFile, "utf8").trimEnd().split("\n", SAMPLE);
const cases = await rivalCases(
  JSON.parse(readFileSync(keyFile, "utf8")),
  lines.map((line) => JSON.parse(line).credential),
);
process.on("message", async (name) => process.send(await cases[name]()));
process.send("ready");
