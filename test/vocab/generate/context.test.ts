import { describe, expect, it } from "vitest";
import { buildContext } from "../../../src/vocab/generate/context.ts";
import { loadModel } from "../../../src/vocab/load/load-model.ts";
import { folderWith } from "../../support/files.ts";
import { META, modelWith, starterWith } from "../../support/models.ts";
import { clinicModel } from "./clinic-model.ts";
import { publish } from "./published.ts";

const PS = "https://publicschema.org/";
const OWN = "https://model.example/";
const RDF_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
const typed = (value, datatype) => `"${value}"^^http://www.w3.org/2001/XMLSchema#${datatype}`;

const clinic = await publish(await clinicModel());

it("has @vocab, aliases, coercion, a child's prefix and the terms of credential types", async () => {
  const context = buildContext(await starterWith({}));
  expect(context).toMatchObject({
    "@version": 1.1,
    "@vocab": OWN,
    type: "@type",
    myorg: OWN,
    givenName: `${PS}given_name`,
    birthDate: { "@id": `${PS}date_of_birth`, "@type": "xsd:date" },
    Enrollment: `${PS}sp/Enrollment`,
    enrollment: { "@id": "urn:claimsmith:terms:enrollment", "@type": "@id" },
    age_over_18: { "@id": "urn:claimsmith:terms:age_over_18", "@type": "xsd:boolean" },
    EnrollmentCredential: `${PS}credentials/EnrollmentCredential`,
  });
  expect(context).not.toHaveProperty("age");
});

describe("a name with several meanings", () => {
  it("follows the record's type, or the property that holds an untyped record", async () => {
    const patient = {
      type: "Patient",
      name: "A",
      weight: 61.5,
      cards: [{ name: "B" }],
      carer: { name: "C" },
    };
    expect(await clinic.valuesOf(patient, `${OWN}name`)).toEqual(['"A"', '"C"']);
    expect(await clinic.valuesOf(patient, `${OWN}card_name`)).toEqual(['"B"']);
    expect(await clinic.valuesOf(patient, `${OWN}body/weight`)).toEqual([typed("6.15E1", "double")]);
    const visit = { type: "Visit", file: { weight: 2 } };
    expect(await clinic.valuesOf(visit, `${OWN}survey/weight`)).toEqual([typed(2, "integer")]);
  });

  it("follows the credential type for a derived claim", async () => {
    const senior = (type, value) =>
      clinic.valuesOf({ type, credentialSubject: { type: "Patient", senior: value } }, `${OWN}senior`);
    expect(await senior("AgeCredential", true)).toEqual([typed(true, "boolean")]);
    expect(await senior("VisitCredential", 3)).toEqual([typed(3, "integer")]);
  });

  it("holds at any depth of a concept that holds itself", async () => {
    const site = await publish(
      await modelWith({
        "properties/all.yaml": '- id: label\n- { id: next, type: "concept:Link" }\n',
        "concepts/all.yaml": `
- { id: Chain, properties: [label, next] }
- { id: Link, properties: [{ id: label, uri: "urn:link:label" }, { id: next, uri: "urn:link:next" }] }`,
      }),
    );
    const chain = { type: "Chain", label: "0", next: { label: "1", next: { next: { label: "3" } } } };
    expect((await site.valuesOf(chain, "urn:link:label")).sort()).toEqual(['"1"', '"3"']);
  });

  it("keeps a parent's shadowed concept in the parent's namespace", async () => {
    const parent = folderWith({
      "_meta.yaml": "name: Parent\nbase_uri: https://parent.example/\n",
      "concepts/all.yaml": "- id: Person\n- { id: Person, domain: civil }\n",
    });
    const site = await publish(await modelWith({ "_meta.yaml": `${META}extends: ${parent}\n` }));
    expect(await site.valuesOf({ type: "civil/Person" }, RDF_TYPE)).toEqual([
      "https://parent.example/civil/Person",
    ]);
  });
});

it("expands identifiers under their prefix, even one spelt like a term", async () => {
  expect(await clinic.valuesOf({ gene: "name" }, `${OWN}gene`)).toEqual(["https://genes.example/id/name"]);
});

describe("after the W3C credentials v2 context", async () => {
  const W3C = "https://www.w3.org/ns/credentials/v2";
  const subject = { "@id": "https://www.w3.org/2018/credentials#credentialSubject", "@type": "@id" };
  const standIn = {
    "@protected": true,
    id: "@id",
    type: "@type",
    name: "https://schema.org/name",
    description: "https://schema.org/description",
    VerifiableCredential: {
      "@id": "https://www.w3.org/2018/credentials#VerifiableCredential",
      "@context": { "@protected": true, id: "@id", type: "@type", credentialSubject: subject },
    },
  };
  const site = await publish(await loadModel(), { [W3C]: { "@context": standIn } });
  const credential = (claims) => ({
    "@context": [W3C, `${PS}ctx/draft.vc.jsonld`],
    type: ["VerifiableCredential", "IdentityCredential"],
    credentialSubject: { id: "did:example:1", type: "Person", given_name: "Amina", ...claims },
  });

  it("the main context is refused, as it redefines `name`", async () => {
    await expect(site.quads({ ...credential({}), "@context": [W3C, site.contextUrl] })).rejects.toThrow(
      /protected/,
    );
  });

  it("the .vc context loses no property", async () => {
    const document = credential({ name: "Amina Diallo" });
    expect(await site.valuesOf(document, `${PS}given_name`)).toEqual(['"Amina"']);
    expect(await site.valuesOf(document, "https://schema.org/name")).toEqual(['"Amina Diallo"']);
  });

  it("`model_name` keeps the model's IRI, which the shapes expect", async () => {
    const document = credential({ model_name: "Amina Diallo" });
    expect(await site.valuesOf(document, `${PS}name`)).toEqual(['"Amina Diallo"']);
    expect(await site.fitsShapes(document)).toBe(true);
  });
});
