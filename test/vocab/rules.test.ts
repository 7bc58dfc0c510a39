import { describe, expect, it } from "vitest";
import { createRecordValidator } from "../../src/vocab/validate/record-validator.ts";
import { modelWith } from "../support/models.ts";

const COMPONENTS = ["Patient", "Biospecimen", "Demographics"];

const scoped = (rules) =>
  modelWith({
    "properties/all.yaml": `- { id: PatientID, rules: ${JSON.stringify(rules)} }`,
    "concepts/all.yaml": COMPONENTS.map((id) => `- { id: ${id}, properties: [PatientID] }`).join("\n"),
  });

function verdict(model, concept, record) {
  const warnings = [];
  const errors = createRecordValidator(model, model.concept(concept))(record, {
    warn: (warning) => warnings.push(warning),
  });
  return errors.length > 0 ? "error" : warnings.length > 0 ? "warning" : "passes";
}

describe("rules for some concepts only", () => {
  it.each([
    [
      "#Patient int::inRange 100 900 error^^#Biospecimen int::inRange 100 900 warning",
      "error warning passes",
    ],
    ["#Patient int::inRange 100 900 error^^int::inRange 100 900 warning", "error warning warning"],
    ["int::inRange 100 900 warning^^#Patient int::inRange 100 900 error", "error warning warning"],
    ["#Patient^^int::inRange 100 900 warning", "passes warning warning"],
    ["int::inRange 100 900 error^^#Biospecimen", "error passes error"],
    ["int::inRange 100 900^^#Patient^^#Biospecimen", "passes passes error"],
    ["#Patient int::inRange 100 900^^", "error passes passes"],
  ])("%s", async (rules, expected) => {
    const model = await scoped(rules);
    const verdicts = (PatientID) =>
      COMPONENTS.map((concept) => verdict(model, concept, { PatientID })).join(" ");
    for (const bad of [99, 901, 100.5, "syn465"]) expect(verdicts(bad)).toBe(expected);
    for (const good of [100, 900]) expect(verdicts(good)).toBe("passes passes passes");
  });

  it.each([
    ["#Biospecimen required", "passes error passes"],
    ["#Demographics required^^#Biospecimen required^^", "passes error error"],
    ["^^#Biospecimen required warning", "passes error passes"],
    ["#Patient recommended^^#Biospecimen recommended error", "warning error passes"],
  ])("%s, on a record with no value", async (rules, expected) => {
    const model = await scoped(rules);
    expect(COMPONENTS.map((concept) => verdict(model, concept, {})).join(" ")).toBe(expected);
    expect(model.contents.warnings.length).toBe(rules.includes("required warning") ? 1 : 0);
  });

  it("gives a subtype its nearest ancestor's set; a concept replaces rules, and a claim adds to them", async () => {
    const model = await modelWith({
      "properties/all.yaml":
        '- { id: n, type: integer, rules: ["#Party inRange 1 2^^#Firm inRange 3 4", unique] }',
      "concepts/all.yaml": `
- { id: Party, properties: [n] }
- { id: Person, supertypes: [Party] }
- { id: Firm, supertypes: [Party] }
- { id: Bank, supertypes: [Firm] }
- { id: Club, supertypes: [Party], properties: [{ id: n, rules: [] }] }`,
      "credentials/all.yaml": "- { id: C, subject_concept: Person, claims: { n: { rules: n != 2 } } }",
    });
    const texts = (concept) => concept.properties.get("n").rules?.map(({ text }) => text) ?? [];
    expect(["Person", "Bank", "Club"].map((name) => texts(model.concept(name)))).toEqual([
      ["inRange 1 2", "unique"],
      ["inRange 3 4", "unique"],
      [],
    ]);
    expect(texts(model.credential("C").issued)).toEqual(["inRange 1 2", "unique", "n != 2"]);
    expect(verdict(model, "Party", { type: "Bank", n: 1 })).toBe("error");
  });
});

describe("a faulty rule stops the load, at its line", () => {
  it.each([
    ["rules: uniqe", 'Did you mean "unique"?'],
    ['rules: "#Thng unique^^"', 'Did you mean "Thing"?'],
    ["rules: #Thing unique^^", "Quote one that starts with #"],
    ["rules: matchNone Thing.strt value", 'Did you mean "start"?'],
    ["rules: inRange 1 2", "whose type is date"],
    ["rules: list", "cardinality: multiple"],
    ["rules: end >= strat", 'Did you mean "start"?'],
    ["rules: end >= 5", "^"],
    ["rules: end - start", "^"],
    ["rules: days > 5", "is hidden"],
  ])("%s", async (line, message) => {
    const error = await modelWith({
      "properties/all.yaml": `- id: end\n  type: date\n  cardinality: single\n  ${line}
- { id: start, type: date }\n- { id: days, type: integer, expression: "@days(end - start)", hide: true }`,
      "concepts/all.yaml": "- { id: Thing, properties: [start, end, days] }",
    }).catch((thrown) => thrown);
    expect(error.faults).toEqual([
      { file: expect.stringContaining("all.yaml"), line: 4, message: expect.stringContaining(message) },
    ]);
  });
});

it.each([
  ["int::inRange 1 2", "integer"],
  ["inRange 1 2", "decimal"],
  ["date", "date"],
  ["unique", "string"],
  ["int warning", "any"],
  ["#Patient int^^", "any"],
])("with no type written, %s gives the type %s", async (rules, type) => {
  expect((await scoped(rules)).contents.properties.get("PatientID").type).toBe(type);
});
