import { describe, expect, test } from "vitest";
import {
  bind,
  CHALLENGE,
  cnf,
  credential,
  digest,
  expectRefused,
  expectValid,
  holderKey,
  SECONDS,
  strangerKey,
  verifierWith,
} from "../support/tokens.ts";

const verifier = await verifierWith();
const token = await credential({ cnf });
const verify = async (presented, keyBinding = CHALLENGE) => verifier.verify(await presented, { keyBinding });

test("a key binding is good for five minutes, and may be a minute ahead", async () => {
  for (const iat of [SECONDS - 300, SECONDS + 60]) {
    expect(await verify(bind(token, { iat }))).toMatchObject({
      valid: true,
      checks: { key_binding: "passed" },
      warnings: [],
    });
  }
});

test("sd_hash is taken with the credential's _sd_alg", async () => {
  const stronger = await credential({ cnf, _sd_alg: "sha-512" }, { hash: "sha512" });
  expectValid(await verify(bind(stronger, { sd_hash: digest(stronger, "sha512") })));
  expectRefused(await verify(bind(stronger)), "invalid_key_binding", "sd_hash");
});

describe("with an audience and a nonce, is refused:", () => {
  test.each([
    ["a missing key binding", "key_binding_missing", "", () => token],
    ["a credential without cnf", "no_holder_key", "not bound", async () => bind(await credential())],
    [
      "a cnf without jwk",
      "no_holder_key",
      "not bound",
      async () => bind(await credential({ cnf: { kid: "k" } })),
    ],
    [
      "a cnf with a private key",
      "no_holder_key",
      "private",
      async () => bind(await credential({ cnf: { jwk: holderKey } })),
    ],
    [
      "another key's signature",
      "invalid_key_binding",
      "not signed",
      () => bind(token, {}, { key: strangerKey }),
    ],
    ["alg none", "unsupported_algorithm", "key binding", () => bind(token, {}, { header: { alg: "none" } })],
    [
      "an alg that does not fit the key",
      "invalid_key_binding",
      "not signed",
      () => bind(token, {}, { header: { alg: "ES384" } }),
    ],
    [
      "a crit header",
      "unsupported_header",
      "key binding",
      () => bind(token, {}, { header: { crit: ["x"] } }),
    ],
    ["a wrong typ", "invalid_key_binding", "typ", () => bind(token, {}, { header: { typ: "JWT" } })],
    ["another audience", "wrong_audience", "", () => bind(token, { aud: "https://bank.example" })],
    ["an audience in a list", "wrong_audience", "", () => bind(token, { aud: [CHALLENGE.audience] })],
    ["a missing audience", "wrong_audience", "", () => bind(token, { aud: undefined })],
    ["another nonce", "wrong_nonce", "", () => bind(token, { nonce: "old" })],
    ["a missing sd_hash", "invalid_key_binding", "sd_hash", () => bind(token, { sd_hash: undefined })],
    [
      "a disclosure removed after binding",
      "invalid_key_binding",
      "sd_hash",
      async () => (await bind(token)).replace(/~[^~]+/, ""),
    ],
    ["a missing iat", "invalid_key_binding", "iat", () => bind(token, { iat: undefined })],
    ["an iat over five minutes old", "key_binding_expired", "", () => bind(token, { iat: SECONDS - 301 })],
    ["an iat in the future", "invalid_key_binding", "future", () => bind(token, { iat: SECONDS + 61 })],
    ["an nbf in the future", "invalid_key_binding", "future", () => bind(token, { nbf: SECONDS + 61 })],
    ["its own exp, once past", "key_binding_expired", "", () => bind(token, { exp: SECONDS - 60 })],
  ])("%s", async (_rule, code, words, make) => {
    const result = await verify(make());
    expectRefused(result, code, words);
    expect(result.checks).toMatchObject({ signature: "passed", key_binding: "failed" });
  });
});

describe("with no audience and nonce", () => {
  test("a credential with cnf is refused, even when the holder bound it", async () => {
    expectRefused(await verifier.verify(token), "key_binding_required");
    expectRefused(await verifier.verify(await bind(token)), "key_binding_required");
  });

  test("it passes once key binding is waived", async () => {
    expect(await verify(token, false)).toMatchObject({ valid: true, checks: { key_binding: "skipped" } });
  });

  test("a credential without cnf passes as a bearer credential, with a warning", async () => {
    expect(await verifier.verify(await credential())).toMatchObject({
      valid: true,
      warnings: [{ code: "bearer_credential" }],
    });
  });
});

test.each([
  ["an audience alone", { keyBinding: { audience: CHALLENGE.audience } }],
  ["a nonce alone", { keyBinding: { nonce: CHALLENGE.nonce } }],
  ["an empty nonce", { keyBinding: { ...CHALLENGE, nonce: "" } }],
  ["keyBinding: true", { keyBinding: true }],
  ["keyBinding: null", { keyBinding: null }],
  ["audience and nonce outside keyBinding", CHALLENGE],
  ["null for the options", null],
  ["a switch given as text", { anyType: "false" }],
  ["an invalid Date", { now: new Date(Number.NaN) }],
])("%s fails closed, even for a bearer credential", async (_name, options) => {
  expectRefused(await verifier.verify(await credential(), options), "invalid_argument");
});
