import { writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { workbook } from "../registry/support.ts";
import { parseLines } from "../support/cli.ts";
import { project } from "./registry-commands.ts";

it("writes one reject for each row, with all its problems, and keeps them off standard error", async () => {
  const { run, text } = project({ "in.csv": "id,name,gender,nationality\n7,Awa,Q1,Q2\n" });
  const { stderr } = await run("map in.csv --concept Person --rejects r.jsonl");
  expect(parseLines(text("r.jsonl"))).toEqual([
    {
      row: 2,
      key: "7",
      column: "gender",
      code: "unknown_code",
      value: "Q1",
      message: expect.stringMatching(/^"Q1" is not a .*; column nationality: "Q2" is not a /),
      further: [
        {
          column: "nationality",
          code: "unknown_code",
          value: "Q2",
          message: expect.stringMatching(/^"Q2" is not a /),
        },
      ],
    },
  ]);
  expect(stderr).not.toMatch(/Q1|Q2|Awa/);
});

it("shows no sensitive value on standard error, however deep, and no cell but the one at fault", async () => {
  const lines = [
    { name: "Awa", income: "secret1" },
    { members: [{ given_name: "Awa", marital_status: "secret2" }] },
    { size: "x\n\u001b[2J" },
  ];
  const { stderr } = await project({ "in.jsonl": lines.map((line) => JSON.stringify(line)).join("\n") }).run(
    "map in.jsonl --concept Household",
  );
  expect(stderr).toContain("row 1, column income: income is not a number");
  expect(stderr).toContain("row 2, column members: members.0.marital_status is not");
  expect(stderr).toContain('"x\\n\\u001b[2J" is not a number');
  expect(stderr).not.toMatch(/secret|Awa/);
});

it("gives a table that is mended and fed in with the same mapping, by the whole column's conventions", async () => {
  const source = Buffer.from(
    "Export\nid;name;size;founded;income\n1;Aïda;x;03/04/1990;1,234\n2;b;2;25/04/1990;2,5\n",
    "latin1",
  );
  const { run, text, path } = project({
    "in.csv": source,
    "m.yaml": 'encoding: windows-1252\ndelimiter: ";"\nheader_row: 2',
  });
  await run("map in.csv --concept Household --mapping m.yaml --rejects r.csv");
  writeFileSync(path("mended.csv"), text("r.csv").replace("Aïda,x", "Aïda,1"));
  const { code, json, stderr } = await run("map mended.csv --concept Household --mapping m.yaml");
  expect([code, json()]).toMatchObject([0, [{ name: "Aïda", founded: "1990-04-03", income: 1.234 }]]);
  expect(stderr).not.toContain("reject_");
});

it.each(["csv", "xlsx"])("refuses every row of an unmended .%s rejects table again", async (extension) => {
  const rows = [
    ["id", "name", "founded"],
    [1234567890123456, "a"],
    [2, new Date("2024-03-04")],
    [3, "c", new Date("1990-03-04")],
    [4, "d", "25/04/1990"],
  ];
  const ragged =
    "id,name,founded\n1,a,25/04/1990\n2,b,04/25/1990\n3,c,03/04/1990\n4,Seck, Awa,\n5,1.2E+15,26/04/1990\n";
  const { run } = project({ "in.xlsx": await workbook({ Rows: rows }), "in.csv": ragged });
  for (const source of ["xlsx", "csv"]) {
    await run(`map in.${source} --concept Household --rejects ${source}.${extension}`);
    expect((await run(`map ${source}.${extension} --concept Household`)).stderr).toContain(
      "3 rows read: 0 written, 3 refused",
    );
  }
});

it("keeps a workbook's exact numbers in a CSV rejects table", async () => {
  const rows = [
    ["name", "size", "income"],
    [[731, "00000"], "x", [1.234, "0.0"]],
  ];
  const { run, text, path } = project({
    "in.xlsx": await workbook({ Rows: rows }),
    "m.yaml": 'decimal: ","',
  });
  await run("map in.xlsx --concept Household --mapping m.yaml --rejects r.csv");
  writeFileSync(path("mended.csv"), text("r.csv").replace(",x,", ",1,"));
  expect((await run("map mended.csv --concept Household --mapping m.yaml")).json()).toMatchObject([
    { name: "00731", income: 1.234 },
  ]);
});

it("reports joined rows that belong to no record, and exits 1", async () => {
  const files = {
    "a.csv": "id,name\n1,a\n",
    "b.csv": "ref,identifier_value\n9,x\n",
    "m.yaml": "joins:\n  identifiers: { source: b.csv, column: ref }",
  };
  const { code, stderr, json } = await project(files).run("map a.csv --concept Person --mapping m.yaml");
  expect([code, json().length]).toEqual([1, 1]);
  expect(stderr).toContain('b.csv, row 2: "ref" matches no row of a.csv');
});

it.each(["--out gone/a.jsonl", "--rejects gone/a.csv", "--rejects gone/a.xlsx"])(
  "names the file of %s as it was typed when it cannot be written",
  async (flag) => {
    const { stderr } = await project({ "in.csv": "name\nAwa\n" }).run(`map in.csv --concept Person ${flag}`);
    expect(stderr).toContain(`Cannot write ${flag.split(" ")[1]}: no such file or folder.`);
  },
);
