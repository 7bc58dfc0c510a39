import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadModel } from "../../src/index.ts";
import { createRecordValidator } from "../../src/vocab/validate/record-validator.ts";
import { cli } from "../support/cli.ts";
import { folderWith } from "../support/files.ts";
import { ISSUER, issuerAndVerifier } from "../support/issuing.ts";
import { outsideData } from "../support/outside-data.ts";
import { publish } from "../vocab/generate/published.ts";

const data = (...steps) => outsideData("schematic", ...steps);
const readJson = (...steps) => JSON.parse(readFileSync(data(...steps), "utf8"));

async function imported(file, ...flags) {
  const cwd = folderWith();
  const result = await cli(["model", "import", data(file), "--out", "model", ...flags], { cwd });
  if (result.code !== 0) throw new Error(result.stderr);
  const model = await loadModel(join(cwd, "model"));
  return {
    cwd,
    model,
    site: await publish(model),
    run: (args, stdin) => cli([...args, "--model", "model"], { cwd, stdin }),
  };
}

const fromCsv = await imported("example.model.csv");
const fromGraph = await imported("example.model.jsonld");
const displayed = await imported("example.model.csv", "--names", "display");
const typed = await imported("example.model.column_type_component.csv");

describe.each([
  ["CSV", fromCsv],
  ["JSON-LD", fromGraph],
])("instances get their named verdict from the %s model", (_, { site }) => {
  it.each(readdirSync(data("json_instances")))("%s", (file) => {
    const concept = file.includes("bulk")
      ? "BulkRNA-seqAssay"
      : file.includes("patient")
        ? "Patient"
        : "Biospecimen";
    expect(site.fitsSchema(concept, readJson("json_instances", file))).toBe(file.startsWith("valid"));
  });
});

const SCALARS = [
  "a",
  "ax",
  "xa",
  "q",
  "",
  "123",
  "ab",
  "Skin",
  "Cancer",
  "CRAM",
  "2024-02-29",
  "2023-02-29",
  "https://example.org/a",
  "urn:a:b",
  "Not Applicable",
  7,
  49.5,
  50,
  100,
  101,
  true,
];
const VALUES = [
  ...SCALARS,
  ...SCALARS.map((value) => [value]),
  ["ab", "cd"],
  ["ab", "x"],
  [60, 70],
  [],
  [null],
  {},
  null,
];
const stock = () => addFormats(new Ajv({ strict: false }));

/** Mostly right: each member takes a value that its own schema accepts, but for up to two that take any or none. */
function randomInstances(schema, seed) {
  const ajv = stock();
  const members = Object.entries(schema.properties).map(([name, own]) => {
    const listed = own.oneOf?.[0].enum ?? [];
    const good = [...VALUES, ...listed].filter(
      (value) => ajv.validate(own, value) && difference(schema, name, value) === undefined,
    );
    return [
      name,
      fc.constantFrom(...good, ...(schema.required.includes(name) ? [] : [undefined, undefined])),
    ];
  });
  const change = fc.tuple(
    fc.constantFrom(...Object.keys(schema.properties), "Undeclared"),
    fc.constantFrom(...VALUES, ...Array(10).fill(undefined)),
  );
  return fc
    .sample(fc.tuple(fc.record(Object.fromEntries(members)), fc.array(change, { maxLength: 2 })), {
      seed,
      numRuns: 2000,
    })
    .map(([record, changes]) => JSON.parse(JSON.stringify({ ...record, ...Object.fromEntries(changes) })));
}

/** Which of the differences that docs/importing-curator.md lists a value falls under. */
function difference(schema, name, value) {
  const own = schema.properties[name];
  if (own === undefined) return undefined;
  const isList = own.oneOf?.[0].type === "array" && Array.isArray(value);
  if (value === null || (isList && value.includes(null))) return "null";
  if (isList && value.length === 0) return "empty list";
  if (own.format === "uri" && value === "urn:a:b") return "no host";
  return name === "CheckNA" && value === "Not Applicable" ? "IsNA" : undefined;
}

/** Schematic's verdict, with exactly those differences applied. */
function expectedVerdict(schema, theirs, instance) {
  const adjusted = { ...instance };
  for (const [name, value] of Object.entries(instance)) {
    const kind = difference(schema, name, value);
    if (kind === "empty list") delete adjusted[name];
    else if (kind === "IsNA") adjusted[name] = 1;
    else if (kind !== undefined) return false;
  }
  return theirs(adjusted);
}

describe("our schemas agree with Schematic's on seeded random instances", () => {
  const cases = readdirSync(data("expected_jsonschemas")).flatMap((file) => {
    const name = file.split(".")[1];
    if (file.includes("display_names"))
      return [[file, "display names", displayed, name.replace("BulkRNA-seq", "Bulk RNA-seq ")]];
    return [
      [file, "CSV", fromCsv, name],
      [file, "JSON-LD", fromGraph, name],
    ];
  });

  it.each(cases)("%s, from %s", (file, _, { model, site }, name) => {
    const schema = readJson("expected_jsonschemas", file);
    const theirs = stock().compile(schema);
    const ours = createRecordValidator(model, model.concept(name));
    const verdicts = { true: 0, false: 0 };
    for (const instance of randomInstances(schema, 6)) {
      const expected = expectedVerdict(schema, theirs, instance);
      expect(
        [site.fitsSchema(name.replaceAll(" ", "-"), instance), ours(instance).length === 0],
        JSON.stringify(instance),
      ).toEqual([expected, expected]);
      if (expected === theirs(instance)) verdicts[expected] += 1;
    }
    expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(100);
  });
});

it("reads columnType in any letter case, and refuses an unknown one with its row", async () => {
  const { properties } = typed.model.concept("TypeDefinitionComponent");
  expect([...properties.values()].map(({ type }) => type).join(" ")).toBe(
    "any string string integer integer decimal decimal any any boolean boolean",
  );
  const result = await cli(
    ["model", "import", data("example.model.column_type_component.invalid.csv"), "--out", "m"],
    { cwd: folderWith() },
  );
  expect(result).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('invalid.csv:84: Invalid type spec: columnType is "invalid_type"'),
  });
});

describe.each([
  ["CSV", fromCsv],
  ["JSON-LD", fromGraph],
  ["display names", displayed],
])("manifests, under the model from %s", (_, { run, cwd }) => {
  const validate = async (file, concept, ...flags) => {
    const result = await run([
      "validate",
      file.includes("/") ? file : data("manifests", file),
      "--concept",
      concept,
      "--json",
      ...flags,
    ]);
    const found = (wanted) =>
      result
        .json()
        .filter(({ level }) => level === wanted)
        .map(({ row, column, rule }) => `${row} ${column}: ${rule}`);
    return { ...result, errors: found("error"), warnings: found("warning") };
  };
  const others = [
    "--with",
    ...[1, 2].map(
      (number) => `MockComponent=${data("manifests", `MockComponent-cross-manifest-${number}.csv`)}`,
    ),
  ];

  it.each([
    ["Valid_Test_Manifest.csv", "MockComponent", []],
    ["Biospecimen_required_vr_test_pass.manifest.csv", "Biospecimen", []],
    ["Biospecimen_required_vr_test_fail.manifest.csv", "Biospecimen", ["2 Patient ID: required"]],
    ["Patient_test_no_entry_for_cond_required_column.manifest.csv", "Patient", []],
    [
      "example.biospecimen_component_rule.manifest.csv",
      "Biospecimen",
      ["2 Patient ID: unique", "3 Patient ID: unique"],
    ],
  ])("%s", async (file, concept, errors) => {
    expect(await validate(file, concept)).toMatchObject({ code: errors.length > 0 ? 1 : 0, errors });
  });

  it("a repeated Patient ID is only a warning for patients", async () => {
    expect(await validate("example.patient_component_rule.manifest.csv", "Patient")).toMatchObject({
      code: 0,
      warnings: ["2 Patient ID: unique", "3 Patient ID: unique"],
    });
  });

  it("the valid manifest passes beside the other two, with the rule on patients not checked", async () => {
    const result = await validate("Valid_Test_Manifest.csv", "MockComponent", ...others);
    expect(result).toMatchObject({ code: 0, errors: [] });
    expect(result.json().filter(({ code }) => code === "not_checked")).toMatchObject([
      { column: "Check Match at Least" },
    ]);
  });

  it("the invalid manifest is refused for its repeated headers, and without them for each fault", async () => {
    expect(await validate("Invalid_Test_Manifest.csv", "MockComponent")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('"Check List" is repeated'),
    });
    const rows = parse(readFileSync(data("manifests", "Invalid_Test_Manifest.csv")));
    const file = join(cwd, "invalid.csv");
    writeFileSync(
      file,
      stringify(rows.map((row) => row.filter((_cell, index) => rows[0].indexOf(rows[0][index]) === index))),
    );
    const { errors, warnings } = await validate(file, "MockComponent", ...others);
    expect([...new Set(errors)].sort()).toEqual(
      [
        "2 Check Regex Integer: regex",
        "2 Check Unique: unique",
        "2 Check Date: date",
        "3 Check List Enum: unknown_code",
        "3 Check List Like Enum: unknown_code",
        "3 Check List Strict: list",
        "3 Check List Enum Strict: list",
        "3 Check Regex List Strict: list",
        "3 Check Regex Single: regex",
        "3 Check Regex Format: regex",
        "3 Check Num: num",
        "3 Check Int: int",
        "3 Check String: str",
        "3 Check Unique: unique",
        "3 Check Range: inRange",
        "3 Check Date: date",
        "3 Check NA: int",
        "4 Check List Strict: list",
        "4 Check List Enum Strict: unknown_code",
        "4 Check Regex List Strict: list",
        "4 Check Unique: unique",
        "4 Check Date: date",
      ].sort(),
    );
    expect(warnings.filter((line) => line.includes("Ages"))).toEqual([
      "2 Check Ages: protectAges",
      "3 Check Ages: protectAges",
    ]);
  });

  it("file names are checked against a listing", async () => {
    const listing = (name, rows) => {
      writeFileSync(join(cwd, name), stringify([["id", "path"], ...rows]));
      return ["--with", `files=${name}`];
    };
    const valid = parse(readFileSync(data("manifests", "ValidFilenameManifest.csv")), { columns: true });
    const whole = listing(
      "whole.csv",
      valid.map((row) => [row.entityId, row.Filename]),
    );
    expect(await validate("ValidFilenameManifest.csv", "MockFilename", ...whole)).toMatchObject({
      code: 0,
      stdout: "",
    });

    const ids = { 1: "syn61682653", 2: "syn61682660", 3: "syn61682662", 4: "syn61682659", 6: "syn63141243" };
    const view = listing(
      "view.csv",
      Object.entries(ids).map(([number, id]) => [
        id,
        `schematic - main/MockFilenameComponent/txt${number}.txt`,
      ]),
    );
    const found = (await validate("InvalidFilenameManifest.csv", "MockFilename", ...view)).json();
    expect(found.map(({ row, code }) => `${row} ${code}`)).toEqual([
      "4 mismatched_entity_id",
      "5 unknown_path",
      "6 unknown_entity_id",
      "7 missing_entity_id",
    ]);
  });
});

it("issues from a manifest with a five-line credential type, and verifies", async () => {
  const { cwd, run } = await imported("example.model.csv");
  const { key, trust } = await issuerAndVerifier();
  mkdirSync(join(cwd, "model/credentials"));
  const type =
    "id: PatientCard\nsubject_concept: Patient\nclaims:\n  Diagnosis: selective\n  FamilyHistory: selective\n";
  for (const [name, text] of [
    ["model/credentials/card.yaml", type],
    ["key.json", JSON.stringify(key)],
    ["trust.json", JSON.stringify(trust)],
  ])
    writeFileSync(join(cwd, name), text);
  const manifest = data("manifests", "example.patient_component_rule.manifest.csv");
  const issued = await run([
    "issue",
    manifest,
    "--credential",
    "PatientCard",
    "--issuer",
    ISSUER,
    "--key",
    "key.json",
  ]);
  expect(issued).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("row 2 and 1 more: PatientID must be unique"),
  });
  const verified = await run(["verify", "-", "--trust", "trust.json", "--shacl", "--json"], issued.stdout);
  expect(verified.json().map(({ claims }) => claims)).toEqual(
    ["Cancer", "Healthy", "Healthy"].map((Diagnosis) => ({
      type: "Patient",
      Diagnosis,
      FamilyHistory: ["Breast", "Colorectal"],
    })),
  );
});
