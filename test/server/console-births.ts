/** A civil registry of made-up births, each of which names three people. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadModel } from "../../src/index.ts";
import { folderWith } from "../support/files.ts";

export const BIRTH = "BirthCertificate";

const person = (id, en, fr) => `- { id: ${id}, label: { en: ${en}, fr: ${fr} }, type: concept:Person }`;

export const birthModel = await loadModel(
  folderWith({
    "_meta.yaml":
      "name: Births\nbase_uri: https://births.example/\nprefix: b\nversion: 1.0.0\nextends: starter\n",
    "concepts/birth.yaml": "id: Birth\nproperties: [entry_number, child, mother, father]\n",
    "properties/birth.yaml": [
      "- { id: entry_number, label: { en: Entry number, fr: Numéro d'acte } }",
      person("child", "Child", "Enfant"),
      person("mother", "Mother", "Mère"),
      person("father", "Father", "Père"),
    ].join("\n"),
    "credentials/birth.yaml": `id: ${BIRTH}
label: { en: Birth certificate, fr: Acte de naissance }
subject_concept: Birth
claims:
  entry_number: selective
  child.given_name: selective
  child.family_name: selective
  child.date_of_birth: selective
  child.sex: selective
  mother.given_name: selective
  mother.family_name: selective
  father.given_name: selective
  father.family_name: selective
paper: [entry_number, child.given_name, child.family_name, child.date_of_birth, mother.given_name, father.given_name]
`,
  }),
);

const GIVEN = ["Binta", "Omar", "Aïda", "Saliou", "Coumba", "Malick"];
const FAMILY = ["Cissé", "Thiam", "Mbaye", "Kane", "Faye"];

/** The father comes first, unlike in the model. The third birth is annulled, and the fifth has no real date. */
export function birthsCsv(count = 24) {
  const rows = Array.from({ length: count }, (_, index) => {
    const day = index === 4 ? "31/02/2025" : `${13 + (index % 15)}/0${1 + (index % 9)}/2025`;
    const [father, mother] = [FAMILY[index % 5], FAMILY[(index + 2) % 5]];
    return [
      `N-${101 + index}`,
      ...[father, index % 2 ? "Idrissa" : "Lamine", mother, index % 3 ? "Rokhaya" : "Sokhna"],
      ...[father, GIVEN[index % 6], index % 2 ? "G" : "F", day, index === 2 ? "ANNULÉ" : "VALIDE"],
    ].join(";");
  });
  const header =
    "Numéro d'acte;Nom du père;Prénom du père;Nom de la mère;Prénom de la mère;Nom de l'enfant;Prénom de l'enfant;Sexe;Date de naissance;État de l'acte";
  return `${[header, ...rows].join("\n")}\n`;
}

export const SKIP_ANNULLED = `where: "\`État de l'acte\` != 'ANNULÉ'"\n`;
export const BIRTH_FIELDS = `key: Numéro d'acte
date_format: DD/MM/YYYY
fields:
  entry_number: Numéro d'acte
  child.given_name: Prénom de l'enfant
  child.family_name: Nom de l'enfant
  child.date_of_birth: Date de naissance
  child.sex: { column: Sexe, values: { G: male, F: female } }
  mother.given_name: Prénom de la mère
  mother.family_name: Nom de la mère
  father.given_name: Prénom du père
  father.family_name: Nom du père
`;

/** A service's options, and a way to change its registry's files. */
export function birthProject(delivery = "paper") {
  const folder = folderWith({
    "naissances.csv": birthsCsv(),
    "naissances.yaml": SKIP_ANNULLED + BIRTH_FIELDS,
  });
  const [source, mapping] = ["naissances.csv", "naissances.yaml"].map((name) => join(folder, name));
  return {
    options: {
      model: birthModel,
      name: { en: "Example civil registry", fr: "État civil d’Exemple" },
      policy: { stopped_records: "refuse", max_change: "10%" },
      registries: { [BIRTH]: { source, mapping, delivery } },
    },
    writeRegistry: (text) => writeFileSync(source, text),
    writeMapping: (text) => writeFileSync(mapping, text),
  };
}
