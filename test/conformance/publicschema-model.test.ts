import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadModel, present } from "../../src/index.ts";
import { cli, parseLines } from "../support/cli.ts";
import { folderWith } from "../support/files.ts";
import { issuerAndVerifier } from "../support/issuing.ts";
import { outsideData } from "../support/outside-data.ts";

const folder = outsideData("publicschema/schema");
const model = await loadModel(folder);
const starter = await loadModel();
const rows = parseLines(readFileSync(outsideData("publicschema/expected/code-mappings.jsonl"), "utf8"));

test("model build works on the model unchanged", async () => {
  const result = await cli(["model", "build", "--model", folder, "--out", "site"], { cwd: folderWith() });
  expect(result).toMatchObject({ code: 0, stderr: expect.stringMatching(/^Wrote \d+ files/) });
});

test("all 694 code mappings come out right, in both directions", () => {
  expect(rows).toHaveLength(694);
  for (const { vocabulary, system, code, canonical } of rows) {
    const outcome = canonical === null ? "no_equivalent" : "mapped";
    expect(model.mapCode({ vocabulary, code, from: system })).toMatchObject({
      canonical,
      result: canonical,
      outcome,
    });
    if (canonical === null) continue;
    const back = model.mapCode({ vocabulary, code: canonical, to: system });
    expect(back.outcome === "mapped" ? [back.result] : back.candidates).toContain(code);
  }
});

test("the starter has PublicSchema's IRIs, codes and tables", () => {
  const { concepts, properties, vocabularies } = starter.contents;
  for (const { key, uri } of concepts.values()) expect(model.concept(key).uri).toBe(uri);
  for (const { id, uri, type, multiple } of properties.values()) {
    expect([...model.contents.properties.values()].find((other) => other.id === id)).toMatchObject({
      uri,
      type,
      multiple,
    });
  }
  for (const { key, uri, values, tables } of vocabularies.values()) {
    const theirs = model.vocabulary(key);
    expect([uri, ...values.keys()]).toEqual([theirs.uri, ...theirs.values.keys()]);
    const pairs = (table) => table.codes.map(({ code, canonical }) => [code, canonical]);
    for (const [system, table] of theirs.tables) expect(pairs(tables.get(system))).toEqual(pairs(table));
  }
});

test.each([
  [
    "IdentityCredential",
    { nationality: "sn", occupation: [...model.vocabulary("occupation").values.keys()][9] },
    "nationality",
  ],
  [
    "EnrollmentCredential",
    { enrollment: { enrollment_status: "active", beneficiary: "did:web:example.gov:1" } },
    "enrollment",
  ],
  [
    "PaymentCredential",
    { payment_event: { payment_amount: 150.5, payment_currency: "xof" } },
    "payment_event",
  ],
])("%s is issued and verified, with SHACL too", async (type, claims, shown) => {
  const { issuer, verifier } = await issuerAndVerifier({ model });
  const credential = await issuer.issue(type, { given_name: "Amina", ...claims });
  expect((await verifier.verify(credential, { shacl: true })).claims).toMatchObject({
    given_name: "Amina",
    ...claims,
  });

  const result = await verifier.verify(await present(credential, { disclose: [shown] }), { shacl: true });
  expect(Object.keys(result.claims).sort()).toEqual([shown, "type"]);
});
