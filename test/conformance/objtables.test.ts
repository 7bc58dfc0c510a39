import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { cli } from "../support/cli.ts";
import { folderWith } from "../support/files.ts";
import { outsideData } from "../support/outside-data.ts";

const EXAMPLES = {
  address_book: { Address: "street", Company: "name", Person: "name" },
  genomics: { Gene: "id", Location: "five_prime", Transcript: "id" },
};
const SCHEMAS = ["schema.csv", "schema.xlsx", "schema_and_data.xlsx"];
const FORMS = ["data.multi.csv", "data.tsv", "data.xlsx", "schema_and_data.xlsx", "data.json"];

/** Each object by class and key, with every `__id` replaced by the object that it leads to. Shares no code with `dataset diff`. */
function graphOf(path, keys, asList = () => false) {
  const { _documentMetadata, _classMetadata, ...classes } = JSON.parse(readFileSync(path, "utf8"));
  const objects = Object.values(classes).flat();
  const names = new Map(
    objects.map((object) => [object.__id, `${object.__type} ${object[keys[object.__type]]}`]),
  );
  expect(new Set(names.values()).size).toBe(objects.length);
  const resolved = (value) => {
    if (Array.isArray(value)) return value.map(resolved).sort((a, b) => a.__id.localeCompare(b.__id));
    return value?.__id === undefined ? value : { ...value, __id: names.get(value.__id) };
  };
  const membersOf = ({ __id, ...members }) =>
    Object.entries(members).map(([name, value]) => [
      name,
      resolved(asList(members.__type, name) ? [value ?? []].flat() : value),
    ]);
  return Object.fromEntries(
    objects.map((object) => [names.get(object.__id), Object.fromEntries(membersOf(object))]),
  );
}

describe.each(Object.entries(EXAMPLES))("ObjTables example %s", (example, keys) => {
  const given = (name) => outsideData("objtables", example, name);

  async function succeed(cwd, ...args) {
    const result = await cli(args, { cwd });
    expect(result.code, result.stderr + result.stdout).toBe(0);
  }

  it.each(SCHEMAS)(
    "converts from every form to the objects and links of data.json, by %s",
    async (schema) => {
      const cwd = folderWith();
      await succeed(cwd, "model", "import", given(schema), "--out", "model");
      // This one file declares ManyToOne where data.json was made with OneToOne, so the same links come in lists.
      const isManyToOne = example === "genomics" && schema === "schema.xlsx";
      const asList = (type, name) =>
        isManyToOne && type === "Location" && ["genes", "transcripts"].includes(name);
      const expected = graphOf(given("data.json"), keys, asList);
      for (const form of FORMS) {
        await succeed(cwd, "dataset", "convert", given(form), "--model", "model", "--out", `${form}.json`);
        expect(graphOf(join(cwd, `${form}.json`), keys), form).toEqual(expected);
        await succeed(cwd, "dataset", "diff", given(form), given("data.json"), "--model", "model");
      }
    },
  );

  it("converts by its own schema, through a workbook and YAML", async () => {
    const cwd = folderWith();
    await succeed(cwd, "dataset", "convert", given("schema_and_data.xlsx"), "--out", "copy.xlsx");
    await succeed(cwd, "dataset", "convert", "copy.xlsx", "--out", "copy.yaml");
    await succeed(cwd, "model", "import", "copy.xlsx", "--out", "model");
    await succeed(cwd, "dataset", "convert", "copy.yaml", "--model", "model", "--out", "copy.json");
    expect(graphOf(join(cwd, "copy.json"), keys)).toEqual(graphOf(given("data.json"), keys));
  });

  it("builds, and each table of each form validates with no finding", async () => {
    const cwd = folderWith();
    await succeed(cwd, "model", "import", given("schema.csv"), "--out", "model");
    await succeed(cwd, "model", "build", "--model", "model", "--out", "public");
    for (const form of FORMS.filter((name) => name !== "data.json")) {
      for (const concept of Object.keys(keys).filter((name) => !["Address", "Location"].includes(name))) {
        const result = await cli(
          ["validate", given(form), "--concept", concept, "--model", "model", "--json"],
          { cwd },
        );
        expect(result, `${form} ${concept} ${result.stderr}`).toMatchObject({ code: 0, stdout: "" });
      }
    }
  });
});
