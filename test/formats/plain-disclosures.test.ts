import fc from "fast-check";
import { expect, test } from "vitest";
import { digestOf } from "../../src/crypto/digest.ts";
import { resolveClaims } from "../../src/formats/sd-jwt/disclosures.ts";

/** The claims of a token that has these disclosures, given as JSON text. */
function claimsOf(...texts) {
  const disclosures = texts.map((text) => Buffer.from(text).toString("base64url"));
  const _sd = disclosures.map((text) => digestOf("sha256", text)).sort();
  return resolveClaims({ jwt: { payload: { _sd } }, disclosures }).payload;
}

function outcomeOf(text) {
  try {
    return claimsOf(text);
  } catch (error) {
    return error.message;
  }
}

test("a disclosure reads the same with a space before it, which keeps it off the quick path", () => {
  const odd = ['"', "\\", "\\n", '","', '"]', "\n", "\0", "é", "\u2028", "_sd", "...", "__proto__"];
  const part = fc.string({ unit: fc.oneof(fc.constant("a"), fc.constantFrom(...odd)), maxLength: 2 });
  const property = fc.property(part, part, part, fc.constantFrom("", "\n", "x"), (salt, name, value, end) => {
    const text = `["${salt}","${name}","${value}"]${end}`;
    expect(outcomeOf(text)).toEqual(outcomeOf(` ${text}`));
  });
  fc.assert(property, { seed: 5, numRuns: 3000 });
  expect(claimsOf('["a","name","Aïcha"]')).toEqual({ name: "Aïcha" });
});

test("claims come in the order of their disclosures", () => {
  const names = [..."qwertyui"];
  expect(Object.keys(claimsOf(...names.map((name) => `["salt","${name}",1]`)))).toEqual(names);
});
