import { expect, test } from "vitest";
import { claimSections } from "../../src/vocab/display/claim-sections.ts";
import { nameAsLabel, textIn, withRoles } from "../../src/vocab/display/labels.ts";
import { dayIn } from "../../src/vocab/display/values.ts";
import { starterWith } from "../support/models.ts";

const model = await starterWith({
  "properties/birth.yaml": `
- { id: book_number, type: integer }
- { id: is_late, type: boolean, label: { en: Late, fr: Tardive } }
- { id: baby, type: "concept:Person", label: { en: Child, fr: Enfant } }
- { id: mum, type: "concept:Person", label: { en: Mother, fr: Mère } }
- { id: witnesses, type: "concept:Person", cardinality: multiple, label: Witness }
`,
  "concepts/birth.yaml":
    "{ id: Birth, open: true, properties: [is_late, book_number, baby, mum, witnesses] }",
  "credentials/birth.yaml": `
id: BirthRecord
subject_concept: Birth
claims:
  book_number: visible
  baby.sex: selective
  baby.given_name: selective
  baby.date_of_birth: selective
  mum.given_name: selective
  witnesses: selective
  is_late: selective
`,
});
const type = model.credential("BirthRecord");
const shown = (claims, ...languages) =>
  claimSections(type, claims, languages).flatMap(({ roles, lines }) =>
    lines.map(({ label, values }) => `${withRoles(roles, label)} = ${values.join(" | ")}`),
  );

// Made up.
const BIRTH = {
  type: "Birth",
  mum: { type: "Person", given_name: "Awa" },
  is_late: false,
  baby: { date_of_birth: "2024-03-04", given_name: "Binta", sex: "female" },
  book_number: 12000,
};

test("claims are grouped by whose they are, in the model's order and the reader's language", () => {
  expect(shown(BIRTH, "fr-SN")).toEqual([
    "Book number = 12000",
    "Tardive = Non",
    "Enfant: Sexe = Féminin",
    "Enfant: Prénom = Binta",
    "Enfant: Date de naissance = 4 mars 2024",
    "Mère: Prénom = Awa",
  ]);
});

test("the records of a list are numbered, and a reference or an undeclared claim is not dropped", () => {
  const witnesses = [{ given_name: "Ali" }, "urn:made-up:7", { given_name: "Sira" }];
  expect(shown({ witnesses, other_notes: ["a", { b: 1 }] }, "en")).toEqual([
    "Witness = urn:made-up:7",
    'Other notes = a | {"b":1}',
    "Witness 1: Given name = Ali",
    "Witness 3: Given name = Sira",
  ]);
  expect(claimSections(type, { witnesses }, ["en"]).at(-1).lines[0].path).toBe("witnesses.2.given_name");
});

test("wording falls back to a related language, then to any, then to the name", () => {
  expect(textIn({ en: "Card", "pt-BR": "Cartão" }, ["de", "pt"])).toBe("Cartão");
  expect(textIn({ en: "Card" }, ["valueOf"])).toBe("Card");
  expect(nameAsLabel("BirthRecord")).toBe("Birth record");
});

test("a date keeps its calendar, and an early year its zeros", () => {
  expect(dayIn("2024-03-04", ["th"])).toContain("2024");
  expect(dayIn("0088-03-04", ["en"])).toBe("0088-03-04");
});
