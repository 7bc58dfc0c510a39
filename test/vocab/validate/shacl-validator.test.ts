import { describe, expect, it } from "vitest";
import { checkHandWrittenShapes } from "../../../src/vocab/generate/hand-written-shapes.ts";
import { Model } from "../../../src/vocab/model.ts";
import { createShaclValidator } from "../../../src/vocab/validate/shacl-validator.ts";
import { clinicModel } from "../generate/clinic-model.ts";
import { publish } from "../generate/published.ts";

const plain = await clinicModel();
const HEAD = "@prefix sh: <http://www.w3.org/ns/shacl#> .\n@prefix : <https://model.example/> .\n";
const withShapes = (turtle) => clinicModel({ "shapes/own.ttl": HEAD + turtle });
const summary = (problems) => problems.map(({ path, code }) => `${path} ${code}`);

describe("generated shapes", async () => {
  const validate = createShaclValidator(plain, plain.concept("Patient"));

  it.each([
    [{ cards: [{ number: "1" }, { token: "s3cret", number: "2" }] }, "cards.1.token invalid_value"],
    [{ bron: "s3cret" }, "bron unknown_property"],
    [{ carer: { type: "Card" } }, "carer.type wrong_type"],
    [{ name: ["s3cret"] }, "name invalid_value"],
    [{ name: null }, "name invalid_value"],
    [{ homepage: "s3cret" }, "homepage invalid_value"],
    [{ id: "_:s3cret" }, "id invalid_format"],
    [{ "@context": { born: null }, born: "s3cret" }, "born invalid_value"],
    [{ carer: { "@context": "https://elsewhere.example/" } }, "carer.@context unknown_property"],
    [{ cards: [{ id: "urn:c:1", number: "1" }, { id: "urn:c:1" }] }, "cards.1.number missing_property"],
    [{ cards: [{ id: "urn:c:1" }] }, "cards.0.number missing_property"],
  ])("find the fault in %j", async (record, expected) => {
    const problems = await validate(record);
    expect(summary(problems)).toEqual([expected]);
    expect(JSON.stringify(problems)).not.toContain("s3cret");
  });

  it("keep records apart when run at once", async () => {
    const results = await Promise.all([{ born: "x" }, {}, { email: "x" }].map(validate));
    expect(results.map(summary)).toEqual([["born invalid_value"], [], ["email invalid_value"]]);
  });
});

describe("hand-written shapes", () => {
  it("are published, and reach untyped records and subtypes", async () => {
    const model = await withShapes(`:Short sh:targetClass :Party ;
      sh:property [ sh:path :name ; sh:maxLength 3 ; sh:message "A name is short." ] ,
                  [ sh:path :name ; sh:minLength 9 ; sh:severity sh:Warning ] .`);
    const validate = createShaclValidator(model, model.concept("Patient"));
    expect(await validate({ name: "Ana" })).toEqual([]);
    expect(await validate({ carer: { type: "Family", members: [{ name: "Amina" }] } })).toEqual([
      {
        code: "shape_violation",
        path: "carer.members.0.name",
        message: "breaks a shape of the model: A name is short.",
      },
    ]);
    const { results } = await (await publish(model)).report({ type: "Party", name: "Amina Diallo" });
    expect(results.map(({ message }) => message[0].value)).toEqual(["A name is short."]);
  });

  it("can refer to generated shapes, and run patterns without backtracking", async () => {
    const model = await withShapes(`
      :A sh:targetObjectsOf :carer ; sh:node <Family> .
      :B sh:targetClass :Patient ; sh:property [ sh:path :name ; sh:pattern "^(a+)+$" ; sh:flags "i" ] .`);
    const validate = createShaclValidator(model, model.concept("Patient"));
    expect(await validate({ name: "AAA", carer: { type: "Family" } })).toEqual([]);
    const problems = await validate({ name: `${"a".repeat(5000)}!`, carer: { type: "Party" } });
    expect(summary(problems).sort()).toEqual(["carer shape_violation", "name shape_violation"]);
  });

  it("never count a withheld claim as missing, but do a visible one", async () => {
    const model = await withShapes(`:A sh:targetClass :Visit ;
      sh:property [ sh:path :fee ; sh:minCount 1 ], [ sh:path :state ; sh:hasValue "open" ] .`);
    const { issued, presented } = model.credential("VisitCredential");
    const check = async (view, visit) =>
      summary(await createShaclValidator(model, view)({ name: "A", visit }));
    expect(await check(issued, { state: "open" })).toEqual(["visit.fee shape_violation"]);
    expect(await check(presented, { state: "open" })).toEqual([]);
    expect(await check(presented, { state: "01" })).toEqual(["visit.state shape_violation"]);
    expect(await check(presented, {})).toContain("visit.state shape_violation");
  });

  it.each([
    [":A sh:path :a :b .", "This is not Turtle"],
    [":A sh:mincount 1 .", 'Did you mean "minCount"?'],
    [':A sh:minCount "some" .', "takes a whole number"],
    [':A sh:closed "true" .', "takes true or false"],
    [':A sh:targetClass "Party" .', "not a literal"],
    [':A sh:in "a" .', "takes a list"],
    [":A sh:property [ sh:minCount 1 ] .", "needs sh:path"],
    [':A sh:pattern "(?=a)" .', "The pattern cannot be used"],
    [":A sh:sparql [] .", "would not be run"],
    [":A <http://www.w3.org/2002/07/owl#imports> :B .", "Nothing is fetched"],
    [":A sh:nodeKind sh:Iri .", "is one of sh:IRI"],
    [":A sh:node <Pateint> .", "No shape is named"],
    [":A sh:or ( <Patient> :Missing ) .", "No shape is named <https://model.example/Missing>"],
    [":A sh:path <name> .", "A relative one names a shape"],
  ])("have a fault with file and line for %s", async (turtle, words) => {
    const shapes = [{ file: "own.ttl", turtle: HEAD + turtle }];
    const model = new Model({ ...plain.contents, shapes });
    expect(checkHandWrittenShapes(model)).toEqual([
      { file: "own.ttl", line: 3, message: expect.stringContaining(words) },
    ]);
    expect(() => createShaclValidator(model, model.concept("Card"))).toThrow("own.ttl:3: ");
  });
});
