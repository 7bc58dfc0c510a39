import { existsSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { DATA, MEMBERS, OFFICES, OTHERS, project, SCHEMA, SCHEMA_HEAD } from "./register.ts";

const { cwd, run, text } = await project({ "data.csv": DATA, "both.csv": SCHEMA + DATA });
await run("dataset convert data.csv --model model --out data.json");
const flat = () => JSON.parse(text("data.json"));

let serial = 0;
async function convert(contents, { from = "csv", to = "json", flags = "--model model" } = {}) {
  const [source, out] = [`in${++serial}.${from}`, `out${serial}.${to}`];
  writeFileSync(join(cwd, source), contents);
  const result = await run(`dataset convert ${source} --out ${out} ${flags}`.trim());
  return { ...result, out, isWritten: existsSync(join(cwd, out)), data: () => JSON.parse(text(out)) };
}

describe("dataset convert", () => {
  it("writes objects by class, under the schema's own member names, with stubs on both sides of a link", () => {
    expect(flat().Member[0]).toEqual({
      __id: 0,
      __type: "Member",
      id: "00731",
      name: "Awa Ba",
      type: "adult",
      born: "1990-08-01",
      office: { __id: 2, __type: "Office", code: "N1" },
      programmes: [
        { __id: 7, __type: "Programme", number: 1 },
        { __id: 8, __type: "Programme", number: 2 },
      ],
      wards: [{ __id: 1, __type: "Member", id: "731" }],
      home: { __id: 6, __type: "Place", plot: "P-2" },
      guardian: null,
      __comments: ["Made-up records"],
    });
    expect(flat().Member[1]).toMatchObject({ home: null, wards: [], guardian: { id: "00731" } });
    expect(flat().Office[0].members.map(({ __type }) => __type)).toEqual(["Member", "Officer"]);
    expect(flat().Office[1].share).toBe(1.125);
    expect(flat().Place[0].offices.map(({ code }) => code)).toEqual(["N1", "S2"]);
    expect(flat()._documentMetadata).toEqual({ source: "made up" });
    expect(statSync(join(cwd, "data.json")).mode & 0o777).toBe(0o600);
  });

  it.each(["json", "yaml", "xlsx"])("reads its own %s back, comments and metadata included", async (form) => {
    expect((await run(`dataset convert data.csv --model model --out trip.${form}`)).code).toBe(0);
    await run(`dataset convert trip.${form} --model model --out back-${form}.json`);
    expect(JSON.parse(text(`back-${form}.json`))).toEqual(flat());
  });

  it("needs no model for a source with a schema, and hands the schema on to a workbook", async () => {
    await run("dataset convert both.csv --out both.xlsx");
    await run("dataset convert both.xlsx --out both.json");
    expect(JSON.parse(text("both.json"))).toEqual(flat());
    expect((await convert(DATA, { flags: "" })).stderr).toContain("carries no schema. Pass --model");
  });

  it.each(["json", "yaml", "xlsx"])("names a .%s file that it cannot write as it was typed", async (form) => {
    expect((await run(`dataset convert both.csv --out gone/d.${form}`)).stderr).toContain(
      `Cannot write gone/d.${form}: no such file or folder.`,
    );
  });

  it("never replaces a file, and names the forms that it writes", async () => {
    expect((await run("dataset convert both.csv --out data.csv")).stderr).toContain(".json, .yaml or .xlsx");
    expect((await run("dataset convert both.csv --out data.json")).stderr).toContain("already exists");
  });

  it.each([
    ["unknown_column", "!Born", "!Bron", 'table "Members", row 10, column "Bron"'],
    ["unknown_column", "!Born", "Notes", 'row 10, column "Notes"'],
    ["repeated_column", "!Born", "!name", 'row 10, column "name"'],
    ["unknown_class", "class='Officer'", "class='Oficer'", "row 19"],
    ["dangling_reference", "S2,2,,,", "S3,2,,,", 'table "Members", row 13, column "Office"'],
    ["repeated_key", "9,adult", "731,adult", 'table "Officers", row 21, column "Id"'],
    ["repeated_key", "Thiès,Thiès", "Thiès,Mbour", 'row 5 ("Site.Plot no"), column D'],
    ["missing_key", "9,adult", ",adult", 'row 21, column "Id"'],
    ["claimed_twice", "N1,,3", "N1,731,3", 'row 21, column "Wards"'],
    ["claimed_twice", "S2,2,,,", "S2,2,,P-2,Dakar", 'row 13, column "Home.Plot no"'],
    ["malformed_row", "S2,2,,,", "S2,2,,", "row 13"],
    ["unknown_code", "child", "infant", 'row 13, column "Type"'],
    ["ambiguous_date", "2015-03-04", "03/04/2015", "--date-format"],
  ])("refuses %s (%s as %s) with its place and no value", async (code, from, to, place) => {
    const result = await convert(DATA.replace(from, to));
    expect(result).toMatchObject({ code: 2, isWritten: false });
    expect(result.stderr.split("\n").find((line) => line.includes(place))).toContain(`(${code})`);
    expect(result.stderr).not.toMatch(/Awa|Moussa|731|Dakar|Mbour|infant|S3/);
  });

  it("reads dates and numbers as the flags say, and does not take 1.125 for a decimal among semicolons", async () => {
    const dated = await convert(DATA.replace("2015-03-04", "03/04/2015"), {
      flags: "--model model --date-format DD/MM/YYYY",
    });
    expect(dated.data().Member[1].born).toBe("2015-04-03");
    const semicolons = OFFICES.replaceAll(",", ";");
    expect((await convert(semicolons)).stderr).toContain("pass --decimal");
    expect((await convert(semicolons, { flags: "--model model --decimal ." })).data().Office[1].share).toBe(
      1.125,
    );
  });

  it("reads a folder, and refuses a table in it that is not declared", async () => {
    const files = { "t/a.csv": OFFICES, "t/b.csv": MEMBERS, "t/c.tsv": OTHERS.replaceAll(",", "\t") };
    const whole = await project({ ...files, "data.csv": DATA });
    expect((await whole.run("dataset diff t data.csv --model model")).code).toBe(0);
    writeFileSync(join(whole.cwd, "t/d.csv"), "Id\n5\n");
    expect((await whole.run("dataset convert t --model model --out x.json")).stderr).toMatch(
      /d\.csv.*undeclared_table/,
    );
    expect(await whole.run("dataset diff t data.csv --model model --skip-undeclared")).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/d\.csv.*left out/),
    });
  });

  it("gives an inline object that nothing holds a table of its own", async () => {
    const data = flat();
    data.Place.push({ __id: 99, plot: "P-9", town: "=1+1" });
    const { out } = await convert(JSON.stringify(data), { from: "json", to: "xlsx" });
    await run(`dataset convert ${out} --model model --out orphan.json`);
    expect(JSON.parse(text("orphan.json")).Place).toContainEqual(
      expect.objectContaining({ plot: "P-9", town: "=1+1" }),
    );
  });

  it("leaves no workbook that would read back as other data", async () => {
    const result = await convert('{"Place": [{"__id": 1, "plot": "%/ P /%"}, {"__id": 2, "plot": "Q"}]}', {
      from: "json",
      to: "xlsx",
    });
    expect(result).toMatchObject({ code: 2, isWritten: false });
    expect(result.stderr).toContain("Place 1 would be removed");
  });

  it("keeps keyless inline objects apart where each has one owner", async () => {
    const schema = `${SCHEMA_HEAD}A,Class,,row,\nb,Attribute,A,"OneToOne('B', 'a')",\nB,Class,,multiple_cells,\nx,Attribute,B,String,\n`;
    const result = await convert(`${schema}!!ObjTables type='Data' class='A'\n!b\n!x\nsame\nsame\n`, {
      flags: "",
    });
    expect(result.data().B.map(({ a }) => a.__id)).toEqual([0, 1]);
  });
});

describe("flat JSON and YAML", () => {
  const named = (name, more = "") =>
    convert(`Member:\n  - id: "1"\n    name: ${name}\n    __id: 1\n    __type: Member\n${more}`, {
      from: "yaml",
    });

  it.each([
    "!Amina",
    "!Amina Ba",
    "! Amina",
    "!!Amina",
    "!Amina!Ba",
    "!Aminaé",
    "*Amina",
    "&Amina",
    "&Amina Ba",
  ])("refuses the unquoted value %s by its line, and does not repeat it", async (name) => {
    const result = await named(name);
    expect(result).toMatchObject({ code: 2, isWritten: false });
    expect(result.stderr).toMatch(/\.yaml:3: .*in quotes/);
    expect(result.stderr).not.toContain("Amina");
  });

  it("reads such a value in quotes, a standard tag, and an anchor that is used", async () => {
    const names = async (...typed) => (await named(...typed)).data().Member.map(({ name }) => name);
    expect(await names('"!Amina"')).toEqual(["!Amina"]);
    expect(await names("!!str 01")).toEqual(["01"]);
    expect(await names("&n Awa", '  - { id: "2", name: *n, __id: 2, __type: Member }\n')).toEqual([
      "Awa",
      "Awa",
    ]);
  });

  it("takes one list, bare ids, NaN, and a link stated on the reverse side only", async () => {
    const yaml =
      "- {__id: 1, __type: Office, code: 007, share: NaN, members: [2]}\n- {__id: 2, __type: Member, id: 1.10}";
    const data = (await convert(yaml, { from: "yaml" })).data();
    expect(data.Member[0]).toMatchObject({ id: "1.10", office: { code: "007", __type: "Office" } });
    expect(data.Office[0].share).toBeNull();
  });

  it("writes a very small number as YAML that reads back", async () => {
    const result = await convert(DATA.replace("0.25", "0.0000001"), { to: "yaml" });
    expect(result.code).toBe(0);
    expect((await convert(text(result.out), { from: "yaml" })).data().Office[0].share).toBe(1e-7);
  });

  it.each([
    ["unknown_property", (data) => Object.assign(data.Member[0], { age: 3 })],
    ["unknown_class", (data) => Object.assign(data, { Pet: [] })],
    ["dangling_reference", (data) => Object.assign(data.Member[0], { office: { __id: 77 } })],
    ["dangling_reference", (data) => Object.assign(data.Member[0], { office: 7 })],
    ["repeated_key", (data) => Object.assign(data.Programme[1], { __id: 7 })],
    ["inconsistent_link", (data) => Object.assign(data.Member[0].office, { code: "S2" })],
    ["inconsistent_link", (data) => Object.assign(data.Office[1], { members: [] })],
    ["inconsistent_link", (data) => Object.assign(data.Member[1], { office: null })],
    ["claimed_twice", (data) => Object.assign(data.Member[0], { office: [2, 3] })],
  ])("refuses %s with its line", async (code, spoil) => {
    const data = flat();
    spoil(data);
    const result = await convert(JSON.stringify(data, null, "\t"), { from: "json" });
    expect(result.stderr).toMatch(new RegExp(`line \\d+.*\\(${code}\\)`));
    expect(result.isWritten).toBe(false);
  });

  it("refuses a number that would be rounded, and a member given twice", async () => {
    const long = await convert('{"Programme": [{"__id": 1, "number": 9007199254740993}]}', { from: "json" });
    expect(long.stderr).toContain("inexact_number");
    const twice = await convert('{"Programme": [{"__id": 1, "number": 1, "number": 2}]}', { from: "json" });
    expect(twice.stderr).toContain('"number" is set twice');
  });
});

describe("dataset diff", () => {
  it("finds nothing between forms and orders, and lends one source's schema to the other", async () => {
    writeFileSync(join(cwd, "shuffled.csv"), OTHERS + MEMBERS.replace('"1, 2"', '"2, 1"') + OFFICES);
    expect(await run("dataset diff shuffled.csv data.json --model model")).toMatchObject({
      code: 0,
      stdout: "",
    });
    expect(await run("dataset diff data.json both.csv")).toMatchObject({ code: 0, stdout: "" });
  });

  it("names each difference by class and key, and exits with 1", async () => {
    const changed = DATA.replace("Awa Ba", "Awa Sy")
      .replace("S2,2,,,", "N1,2,,,")
      .replace("9,adult", "10,adult");
    writeFileSync(join(cwd, "changed.csv"), changed);
    const result = await run("dataset diff both.csv changed.csv --json");
    expect(result.code).toBe(1);
    expect(result.json()).toEqual([
      { change: "changed", class: "Member", key: "00731", member: "name", from: "Awa Ba", to: "Awa Sy" },
      { change: "added", class: "Officer", key: "10" },
      { change: "changed", class: "Member", key: "731", member: "office", from: "S2", to: "N1" },
      { change: "removed", class: "Officer", key: "9" },
    ]);
    expect((await run("dataset diff both.csv changed.csv")).stdout).toContain(
      '~ Member "731": office was "S2", and is "N1"',
    );
  });
});
