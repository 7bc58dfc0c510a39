import { createPrivateKey, sign } from "node:crypto";
import { calculateJwkThumbprint } from "jose";
import { describe, expect, test } from "vitest";
import { createIssuer, createKey, createVerifier, present, publicKeyOf } from "../../src/index.ts";
import { amina, ISSUER, issuerAndVerifier, NOW, partsOf } from "../support/issuing.ts";
import { META, modelWith, starterWith } from "../support/models.ts";

const TYPE = "EnrollmentCredential";
const { issuer, verifier } = await issuerAndVerifier();
const claimsOf = async (subject, options) =>
  (await verifier.verify(await issuer.issue(TYPE, subject, options))).claims;
const problemsOf = (issuing) =>
  issuing.then(
    () => [],
    (error) => error.problems.map(({ path, code }) => [path, code]),
  );

describe("a credential", () => {
  test.each(["ES256", "ES384", "EdDSA"])("is signed with %s, under the key's thumbprint", async (alg) => {
    const { issuer, verifier, key } = await issuerAndVerifier({ alg });
    const credential = await issuer.issue(TYPE, amina());
    expect(partsOf(credential).header).toEqual({
      alg,
      typ: "dc+sd-jwt",
      kid: await calculateJwkThumbprint(key),
    });
    expect((await verifier.verify(credential)).valid).toBe(true);
  });

  test("shows only types and visible claims in its payload", async () => {
    const seconds = NOW.getTime() / 1000;
    expect(partsOf(await issuer.issue(TYPE, amina())).payload).toEqual({
      iss: ISSUER,
      iat: seconds,
      nbf: seconds,
      exp: Date.parse("2027-03-01T09:00:00Z") / 1000,
      vct: "https://publicschema.org/schemas/credentials/EnrollmentCredential",
      _sd_alg: "sha-256",
      credentialSubject: {
        type: "Person",
        _sd: expect.any(Array),
        enrollment: {
          type: "Enrollment",
          enrollment_status: "active",
          is_enrolled: true,
          _sd: expect.any(Array),
        },
      },
    });
  });

  test("holds only the type's claims, and no hidden formula", async () => {
    const { disclosures } = partsOf(await issuer.issue(TYPE, amina({ phone_number: "+221700000101" })));
    expect(disclosures.map(([, name]) => name).sort()).toEqual([
      "age_over_18",
      "date_of_birth",
      "family_name",
      "gender",
      "given_name",
      "program_ref",
    ]);
  });

  test("has as many digests, sorted and of one length, whichever claims the person has", async () => {
    for (const subject of [amina(), { enrollment: { enrollment_status: "closed" } }]) {
      const { credentialSubject } = partsOf(await issuer.issue(TYPE, subject)).payload;
      expect(credentialSubject._sd).toEqual(Array(5).fill(expect.stringMatching(/^[\w-]{43}$/)));
      expect(credentialSubject._sd).toEqual(credentialSubject._sd.toSorted());
      expect(credentialSubject.enrollment._sd).toHaveLength(2);
    }
  });

  test("has fresh 128-bit salts", async () => {
    const salts = [];
    for (let count = 0; count < 500; count++)
      salts.push(...partsOf(await issuer.issue(TYPE, amina())).disclosures.map(([salt]) => salt));
    expect(new Set(salts).size).toBe(3000);
    expect(new Set(salts.map((salt) => Buffer.from(salt, "base64url").length))).toEqual(new Set([16]));
  });

  test("lets one item of a list be disclosed alone", async () => {
    const model = await starterWith({
      "properties/a.yaml": "{ id: visited, vocabulary: country, cardinality: multiple }",
      "concepts/a.yaml": "{ id: Person, properties: [visited] }",
      "card.yaml": "{ id: Card, subject_concept: Person, claims: { visited: selective } }",
    });
    const { issuer, verifier } = await issuerAndVerifier({ model });
    const credential = await issuer.issue("Card", { visited: ["sn", "ml", "gm", "gn"] });
    const { claims } = await verifier.verify(await present(credential, { disclose: ["visited.2"] }));
    expect(claims).toEqual({ type: "Person", visited: ["gm"] });
  });

  test("signs only the listed members of a nested record", async () => {
    const model = await starterWith({
      "card.yaml":
        "{ id: Card, subject_concept: Person, claims: { identifiers.identifier_type: selective } }",
    });
    const { issuer, verifier } = await issuerAndVerifier({ model });
    const credential = await issuer.issue("Card", {
      identifiers: [{ identifier_type: "other", identifier_value: "S3CRET" }],
    });
    expect((await verifier.verify(credential)).claims.identifiers).toEqual([
      { type: "Identifier", identifier_type: "other" },
    ]);
  });

  test("is not signed for a did:jwk that holds another key", async () => {
    const key = await createKey();
    const didOf = (jwk) => `did:jwk:${Buffer.from(JSON.stringify(publicKeyOf(jwk))).toString("base64url")}`;
    await expect(createIssuer({ id: didOf(await createKey()), key })).rejects.toMatchObject({
      code: "invalid_key",
    });
    const credential = await (await createIssuer({ id: didOf(key), key })).issue(TYPE, amina());
    const verifier = await createVerifier({ trust: { issuers: [{ id: didOf(key), resolve: true }] } });
    expect((await verifier.verify(credential)).valid).toBe(true);
  });

  test("can be signed by an asynchronous signer", async () => {
    const jwk = await createKey();
    const key = { key: createPrivateKey({ key: jwk, format: "jwk" }), dsaEncoding: "ieee-p1363" };
    const signer = { alg: "ES256", kid: jwk.kid, sign: async (data) => sign("sha256", data, key) };
    const credential = await (await createIssuer({ id: ISSUER, key: signer })).issue(TYPE, amina());
    const verifier = await createVerifier({ trust: { issuers: [{ id: ISSUER, keys: [publicKeyOf(jwk)] }] } });
    expect((await verifier.verify(credential)).valid).toBe(true);
  });
});

describe("derived claims", () => {
  test("flip on the birthday", async () => {
    expect((await claimsOf(amina({ date_of_birth: "2008-03-01" }))).age_over_18).toBe(true);
    expect((await claimsOf(amina({ date_of_birth: "2008-03-02" }))).age_over_18).toBe(false);
  });

  test("follow the model's time zone, for the issuer and the verifier alike", async () => {
    const model = await modelWith({ "_meta.yaml": `${META}extends: starter\ntimezone: Pacific/Auckland\n` });
    const { issuer, verifier } = await issuerAndVerifier({ model, now: new Date("2026-03-01T20:00:00Z") });
    const result = await verifier.verify(await issuer.issue(TYPE, amina({ date_of_birth: "2008-03-02" })));
    expect(result.claims.age_over_18).toBe(true);
  });

  test("can't be supplied, and are absent when their input is", async () => {
    expect(
      (await claimsOf(amina({ date_of_birth: "2020-01-01", age_over_18: true, age: 40 }))).age_over_18,
    ).toBe(false);
    expect(await claimsOf(amina({ date_of_birth: null, age_over_18: true }))).not.toHaveProperty(
      "age_over_18",
    );
  });
});

describe("codes", () => {
  const inOpenimis = amina({ gender: "F", enrollment: { enrollment_status: "ACTIVE" } });

  test("are mapped from the named system, and the caller's object is left alone", async () => {
    const before = structuredClone(inOpenimis);
    expect(await claimsOf(inOpenimis, { system: "openimis" })).toMatchObject({
      gender: "female",
      enrollment: { is_enrolled: true },
    });
    expect(inOpenimis).toEqual(before);
  });

  test("can be kept, and the verifier maps them back", async () => {
    const { issuer, verifier } = await issuerAndVerifier({ system: "openimis" });
    const result = await verifier.verify(
      await issuer.issue(TYPE, inOpenimis, { system: "openimis", keepCodes: true }),
    );
    expect(result.payload.credentialSubject).toMatchObject({
      gender: "F",
      enrollment: { enrollment_status: "ACTIVE", is_enrolled: true },
    });
    expect(result.claims.gender).toBe("female");
  });
});

describe("a bad subject", () => {
  test.each([
    ["an unknown code", { gender: "F" }, "gender"],
    ["a misspelt property", { givn_name: "A" }, "givn_name"],
    ["a day that does not exist", { date_of_birth: "1988-02-30" }, "date_of_birth"],
    ["a Date object", { date_of_birth: new Date() }, "date_of_birth"],
    ["a number for text", { given_name: 5 }, "given_name"],
    ["a missing required claim", { enrollment: undefined }, "enrollment.enrollment_status"],
    ["an IRI in place of the included record", { enrollment: "https://example.gov/e/1" }, "enrollment"],
    ["another type", { type: "Identifier" }, "type"],
  ])("with %s is refused by its path", async (_name, changes, path) => {
    expect((await problemsOf(issuer.issue(TYPE, amina(changes)))).map(([where]) => where)).toContain(path);
  });

  test("is refused without its values in the message", async () => {
    const error = await issuer.issue(TYPE, amina({ date_of_birth: "15 Brumaire" })).catch((thrown) => thrown);
    expect(error.code).toBe("invalid_record");
    expect(JSON.stringify([error.message, error.problems])).not.toMatch(/Brumaire|Amina/);
  });

  test("with no claim at all is refused", async () => {
    expect(await problemsOf(issuer.issue("IdentityCredential", {}))).toEqual([[undefined, "no_claims"]]);
  });

  test("that refers to itself is refused", async () => {
    const subject = amina();
    Object.assign(subject, { a: subject, b: subject });
    expect(await problemsOf(issuer.issue(TYPE, subject))).toEqual([[expect.any(String), "limit_exceeded"]]);
  });

  test("can't smuggle digests in through a free-form value", async () => {
    const model = await modelWith({
      "properties/a.yaml": "{ id: extra, type: any }",
      "concepts/a.yaml": "{ id: Thing, properties: [extra] }",
      "card.yaml": "{ id: Card, subject_concept: Thing }",
    });
    const { issuer } = await issuerAndVerifier({ model });
    expect(await problemsOf(issuer.issue("Card", { extra: { deep: { _sd: ["x"] } } }))).toEqual([
      ["extra.deep", "reserved_name"],
    ]);
  });

  test("too large for a verifier is refused", async () => {
    const identifiers = Array(2001).fill({ identifier_value: "1" });
    expect(await problemsOf(issuer.issue("IdentityCredential", { identifiers }))).toEqual([
      [undefined, "limit_exceeded"],
    ]);
  });

  test("with a holder's private key is refused, so that it is never published", async () => {
    const holderKey = await createKey();
    expect(await problemsOf(issuer.issue(TYPE, amina(), { holderKey }))).toEqual([
      ["holder_key", "invalid_holder_key"],
    ]);
  });

  test("a misspelt option is refused: a lost holderKey would make a bearer credential", async () => {
    await expect(issuer.issue(TYPE, amina(), { holder_key: {} })).rejects.toThrow('Did you mean "holderKey"');
  });
});

test("what breaks a hand-written shape is not signed, since every verifier would refuse it", async () => {
  const model = await starterWith({
    "shapes/names.ttl": `@prefix sh: <http://www.w3.org/ns/shacl#> .
<#Short> sh:targetClass <https://publicschema.org/Person> ;
  sh:property [ sh:path <https://publicschema.org/given_name> ; sh:maxLength 3 ; sh:minCount 1 ] ,
    [ sh:path <https://publicschema.org/phone_number> ; sh:minCount 1 ] .`,
  });
  const { issuer, verifier } = await issuerAndVerifier({ model });
  expect(await problemsOf(issuer.issue(TYPE, amina()))).toEqual([["given_name", "shape_violation"]]);
  const { given_name: _, ...nameless } = amina();
  expect(await problemsOf(issuer.issue(TYPE, nameless))).toEqual([["given_name", "shape_violation"]]);
  // The type has no phone number to sign.
  const credential = await issuer.issue(TYPE, { ...amina(), given_name: "Ali" });
  expect(await verifier.verify(credential)).toMatchObject({ valid: true, checks: { shacl: "passed" } });
});
