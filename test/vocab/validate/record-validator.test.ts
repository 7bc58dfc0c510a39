import { describe, expect, it } from "vitest";
import { createRecordValidator } from "../../../src/vocab/validate/record-validator.ts";
import { modelWith } from "../../support/models.ts";
import { clinicModel } from "../generate/clinic-model.ts";

const model = await clinicModel();
const check = (concept, record) => createRecordValidator(model, model.concept(concept))(record);
const SECRET = "s3cret value";

describe("one problem for each fault, without the value", () => {
  it.each([
    ["Patient", { bron: SECRET }, "bron", "unknown_property", 'did you mean "born"?'],
    ["Patient", { born: "2023-02-29" }, "born", "invalid_format", "is not a real date"],
    ["Patient", { name: null }, "name", "wrong_type", "is not text"],
    ["Patient", { postcode: SECRET }, "postcode", "pattern_mismatch", "does not match the pattern"],
    ["Patient", { gene: SECRET }, "gene", "invalid_format", "IRI prefix"],
    ["Patient", { id: SECRET }, "id", "invalid_format", "is not an absolute URI"],
    ["Patient", { carer: SECRET }, "carer", "invalid_format", "is not an absolute URI"],
    ["Patient", { carer: 5 }, "carer", "wrong_type", "is not an object or an absolute URI"],
    ["Patient", { carer: { type: SECRET, born: "2000-01-01" } }, "carer.type", "wrong_type", "Party or "],
    [
      "Patient",
      { carer: { type: "Patient", email: SECRET } },
      "carer.email",
      "invalid_format",
      "email address",
    ],
    ["Patient", { carer: { born: "2000-01-01" } }, "carer.born", "unknown_property", "not a declared"],
    ["Patient", { cards: [{ number: "1" }, {}] }, "cards.1.number", "missing_property", "is required"],
    ["Patient", { cards: { number: "1" } }, "cards", "wrong_type", "is not a list"],
    ["Patient", { "@context": { name: null } }, "@context", "invalid_context", "the model's context"],
    [
      "Patient",
      { carer: { "@context": "https://model.example/ctx/draft.jsonld" } },
      "carer.@context",
      "invalid_context",
      "top",
    ],
    ["Patient", JSON.parse('{"__proto__": 1}'), "__proto__", "unknown_property", "not a declared"],
    ["Visit", { state: SECRET }, "state", "unknown_code", "vocab/state"],
    ["Visit", { diagnoses: ["c399", SECRET] }, "diagnoses.1", "unknown_code", "vocab/diagnosis"],
    ["Visit", { diagnoses: [5] }, "diagnoses.0", "wrong_type", "is not text"],
    ["Visit", { state: "closed" }, "reason", "missing_property", "is required"],
    ["Visit", { flags: ["open", "01"], diagnoses: [] }, "diagnoses", "missing_property", "at least one"],
    ["Visit", { visits: 11 }, "visits", "out_of_range", "is more than 10"],
    ["Visit", { fee: Number.NaN }, "fee", "wrong_type", "is not a number"],
    ["Visit", { double_fee: 2 }, "double_fee", "unknown_property", "not a declared"],
    ["Visit", { seen_at: "2025-01-31 09:30:00Z" }, "seen_at", "invalid_format", "date and time"],
  ])("%s %j", (concept, record, path, code, words) => {
    const problems = check(concept, record);
    expect(problems).toEqual([{ path, code, message: expect.stringContaining(words) }]);
    expect(JSON.stringify(problems)).not.toContain(SECRET);
  });
});

it("accepts subtypes, references, the model's context and whatever an open concept holds", () => {
  const patient = { "@context": "https://model.example/ctx/draft.jsonld", type: "Patient", carer: "urn:p:2" };
  expect(check("Party", patient)).toEqual([]);
  expect(check("Visit", { file: { anything: [1] } })).toEqual([]);
});

it("refuses a reference in place of an included concept", () => {
  const validate = createRecordValidator(model, model.credential("VisitCredential").presented);
  expect(validate({ visit: "urn:visit:1" })).toEqual([
    { path: "visit", code: "wrong_type", message: "is not an object" },
  ]);
});

it("reads only a record's own members, and runs each pattern without backtracking", async () => {
  const odd = await modelWith({
    "properties/all.yaml":
      '- { id: constructor, required: true }\n- { id: a, pattern: "^(a+)+$" }\n- { id: b, pattern: "^b" }\n',
    "concepts/thing.yaml": "id: Thing\nproperties: [constructor, a, b]\n",
  });
  const problems = createRecordValidator(odd, odd.concept("Thing"))({ a: `${"a".repeat(5000)}!`, b: "b" });
  expect(problems.map(({ path, code }) => `${path} ${code}`)).toEqual([
    "constructor missing_property",
    "a pattern_mismatch",
  ]);
});

it("refuses a record that holds itself", () => {
  const record = { type: "Patient" };
  record.carer = record;
  expect(check("Patient", record)).toEqual([{ code: "limit_exceeded", message: "is nested too deeply" }]);
});
