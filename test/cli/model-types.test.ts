import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadModel } from "../../src/vocab/load/load-model.ts";
import { cli } from "../support/cli.ts";
import { folderWith, ROOT } from "../support/files.ts";
import { issuerAndVerifier } from "../support/issuing.ts";
import { META } from "../support/models.ts";

const MODEL = {
  "model/_meta.yaml": `${META}extends: starter\n`,
  "model/concepts/farm.yaml": String.raw`
- id: Farm
  definition: "Ends */ export type Injected = 1; /* here\n@ts-expect-error \u2028 \u202e"
  properties: [name, crops, acres, is_large, secret, parent_farm, animals, plot, extra, soil-kind, constructor]
- { id: Animal, properties: [name] }
- { id: Goat, supertypes: [Animal], properties: [horns] }
`,
  "model/properties/farm.yaml": `
- { id: crops, type: string, vocabulary: crop, cardinality: multiple }
- { id: acres, type: decimal, rules: IsNA }
- { id: secret, type: integer }
- { id: is_large, type: boolean, expression: "secret > 10" }
- { id: parent_farm, type: "concept:Farm" }
- { id: animals, type: "concept:Animal", cardinality: multiple }
- { id: horns, type: integer }
- { id: plot, type: geojson_geometry }
- { id: extra, type: any }
- { id: soil-kind, type: string, definition: "@ts-expect-error" }
- { id: constructor, type: string }
`,
  "model/vocabularies/crop.yaml": `{ id: crop, values: [maize, 'say"when', 'back\\slash'] }`,
  "model/credentials/farm.yaml": `
- id: farm-permit
  subject_concept: Farm
  claims:
    name: { disclosure: visible, required: true }
    crops: { disclosure: selective, required: true }
    is_large: { disclosure: visible, required: true }
    acres: selective
    parent_farm: selective
    animals: selective
    plot: selective
    extra: selective
    soil-kind: selective
    constructor: selective
- { id: FarmPermit, subject_concept: Animal }
- { id: Geometry, subject_concept: Animal }
`,
};

const FARM = {
  name: "Made-up farm",
  crops: ["maize", 'say"when', "back\\slash"],
  secret: 11,
  acres: "Not Applicable",
  parent_farm: { parent_farm: { parent_farm: "https://farms.example/1" } },
  animals: [{ name: "Bo" }, { type: "Goat", horns: 2 }],
  plot: { type: "Point", coordinates: [1, 2] },
  extra: { any: ["thing", null] },
  "soil-kind": "clay",
};

/** Lines that must compile. */
const GOOD = [
  `await issuer.issue<FarmPermit2>("farm-permit", ${JSON.stringify(FARM)});`,
  'await issuer.issue<FarmPermit2>("farm-permit", { name: "A", crops: ["maize"] as const, acres: null, plot: undefined });',
  'await issuer.issue<EnrollmentCredential>("EnrollmentCredential", { enrollment: { enrollment_status: "active" } });',
  "if (farm.valid) [farm.claims.name satisfies string, farm.claims.is_large satisfies boolean];",
  'if (either.valid && either.type === "EnrollmentCredential") either.claims.enrollment.enrollment_status satisfies string;',
  "enrolled satisfies VerificationResult;",
  'const all = await verifier.verify<AnyCredential>("", { type: ["FarmPermit", "Geometry"], keyBinding: false });',
  'await issuer.issue<import("./claims.js").FarmPermit>("FarmPermit", { name: "Bo" });',
  // Callers that give no type parameter.
  'await issuer.issue(String(1), new Map(), { key: "1" });',
  'const plain = await verifier.verify("", JSON.parse("{}")); if (plain.valid) plain.claims.whatever;',
  'const named = await verifier.verify("", { type: String(1) }); if (named.valid) named.claims.whatever;',
  "const wrapper: Verifier = { verify: (token, options) => verifier.verify(token, options) };",
];

/** Lines that must not, each with the words of its error. */
const BAD = [
  ['issuer.issue<FarmPermit2>("FarmPermit", { name: "A", crops: [] });', '"farm-permit"'],
  ['issuer.issue<FarmPermit2>("farm-permit", { name: "A" });', "'crops' is missing"],
  ['issuer.issue<FarmPermit2>("farm-permit", { name: "A", crops: ["rice"] });', "CropCode"],
  ['issuer.issue<FarmPermit2>("farm-permit", { name: "A", crops: "maize" });', "readonly CropCode[]"],
  [
    'issuer.issue<FarmPermit2>("farm-permit", { name: "A", crops: [], is_large: true });',
    "'is_large' does not exist",
  ],
  ['issuer.issue<FarmPermit2>("farm-permit", { name: "A", crops: [], parent_farm: { name: 1 } });', "number"],
  [
    'issuer.issue<EnrollmentCredential>("EnrollmentCredential", { given_name: "A" });',
    "'enrollment' is missing",
  ],
  ["if (farm.valid) farm.claims.crops.length;", "possibly 'undefined'"],
  ["if (farm.valid) farm.claims.secret;", "'secret' does not exist"],
  ["if (farm.valid) farm.claims.parent_farm?.name;", "'name' does not exist on type 'string"],
  ["if (enrolled.valid) enrolled.claims.phone_number;", "'phone_number' does not exist"],
  ["if (enrolled.valid) enrolled.claims.age;", "'age' does not exist"],
  ['if (enrolled.valid) enrolled.claims.gender === "femal";', "no overlap"],
  ["if (either.valid) either.claims.enrollment;", "'enrollment' does not exist"],
  ["enrolled.claims.gender;", "possibly 'undefined'"],
  ['verifier.verify<FarmPermit2>("");', "Expected 2 arguments"],
  ['verifier.verify<FarmPermit2>("", { keyBinding: false });', "'type' is missing"],
  ['verifier.verify<FarmPermit2>("", { type: "IdentityCredential" });', '"farm-permit"'],
  ['verifier.verify<FarmPermit2>("", { type: "farm-permit", to: "dhis2" });', "'undefined'"],
  ['let injected: import("./claims.js").Injected;', "no exported member"],
];

const program = (entry, lines) =>
  [
    `import { createIssuer, createKey } from "claimsmith"; import { createVerifier, type VerificationResult, type Verifier } from "${entry}"; \
import type { AnyCredential, EnrollmentCredential, FarmPermit2 } from "./claims.js"; \
const issuer = await createIssuer({ id: "", key: await createKey() }); \
const verifier = await createVerifier({ trust: { issuers: [] } }); \
const farm = await verifier.verify<FarmPermit2>("", { type: "farm-permit" }); \
const enrolled = await verifier.verify<EnrollmentCredential>("", { type: "EnrollmentCredential" }); \
const either = await verifier.verify<FarmPermit2 | EnrollmentCredential>("", { type: ["farm-permit", "EnrollmentCredential"] });`,
    ...lines,
  ].join("\n");

/** Gives each error as `file(line,column): message`. */
function compile(cwd, files) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules/claimsmith"));
  const types = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  const flags = ["--noEmit", "--strict", "--exactOptionalPropertyTypes", "--module", "nodenext"];
  const args = [join(ROOT, "node_modules/typescript/bin/tsc"), ...flags, ...types, ...Object.keys(files)];
  return spawnSync(process.execPath, args, { cwd, encoding: "utf8" })
    .stdout.trim()
    .split(/\n(?! )/);
}

test("tsc passes good programs and what verify really gives, and refuses each bad line", async () => {
  const cwd = folderWith({ ...MODEL, "package.json": '{ "type": "module" }' });
  const written = await cli(["model", "types", "--model", "model", "--out", "claims.d.ts"], { cwd });
  expect(written).toMatchObject({
    code: 0,
    stderr: "Wrote the types of 6 credential types to claims.d.ts.\n",
  });
  expect(readFileSync(join(cwd, "claims.d.ts"), "utf8")).not.toMatch(/[\u2028\u202e]/);

  const { issuer, verifier } = await issuerAndVerifier({ model: await loadModel(join(cwd, "model")) });
  const { claims } = await verifier.verify(await issuer.issue("farm-permit", FARM), { type: "farm-permit" });
  expect(claims).toMatchObject({ is_large: true });
  const good = [...GOOD, `const real: FarmPermit2["claims"] = ${JSON.stringify(claims)};`];

  const errors = compile(cwd, {
    "good.ts": program("claimsmith", good),
    "good-web.ts": program("claimsmith/verify", good),
    "bad.ts": program(
      "claimsmith",
      BAD.map(([line]) => line),
    ),
  });
  expect(
    errors.map((error) => error.split(",")[0]),
    errors.join("\n"),
  ).toEqual(BAD.map((_, index) => `bad.ts(${index + 2}`));
  expect(errors).toEqual(BAD.map(([, words]) => expect.stringContaining(words)));
});

test("it replaces its own file and no other, and prints the types without one", async () => {
  const cwd = folderWith({ "mine.ts": "export {};\n" });
  const run = (...flags) => cli(["model", "types", ...flags], { cwd });
  const { stdout } = await run();
  expect(stdout).toContain("export type IdentityCredential = {");
  writeFileSync(join(cwd, "claims.d.ts"), `${stdout.split("\n")[0]}\nout of date`);
  expect((await run("--out", "claims.d.ts")).code).toBe(0);
  expect(readFileSync(join(cwd, "claims.d.ts"), "utf8")).toBe(stdout);

  expect(await run("--out", "mine.ts")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("mine.ts exists"),
  });
  expect(readFileSync(join(cwd, "mine.ts"), "utf8")).toBe("export {};\n");
});
