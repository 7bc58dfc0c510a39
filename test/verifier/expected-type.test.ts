import { expect, test } from "vitest";
import { buildModelJson } from "../../src/vocab/generate/model-json.ts";
import { starterWith } from "../support/models.ts";
import { credential, expectRefused, pinned, vctOf, verifierWith } from "../support/tokens.ts";

const verifier = await verifierWith();
const token = await credential();

test("a credential passes only as a type that was asked for", async () => {
  for (const type of ["EnrollmentCredential", ["IdentityCredential", "EnrollmentCredential"]])
    expect(await verifier.verify(token, { type })).toEqual({
      ...(await verifier.verify(token)),
      valid: true,
    });
  const other = await verifier.verify(token, { type: ["IdentityCredential", "PaymentCredential"] });
  expectRefused(other, "type_not_allowed", "another type than IdentityCredential");
});

test.each([
  [{ type: "EnrolmentCredential" }, "unknown_credential_type", "EnrollmentCredential"],
  [{ type: [] }, "invalid_argument", '"type"'],
  [{ type: undefined }, "invalid_argument", '"type"'],
  [{ type: "EnrollmentCredential", anyType: true }, "invalid_argument", "anyType"],
  [{ type: "EnrollmentCredential", to: "dhis2" }, "invalid_argument", "canonical codes"],
])("refuses the options %j", async (options, code, words) => {
  expectRefused(await verifier.verify(token, options), code, words);
});

test("the verifier's own target system can't change the codes of a promised type", async () => {
  const translating = await verifierWith({ to: "dhis2" });
  expectRefused(
    await translating.verify(token, { type: "EnrollmentCredential" }),
    "invalid_argument",
    '"to"',
  );
});

/** A verifier on the starter, whose issuer has another idea of an IdentityCredential. */
async function withIssuersType(vct) {
  const model = await starterWith({
    "concepts/citizen.yaml": "{ id: Citizen, properties: [name] }",
    "credentials/identity.yaml": `{ id: IdentityCredential, subject_concept: Citizen, vct: "${vct}",
      claims: { name: visible, age_over_18: { type: string, expression: "'yes'", disclosure: visible },
        motto: { type: string, expression: "'hello'", disclosure: visible } } }`,
  });
  const own = await verifierWith({}, { ...pinned, model: buildModelJson(model) });
  return async (credentialSubject) => {
    const signed = await credential({ vct, credentialSubject });
    expect(await own.verify(signed)).toMatchObject({ valid: true, type: "IdentityCredential" });
    return own.verify(signed, { type: "IdentityCredential" });
  };
}

test("an issuer's type with the same name and another vct is another type", async () => {
  const verify = await withIssuersType("https://model.example/identity");
  expectRefused(await verify({ name: "Awa" }), "type_not_allowed");
});

test("claims that an issuer's model accepts must also fit the verifier's, which ignores further ones", async () => {
  const verify = await withIssuersType(vctOf("IdentityCredential"));
  expect(await verify({ name: "Awa", motto: "hello" })).toMatchObject({
    valid: true,
    claims: { name: "Awa" },
  });
  const result = await verify({ name: "Awa", age_over_18: "yes" });
  expect(result).toMatchObject({
    valid: false,
    checks: { schema: "failed" },
    errors: [{ path: "age_over_18", message: expect.stringContaining("the verifier's own model") }],
  });
  expect(result.claims).toBeUndefined();
});
