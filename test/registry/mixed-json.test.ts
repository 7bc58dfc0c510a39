import { expect, it } from "vitest";
import { project } from "../cli/registry-commands.ts";
import { read } from "./support.ts";

const jsonLines = (rows) => rows.map((row) => JSON.stringify(row)).join("\n");
const mapped = (rows, mapping, options) =>
  read({ "rows.jsonl": jsonLines(rows), "mapping.yaml": mapping }, options);

const ENDED = [
  { name: "Live", ended: null },
  { name: "Text", ended: "2020-01-01" },
  { name: "Object", ended: { $date: "2020-01-01" } },
  { name: "Deep", ended: { $date: { $numberLong: "1577836800000" } } },
  { name: "Hollow", ended: {} },
];

it("refuses a row that has an object where `where` reads one value", async () => {
  const { outcomes, rows } = await mapped(ENDED, "where: ended == null");
  expect(outcomes).toEqual([{ name: "Live" }, "skipped", "unusable_cell", "unusable_cell", "unusable_cell"]);
  expect(rows[2].problems).toEqual([
    { code: "unusable_cell", path: "where", column: "ended", message: expect.stringContaining("an object") },
  ]);
});

it("refuses a row that has one value where `where` reads a member", async () => {
  const { outcomes, rows } = await mapped(ENDED, 'where: "`ended.$date` == null"');
  expect(outcomes).toEqual([
    { name: "Live" },
    "unusable_cell",
    "skipped",
    "unusable_cell",
    { name: "Hollow" },
  ]);
  expect(rows[1].problems[0].column).toBe("ended.$date");
  expect(JSON.stringify(rows[1].problems)).not.toContain("2020");
});

it("refuses a row whose claim would be lost, by its header or by a field", async () => {
  const born = [{ date_of_birth: "1990-08-01" }, { name: "Awa", date_of_birth: { $date: "1990-08-01" } }];
  expect((await read({ "rows.jsonl": jsonLines(born) })).outcomes).toEqual([
    { date_of_birth: "1990-08-01" },
    "unusable_cell",
  ]);
  const phones = [{ number: "1" }, "2", [{ number: "3" }], "N/A", [], null].map((tel) => ({ n: "A", tel }));
  const { outcomes } = await mapped(phones, "empty: [N/A]\nfields: { name: n, phone_number: tel.number }");
  expect(outcomes).toEqual([
    { name: "A", phone_number: "1" },
    "unusable_cell",
    "unusable_cell",
    ...Array(3).fill({ name: "A" }),
  ]);
});

it("reads a record that is a URI or an object, unless its holder is no object", async () => {
  const homes = [{ head: "urn:p:1" }, { head: { name: "Awa" } }, { head: {} }, "none"];
  const { outcomes, rows } = await mapped(
    homes.map((home) => ({ n: "H", home })),
    "fields: { name: n, head: home.head }",
    { as: "Household" },
  );
  expect(outcomes).toEqual([
    { name: "H", head: "urn:p:1" },
    { name: "H", head: { name: "Awa" } },
    { name: "H" },
    "unusable_cell",
  ]);
  expect(rows[3].problems[0].message).toContain('"home" is not an object');
});

it("leaves alone keys that are not read, and names that merely hold a dot", async () => {
  const rows = [
    { n: "A", x: 1, tel: "1" },
    { n: "B", x: { y: 1 }, "tel.kind": "none" },
  ];
  expect(
    (await mapped(rows, "fields: { name: n, phone_number: tel, given_name: tel.kind }")).outcomes,
  ).toEqual([
    { name: "A", phone_number: "1" },
    { name: "B", given_name: "none" },
  ]);
});

it("keeps such a row refused in a rejects table, and marks no other cell", async () => {
  const { run, text } = project({
    "in.jsonl": jsonLines([
      { name: "Text", ended: "2020-01-01", head: "urn:p:1", x: 1 },
      { name: "Object", ended: { $date: "2020-01-01" }, head: { name: "Awa" }, x: { y: 1 } },
    ]),
    "m.yaml": "where: ended == null",
  });
  await run("map in.jsonl --concept Household --mapping m.yaml --rejects r.csv");
  expect(text("r.csv").split("\n")[1]).toMatch(/^Object,#VALUE![^,]*,,,2020-01-01,Awa,1,/);
  expect(await run("map r.csv --concept Household --mapping m.yaml")).toMatchObject({ code: 1, stdout: "" });
});
