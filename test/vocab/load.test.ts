import { symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadModel } from "../../src/index.ts";
import { folderWith } from "../support/files.ts";
import { META, modelWith, starterWith } from "../support/models.ts";

const faultsOf = (loading) =>
  loading.then(
    () => [],
    (error) => {
      expect(error.code).toBe("invalid_model");
      return error.faults.map(({ file, line, message }) => `${basename(file)}:${line}: ${message}`);
    },
  );

const typeWith = (claims) => ({
  "credentials/card.yaml": `id: Card\nsubject_concept: Person\nclaims:\n${claims}`,
});

describe("faults", () => {
  test("all are reported at once, each with file, line and a suggestion", async () => {
    const faults = await faultsOf(
      modelWith({
        "concepts/pet.yaml": "id: Pet\nproperties:\n  - species\n  - wieght\nsupertypes: [Animl]\n",
        "concepts/animal.yaml": "id: Animal\n",
        "properties/all.yaml":
          "- id: species\n  vocabulary: specie\n- id: weight\n  type: decimel\n  requried: true\n",
        "vocabularies/species.yaml":
          "id: species\nvalues: [cat]\nsystem_mappings:\n  vet:\n    values:\n      - { code: C, maps_to: cats }\n",
      }),
    );
    expect(faults).toEqual([
      'pet.yaml:4: Unknown property "wieght". Did you mean "weight"?',
      'pet.yaml:5: Unknown concept "Animl". Did you mean "Animal"?',
      'all.yaml:2: Unknown vocabulary "specie". Did you mean "species"?',
      expect.stringMatching(/^all.yaml:4: "type" is "decimel".*Did you mean "decimal"\?$/),
      'all.yaml:5: Unknown key "requried". Did you mean "required"?',
      'species.yaml:6: "cats" is not a code of species. Did you mean "cat"?',
    ]);
  });

  test.each([
    [
      "a misspelt claim",
      typeWith("  date_of_brith: selective\n"),
      /card.yaml:4: .*Did you mean "date_of_birth"/,
    ],
    ["a misspelt disclosure", typeWith("  gender: visibel\n"), /card.yaml:4: .*Did you mean "visible"/],
    ["an empty list of claims", typeWith(""), /"claims" is empty/],
    ["a claim that changes a type", typeWith("  gender: { type: integer }\n"), /can't change its "type"/],
    [
      "a formula with an unknown name",
      typeWith('  adult:\n    type: boolean\n    expression: "@years(@today - dob) > 1"\n'),
      /card.yaml:6: .*dob.*\^/s,
    ],
    [
      "a hidden claim that is visible",
      typeWith('  n: { type: integer, expression: "1", hide: true, disclosure: visible }\n'),
      /is hidden/,
    ],
    [
      "a bad duration",
      { "card.yaml": "id: Card\nsubject_concept: Person\nvalid_for: 1 year\n" },
      /card.yaml:3: .*ISO 8601/,
    ],
    [
      "broken YAML",
      { "concepts/a.yaml": "id: A\nproperties: [x\nopen: true\n" },
      /a.yaml:3: This is not valid YAML/,
    ],
    [
      "a repeated key",
      { "concepts/a.yaml": "id: A\nopen: true\nopen: false\n" },
      /a.yaml:3: "open" is set twice/,
    ],
    [
      "a repeated entry",
      { "concepts/a.yaml": "- id: A\n- id: A\n" },
      /a.yaml:2: "A" is already defined at .*a.yaml:1/,
    ],
    [
      "a cycle of supertypes",
      { "concepts/a.yaml": "- { id: A, supertypes: [B] }\n- { id: B, supertypes: [A] }\n" },
      /its own supertype/,
    ],
    ["a name that leaves its folder", { "concepts/a.yaml": "id: ../../x\n" }, /can't be a name/],
    ["a reserved name", { "properties/a.yaml": "id: _sd\n" }, /"_sd" is reserved/],
    ["a pattern that does not compile", { "properties/a.yaml": 'id: a\npattern: "(a"\n' }, /a.yaml:2/],
    ["a no-break space", { "concepts/a.yaml": "id:\u00a0A\nopen: true\n" }, /a.yaml:1: .*no-break space/],
    ["a bound on text", { "properties/a.yaml": "id: a\nminimum: 1\n" }, /"minimum" does not apply/],
    ["a misspelt folder", { "concept/a.yaml": "id: A\n" }, /not read. Did you mean "concepts"/],
    [
      "an added value with no prefix",
      { "vocabularies/a.yaml": "id: sex\nvalues: [intersex]\n" },
      /Did you mean "myorg:intersex"/,
    ],
    [
      "a new meaning for an inherited code",
      {
        "vocabularies/a.yaml":
          "id: sex\nsystem_mappings: { dci: { values: [{ code: male, maps_to: female }] } }\n",
      },
      /another meaning/,
    ],
    [
      "a file in a legacy encoding",
      { "concepts/a.yaml": Buffer.from("id: A\nlabel: Né\n", "latin1") },
      /Line 2 .* is not UTF-8/,
    ],
  ])("%s stops the load", async (_name, files, expected) => {
    expect(await faultsOf(starterWith(files))).toContainEqual(expect.stringMatching(expected));
  });

  test.each(["religion", "profile", "profile.religion"])(
    "%s can't be visible, as it shows a restricted property",
    async (claim) => {
      const files = {
        "properties/all.yaml":
          "- { id: religion, sensitivity: restricted }\n- { id: profile, type: 'concept:Profile' }\n",
        "concepts/all.yaml":
          "- { id: Profile, properties: [religion] }\n- { id: Person, properties: [religion, profile] }\n",
      };
      expect(await faultsOf(starterWith({ ...files, ...typeWith(`  ${claim}: visible\n`) }))).toEqual([
        expect.stringContaining('"religion" is restricted'),
      ]);
      expect(await faultsOf(starterWith({ ...files, ...typeWith(`  ${claim}: selective\n`) }))).toEqual([]);
    },
  );

  test("aliases that multiply are refused", async () => {
    const lines = ["a0: &a0 [x, x, x, x, x, x, x, x, x, x]"];
    for (let level = 1; level < 10; level++)
      lines.push(`a${level}: &a${level} [${Array(10).fill(`*a${level - 1}`)}]`);
    expect(await faultsOf(modelWith({ "concepts/a.yaml": lines.join("\n") }))).toEqual([
      expect.stringMatching(/aliases pass the limit/),
    ]);
  });

  test("a link that leads back to itself is named", async () => {
    const folder = folderWith({ "_meta.yaml": META, "concepts/a.yaml": "id: A" });
    symlinkSync("loop", join(folder, "concepts/loop"));
    await expect(loadModel(folder)).rejects.toMatchObject({
      code: "unreadable_file",
      message: expect.stringMatching(/^Cannot read .*loop/),
    });
  });

  test("a folder with no _meta.yaml is named", async () => {
    await expect(loadModel(folderWith())).rejects.toThrow(/is not a model: it has no _meta.yaml/);
  });
});

describe("reading", () => {
  test("codes stay as typed, whatever YAML would make of them", async () => {
    const codes = ["Yes", "NO", "01", "1", "1.10", "null", "true"];
    const model = await modelWith({
      "vocabularies/v.yaml": `id: v\nvalues:\n${codes.map((code) => `  - code: ${code}\n`).join("")}system_mappings:\n  s:\n    values: [{ code: 007, maps_to: 1.10 }]\n`,
    });
    expect([...model.vocabulary("v").values.keys()]).toEqual(codes);
    expect(model.mapCode({ vocabulary: "v", code: "007", from: "s" }).result).toBe("1.10");
  });

  test.each([
    ["a byte-order mark and CRLF", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ])("a file saved with %s reads the same", async (_name, save) => {
    const model = await modelWith({ "concepts/a.yaml": save("# note\nid: A\nlabel: Né\n") });
    expect(model.concept("A")).toMatchObject({ label: { en: "Né" }, place: { line: 2 } });
  });

  test("a bare name finds the root entry, then the only domain entry", async () => {
    const model = await modelWith({
      "concepts/all.yaml":
        "[{ id: A }, { id: A, domain: x }, { id: B, domain: x }, { id: C, domain: x }, { id: C, domain: y }]",
    });
    expect(["A", "x/A", "B"].map((name) => model.concept(name).uri)).toEqual(
      ["A", "x/A", "x/B"].map((path) => `https://model.example/${path}`),
    );
    expect(["A", "x/A", "B"].map((name) => model.concept(name).typeName)).toEqual(["A", "x/A", "B"]);
    expect(() => model.concept("C")).toThrow('Write "x/C" or "y/C"');
  });

  test("a subtype inherits properties and overrides, and its own stay its own", async () => {
    const model = await modelWith({
      "properties/a.yaml": "{ id: size, type: integer, maximum: 100 }",
      "concepts/all.yaml":
        "- { id: Base, properties: [{ id: size, minimum: 1 }] }\n- { id: Sub, supertypes: [Base], properties: [{ id: size, required: true }] }\n",
    });
    expect(model.concept("Sub").properties.get("size")).toMatchObject({
      minimum: 1,
      maximum: 100,
      required: true,
    });
    expect(model.concept("Base").properties.get("size").required).toBe(false);
  });
});

describe("extends", () => {
  test("a child adds properties, values and tables, in its own namespace", async () => {
    const model = await starterWith({
      "properties/score.yaml": "{ id: score, type: decimal }",
      "concepts/person.yaml": "{ id: Person, properties: [score] }",
      "vocabularies/status.yaml":
        "id: enrollment-status\nvalues: ['myorg:appeal']\nsystem_mappings:\n  openimis: { values: [{ code: APPEAL, maps_to: 'myorg:appeal' }] }\n",
    });
    expect(model.concept("Person").uri).toBe("https://publicschema.org/Person");
    expect(model.credential("IdentityCredential").issued.properties.get("score").uri).toBe(
      "https://model.example/score",
    );
    expect(model.vocabulary("enrollment-status").values.get("myorg:appeal").uri).toBe(
      "https://model.example/appeal",
    );
    const read = (code) => model.mapCode({ vocabulary: "enrollment-status", code, from: "openimis" }).result;
    expect(["APPEAL", "ACTIVE"].map(read)).toEqual(["myorg:appeal", "active"]);
    expect((await loadModel()).concept("Person").properties.has("score")).toBe(false);
  });

  test("an inherited credential type keeps its vct, and one written again gets the child's", async () => {
    const model = await starterWith({
      "identity.yaml": "{ id: IdentityCredential, subject_concept: Person }",
    });
    expect(model.credential("PaymentCredential").vct).toBe(
      "https://publicschema.org/schemas/credentials/PaymentCredential",
    );
    expect(model.credential("IdentityCredential").vct).toBe(
      "https://model.example/schemas/credentials/IdentityCredential",
    );
  });

  test("a parent is found from the child's folder, and a loop is a fault", async () => {
    const child = "name: Child\nbase_uri: https://child.example/\nextends: ../parent\n";
    const files = { "child/_meta.yaml": child, "parent/concepts/a.yaml": "id: A" };
    const model = await loadModel(join(folderWith({ ...files, "parent/_meta.yaml": META }), "child"));
    expect(model.concept("A").uri).toBe("https://model.example/A");
    const looping = folderWith({ ...files, "parent/_meta.yaml": `${META}extends: ../child\n` });
    expect(await faultsOf(loadModel(join(looping, "child")))).toEqual([
      expect.stringContaining("leads back to this model"),
    ]);
  });
});
