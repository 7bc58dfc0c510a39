import { expect, test } from "vitest";
import { cli } from "../support/cli.ts";
import { folderWith } from "../support/files.ts";
import { META } from "../support/models.ts";

const check = (files, ...flags) =>
  cli(["model", "check", "--model", ".", ...flags], { cwd: folderWith({ "_meta.yaml": META, ...files }) });

test("model check exits 2 with each fault's file and line", async () => {
  const result = await check({ "concepts/a.yaml": "id: A\nproperties: [x]\nopen: maybe\n" }, "--json");
  expect(result.json().map(({ level, line }) => [level, line])).toEqual([
    ["error", 2],
    ["error", 3],
  ]);
  expect(result).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('a.yaml:2: Unknown property "x"'),
  });
});

test("model check reports a broken hand-written shape", async () => {
  expect(await check({ "shapes/a.ttl": "\nnot turtle" })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("a.ttl:2"),
  });
});

test("model check lists reference cycles, and for each system the codes that nothing maps to", async () => {
  const { code, stdout } = await check({
    "concepts/a.yaml": "{ id: A, properties: [parent] }",
    "properties/a.yaml": "{ id: parent, type: 'concept:A' }",
    "vocabularies/v.yaml":
      "{ id: v, values: [a, b], system_mappings: { s: { values: [{ code: 1, maps_to: a }, { code: 9, maps_to: null }] } } }",
  });
  expect([code, stdout]).toEqual([
    0,
    "Reference cycle: A.parent\nGaps of s:\n  v: nothing maps to b; no equivalent for 9\n",
  ]);
});

test("model check shows the gaps that a model makes, and only counts those that it inherits", async () => {
  const files = {
    "_meta.yaml": "{ name: Child, base_uri: 'https://example.gov/', prefix: own, extends: starter }",
    "vocabularies/sex.yaml": "{ id: sex, values: ['own:x'] }",
  };
  const { stdout, stderr } = await check(files);
  expect(stdout).toContain("Gaps of dci:\n  sex: nothing maps to not_applicable, own:x;");
  const shown = stdout.match(/^ {2}[\w/-]+(?=:)/gm);
  expect(new Set(shown)).toEqual(new Set(["  sex"]));
  const all = (await check(files, "--json")).json().filter(({ kind }) => kind === "gap");
  expect(stderr).toContain(`Not shown: ${all.length - shown.length} gaps`);
});
