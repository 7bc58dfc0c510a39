import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createKey, present, publicKeyOf } from "../../src/index.ts";
import { ISSUER, issuerAndVerifier } from "../support/issuing.ts";
import { referenceLibrary } from "../support/reference-library.ts";

const RUNS = { seed: 20260301, numRuns: 100 };
const CHALLENGE = { audience: "https://clinic.example", nonce: "n-1" };

const text = fc.string({ unit: "binary", minLength: 1, maxLength: 20 });
const identifier = fc.record({
  type: fc.constant("Identifier"),
  identifier_type: fc.constantFrom("passport_number", "other"),
  identifier_value: text,
});
const person = fc.record(
  {
    given_name: text,
    family_name: text,
    name: text,
    gender: fc.constantFrom("male", "female", "other", "not_stated"),
    nationality: fc.constantFrom("sn", "no", "na"),
    identifiers: fc.array(identifier, { minLength: 1, maxLength: 6 }),
  },
  { requiredKeys: ["given_name"], noNullPrototype: true },
);
/** A made-up person, and the claims to disclose. */
const cases = person.chain((subject) => fc.tuple(fc.constant(subject), fc.subarray(Object.keys(subject))));
const shown = (subject, names) => ({
  type: "Person",
  ...Object.fromEntries(names.map((name) => [name, subject[name]])),
});

describe.each(["ES256", "ES384", "EdDSA"])("with @sd-jwt/sd-jwt-vc and %s", async (alg) => {
  const { issuer, verifier, key } = await issuerAndVerifier({ alg, now: () => new Date() });
  const holder = await createKey();
  const library = referenceLibrary(key, { holder });

  test("it verifies what we issue and present", async () => {
    await fc.assert(
      fc.asyncProperty(cases, async ([subject, disclose]) => {
        const credential = await issuer.issue("IdentityCredential", subject, {
          holderKey: publicKeyOf(holder),
        });
        expect((await library.verify(credential)).payload.credentialSubject).toEqual({
          type: "Person",
          ...subject,
        });

        const token = await present(credential, { disclose, keyBinding: { key: holder, ...CHALLENGE } });
        const { payload, kb } = await library.verify(token, {
          keyBindingNonce: CHALLENGE.nonce,
          expectedKeyBindingAudience: CHALLENGE.audience,
        });
        expect(payload.credentialSubject).toEqual(shown(subject, disclose));
        expect(kb.payload.nonce).toBe(CHALLENGE.nonce);
      }),
      RUNS,
    );
  });

  test("we verify what it issues and presents", async () => {
    await fc.assert(
      fc.asyncProperty(cases, async ([subject, disclose]) => {
        const iat = Math.floor(Date.now() / 1000);
        const payload = {
          iss: ISSUER,
          iat,
          exp: iat + 600,
          vct: "https://publicschema.org/schemas/credentials/IdentityCredential",
          cnf: { jwk: publicKeyOf(holder) },
          credentialSubject: { type: "Person", ...subject },
        };
        const credential = await library.issue(payload, {
          credentialSubject: { _sd: Object.keys(subject), _sd_decoy: 2 },
        });
        const frame = { credentialSubject: Object.fromEntries(disclose.map((name) => [name, true])) };
        const kb = { payload: { iat, aud: CHALLENGE.audience, nonce: CHALLENGE.nonce } };
        const result = await verifier.verify(await library.present(credential, frame, { kb }), {
          keyBinding: CHALLENGE,
        });
        expect(result.errors).toEqual([]);
        expect(result.claims).toEqual(shown(subject, disclose));
      }),
      RUNS,
    );
  });
});
