import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { DATA, project, SCHEMA_HEAD } from "./register.ts";

const { cwd, run } = await project({
  "data.csv": DATA,
  "members.csv": "Id,Type,Office\n1,adult,N1\n2,adult,W9\n",
  "offices.csv": "Code\nN1\n",
});

async function findings(data, concept = "Member") {
  const result = await run(`validate - --concept ${concept} --model model --json`, { stdin: data });
  return result.json().map(({ row, column, rule, message }) => [row, column, rule, message]);
}

describe("a table of a dataset", () => {
  it("is mapped by its class, with groups as nested records and references as keys", async () => {
    const result = await run("map data.csv --concept Member --model model");
    expect(result.code).toBe(0);
    expect(result.json()[0]).toEqual({
      type: "Member",
      source_id: "00731",
      source_type: "adult",
      name: "Awa Ba",
      born: "1990-08-01",
      office: "N1",
      programmes: [1, 2],
      wards: ["731"],
      home: { type: "Place", plot: "P-2", town: "Dakar" },
    });
  });

  it("tells an attribute called type from the type of a record", async () => {
    const declared = await run("map - --concept Member --model model", {
      stdin: DATA.replace("!Type", "!type"),
    });
    expect(declared.json()[0]).toMatchObject({ type: "Member", source_type: "adult" });
    const again = await run("map - --concept Member --model model", { stdin: declared.stdout });
    expect(again.json()).toEqual(declared.json());
  });

  it("is issued from, and a row with a dangling reference is not", async () => {
    mkdirSync(join(cwd, "model/credentials"));
    writeFileSync(join(cwd, "model/credentials/card.yaml"), "id: Card\nsubject_concept: Member\n");
    writeFileSync(join(cwd, "dangling.csv"), DATA.replace("S2,2,,,", "S3,2,,,"));
    await run("keys create --out key.json");
    const result = await run(
      "issue dangling.csv --credential Card --model model --key key.json --issuer https://example.org",
    );
    expect(result.json().map(({ key }) => key)).toEqual(["00731"]);
    expect(result.code).toBe(1);
  });
});

describe("validate", () => {
  it("passes a sound dataset", async () => {
    const result = await run("validate data.csv --concept Member --model model --json");
    expect(result).toMatchObject({ code: 0, stdout: "" });
  });

  it.each([
    ["S2,2,,,", "S3,2,,,", [[13, "Office", "relation", "not the key of any Office"]]],
    ["S2,2,,,", 'S2,"2, 3",,,', [[13, "Programmes", "relation", "not the key of any Programme"]]],
    ["S2,2,,,", "S2,2,404,,", [[13, "Wards", "relation", "not the key of any Member"]]],
    ["S2,2,,,", "S2,2,9,,", []],
    ["N1,,3", "N1,731,3", [[12, "Wards", "relation", 'table "Officers"']]],
    ["9,adult", "731,adult", [[13, "Id", "key", 'table "Officers"']]],
    [
      "S2,2,,,",
      "S2,2,,P-2,Dakar",
      [
        [12, "Home.Plot no", "relation", 'one "resident", and so does row 13'],
        [13, "Home.Plot no", "relation", "row 12"],
      ],
    ],
  ])("checks across tables (%s as %s)", async (from, to, expected) => {
    const wanted = expected.map(([row, column, rule, words]) => [
      row,
      column,
      rule,
      expect.stringContaining(words),
    ]);
    expect(await findings(DATA.replace(from, to))).toEqual(wanted);
  });

  it("finds repeated keys, and rows that disagree on an inline record", async () => {
    const rules = async (data) =>
      (await findings(data, "Office")).map(([row, column, rule]) => `${row} ${column} ${rule}`);
    expect(await rules(DATA.replace("1.125", "2").replace("N1,S2", "N1,N1"))).toEqual([
      "3 Code key",
      "4 Code key",
    ]);
    expect(await rules(DATA.replace("1.125", "2").replace("Thiès,Thiès", "Thiès,Mbour"))).toEqual([
      "3 Site.Plot no key",
      "4 Site.Plot no key",
    ]);
  });

  it("stops at a key in another table that it can't read, and advises no flag that it lacks", async () => {
    const schema = `${SCHEMA_HEAD}Round,Class,,row,
day,Attribute,Round,Date(primary=True),
Payment,Class,,row,
round,Attribute,Payment,ManyToOne('Round'),
`;
    const data = `!!ObjTables type='Data' class='Round'\n!day\n03/04/2020
!!ObjTables type='Data' class='Payment'\n!round\n2020-04-03\n`;
    const rounds = await project({ "data.csv": data }, schema);
    const { code, stderr } = await rounds.run("validate data.csv --concept Payment --model model");
    expect(code).toBe(2);
    expect(stderr).toContain('row 3, column "day": could be day first or month first');
    expect(stderr).toContain("since no mapping applies to this table");
    expect(stderr).not.toContain("--date-format");
  });

  it("checks against --with, and warns when it has nothing to check against", async () => {
    const checked = await run(
      "validate members.csv --concept Member --model model --with Office=offices.csv --json",
    );
    expect(checked.code).toBe(1);
    expect(checked.json()).toMatchObject([{ row: 3, column: "Office", level: "error", rule: "relation" }]);
    const alone = await run("validate members.csv --concept Member --model model --json");
    expect(alone.code).toBe(0);
    expect(alone.json()).toMatchObject([
      { level: "warning", message: expect.stringContaining("--with Office=FILE") },
    ]);
  });
});
