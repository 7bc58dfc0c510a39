import { modelWith } from "../../support/models.ts";

const manyCodes = Array.from({ length: 400 }, (_, index) => `{ code: c${index} }`).join(", ");

/** A made-up model that uses every kind of constraint. */
export const clinicModel = (further = {}) =>
  modelWith({
    "vocabularies/all.yaml": `
- { id: state, values: [{ code: open }, { code: closed }, { code: "01" }] }
- { id: diagnosis, values: [${manyCodes}] }
`,
    "properties/all.yaml": String.raw`
- { id: name, type: string, schema_org_equivalent: "schema:name" }
- { id: born, type: date, schema_org_equivalent: "schema:birthDate" }
- { id: seen_at, type: datetime }
- { id: email, type: string, format: email }
- { id: token, type: string, format: uuid }
- { id: homepage, type: uri }
- { id: postcode, type: string, pattern: '^[0-9]{2}\-[0-9]{2}$' }
- { id: visits, type: integer, minimum: 0, maximum: 10 }
- { id: fee, type: decimal, minimum: 0.5, maximum: 200 }
- { id: insured, type: boolean }
- { id: state, type: string, vocabulary: state }
- { id: flags, type: string, vocabulary: state, cardinality: multiple }
- { id: diagnoses, type: string, vocabulary: diagnosis, cardinality: multiple }
- { id: reason, type: string }
- { id: gene, type: string, identifier_prefix: "https://genes.example/id/", pattern: "^[A-Za-z]" }
- { id: notes, type: any }
- { id: area, type: geojson_geometry }
- { id: carer, type: "concept:Party" }
- { id: cards, type: "concept:Card", cardinality: multiple }
- { id: number, type: string }
- { id: score, rules: ["int::IsNA", "#Visit inRange 1 5^^inRange 1 9", "regex search 7 warning"] }
- { id: link, rules: "url example.org::regex match https" }
- { id: members, type: "concept:Patient", cardinality: multiple }
- { id: file, type: "concept:File" }
- { id: double_fee, type: decimal, expression: "fee * 2", hide: true }
- { id: weight, domain: body, type: decimal }
- { id: weight, domain: survey, type: integer }
`,
    "concepts/all.yaml": `
- { id: Party, properties: [name, score] }
- { id: Family, supertypes: [Party], properties: [members, area] }
- id: Patient
  supertypes: [Party]
  properties: [born, email, homepage, postcode, insured, gene, carer, cards, body/weight]
- { id: Card, properties: [{ id: number, required: true }, token, { id: name, uri: "https://model.example/card_name" }] }
- { id: File, open: true, properties: [notes, survey/weight] }
- id: Visit
  properties: [seen_at, visits, fee, double_fee, state, flags, diagnoses, reason, file, score, link]
  conditions:
    - { when: { state: closed }, require: [reason] }
    - { when: { flags: "01" }, require: [diagnoses] }
    - { when: { fee: 150.5 }, require: [visits] }
`,
    "credentials/all.yaml": `
- id: AgeCredential
  subject_concept: Patient
  claims:
    born: { disclosure: visible, required: true }
    senior: { type: boolean, expression: "@years(@today - born) >= 65" }
- id: VisitCredential
  subject_concept: Patient
  included_concepts: [Visit]
  claims:
    name: { required: true }
    cards: selective
    senior: { type: integer, expression: "@years(@today - born) - 65" }
    visit.state: { disclosure: visible, required: true }
    visit.reason: selective
    visit.fee: selective
    visit.score: { rules: "inRange 2 5" }
`,
    ...further,
  });
