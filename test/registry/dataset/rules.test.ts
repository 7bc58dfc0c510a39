import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ValueIndex } from "../../../src/registry/dataset/value-index.ts";
import { brief, findingsIn, projectWith } from "../../support/rules.ts";

describe("a rule on one cell", () => {
  it.each([
    ["list strict", ["a,b", "a,", '["a"]'], ["a", "a b"], "error list"],
    ["list strict warning", ["a,"], ["a"], "warning list"],
    ["list like::regex fullmatch [a-z]", ["a", "a, b", "a,"], ["a,bc"], "error regex"],
    [
      "list :: regex search [HTAN][0-9]{1}_[0-9]{4}_[0-9]*",
      ["H1_2345_6,T2_0000_"],
      ["H1_2345_6,X1"],
      "error regex",
    ],
    ["regex search [0-9]{4}\\/[0-9]*", ["8140/3", "M8140/"], ["814/3"], "error regex"],
    ["int", ["7", "-2"], ["5.63", "c"], "error int"],
    ["int warning", ["7"], ["5.63", "c", "007"], "warning int"],
    [{ type: "string", rules: "int" }, ["7", "007"], ["5.63"], "error int"],
    ["float", ["99.65", "99"], ["c"], "error float"],
    ["num", ["6", "6.5"], ["c"], "error num"],
    ["str", ["valid", "00731"], ["94", "9.5"], "error str"],
    ["str warning", ["valid"], ["94"], "warning str"],
    [
      "url",
      ["https://example.org/a"],
      ["example.org", "https://", "mailto:a@example.org", "http://a b"],
      "error url",
    ],
    ["url http://protocols.io", ["http://protocols.io/x"], ["http://example.org/"], "error url"],
    [
      "url dx.doi http://protocols.io",
      ["http://protocols.io/dx.doi"],
      ["http://protocols.io/x"],
      "error url",
    ],
    [
      "date",
      ["2022-10-21", "October 21 2022", "10/21/2022", "21/10/2022"],
      ["32-984", "2023-02-29"],
      "error date",
    ],
    ["date warning", ["October 21 2022"], ["notADate"], "warning date"],
    ["inRange 50 100 error", ["50", "100", "75.5"], ["49.9", "101", "c"], "error inRange"],
    [{ type: "string", rules: "inRange 50 100" }, ["50"], ["101", "c"], "error inRange"],
    ["float::inRange 0 1", ["0.5"], ["1.5"], "error inRange"],
    ["num::inRange 0 1 warning", ["1"], ["2"], "warning inRange"],
    ["required", ["a"], [""], "error required"],
    ["recommended", ["a"], [""], "warning recommended"],
    ["protectAges warning", ["18", "89"], ["17", "90", "89.5"], "warning protectAges"],
    ["protectAges days", ["6550", "32849"], ["6549", "32850"], "warning protectAges"],
    ["protectAges::inRange 0 120", ["30"], ["100"], "warning protectAges"],
    ["int::IsNA::required::unique", ["Not Applicable", "not applicable", "8"], ["9.5", "N/A"], "error int"],
    ["list strict::IsNA", ["Not Applicable"], ["a"], "error list"],
    [{ type: "integer", rules: "IsNA::value > 5" }, ["Not Applicable", "6", ""], ["5"], "error formula"],
    [{ type: "integer", rules: "10 / value > 1" }, ["2"], ["0"], "error formula"],
  ])("%j", async (property, good, bad, finding) => {
    const found = await findingsIn(property, [...good, ...bad]);
    expect(brief(found)).toEqual(bad.map((_, index) => `${good.length + index + 2} ${finding}`));
    expect(found.map(({ column }) => column)).toEqual(bad.map(() => "value"));
  });

  it("says nothing of an empty cell that is not required", async () => {
    expect(await findingsIn("int::inRange 1 2::unique", ["", ""])).toEqual([]);
  });
});

describe("unique", () => {
  it("finds every row that shares a value, and names another", async () => {
    const found = await findingsIn("unique error", ["a", "00731", "a", "731", "A", "a"]);
    expect(found.map(({ row, message }) => [row, message])).toEqual(
      [
        [2, 4],
        [4, 2],
        [7, 2],
      ].map(([row, other]) => [row, `must be unique, and is also in row ${other}`]),
    );
  });

  it("compares values as read, and each item of a list", async () => {
    expect(brief(await findingsIn("date::unique", ["2022-10-21", "October 21 2022"]))).toHaveLength(2);
    const found = await findingsIn("list::unique", ["a,b", "c", "d,b"]);
    expect(found.map(({ row, path }) => `${row} ${path}`)).toEqual(["2 value.1", "4 value.1"]);
  });

  it("holds in one concept only, and across that concept's subtypes", async () => {
    const { run } = projectWith({
      properties: [{ id: "code", rules: "#Patient unique error^^" }],
      concepts: [
        { id: "Patient", properties: ["code"] },
        { id: "Child", supertypes: ["Patient"] },
        { id: "Sample", properties: ["code"] },
      ],
    });
    const patients = await run(
      ["validate", "-", "--concept", "Patient", "--json"],
      "type,code\nPatient,a\nChild,a\n",
    );
    expect(brief(patients.json())).toEqual(["2 error unique", "3 error unique"]);
    expect((await run(["validate", "-", "--concept", "Sample"], "code\na\na\n")).code).toBe(0);
  });

  it("keeps a nested record's column apart from the row's own", async () => {
    const { run } = projectWith({
      properties: [
        { id: "code", rules: "unique" },
        { id: "carer", type: "concept:Person" },
      ],
      concepts: [{ id: "Person", properties: ["code", "carer"] }],
    });
    const result = await run(
      ["validate", "-", "--concept", "Person", "--json"],
      "code,carer.code\na,\nb,a\nc,x\nd,x\n",
    );
    expect(result.json().map(({ row, column }) => `${row} ${column}`)).toEqual([
      "4 carer.code",
      "5 carer.code",
    ]);
  });

  it("numbers values as a Map does", () => {
    const texts = fc.sample(fc.string({ unit: "binary", maxLength: 3 }), { seed: 4, numRuns: 20_000 });
    const [index, map] = [new ValueIndex(), new Map()];
    for (const text of texts) if (!map.has(text)) map.set(text, map.size);
    expect(texts.map((text) => index.add(text))).toEqual(texts.map((text) => map.get(text)));
    expect([index.find(texts[99]), index.find("not added")]).toEqual([map.get(texts[99]), undefined]);
  });
});

describe("the match rules", () => {
  const check = (rule, scope, tested, targets) =>
    findingsIn(`${rule} Other.listed ${scope} error`, [...tested], {
      files: Object.fromEntries(
        targets.map((values, index) => [`${index}.csv`, `listed\n${[...values].join("\n")}\n`]),
      ),
      flags: ["--with", ...targets.map((_, index) => `Other=${index}.csv`)],
    });

  it.each([
    ["value", "A", ["AB"], "passes passes fails"],
    ["value", "AC", ["AB"], "fails fails fails"],
    ["value", "C", ["AB"], "fails fails passes"],
    ["value", "AA", ["AB"], "passes passes fails"],
    ["value", "A", ["AA"], "fails passes fails"],
    ["value", "A", ["A", "A"], "fails passes fails"],
    ["value", "A", ["AB", "AB"], "fails passes fails"],
    ["set", "A", ["AB"], "passes passes fails"],
    ["set", "A", ["AB", "CD"], "passes passes fails"],
    ["set", "A", ["AB", "AB"], "fails passes fails"],
    ["set", "C", ["AB"], "fails fails passes"],
    ["set", "AA", ["ABC"], "passes passes fails"],
    ["set", "ABC", ["ABC"], "passes passes fails"],
    ["set", "1", ["ABC"], "fails fails passes"],
    ["set", "DE", ["ABC"], "fails fails passes"],
    ["set", "AC", ["AB", "CD"], "fails fails passes"],
  ])(
    "in %s scope, %s against %j: exactly one, at least one, none: %s",
    async (scope, tested, targets, expected) => {
      const verdicts = [];
      for (const rule of ["matchExactlyOne", "matchAtLeastOne", "matchNone"])
        verdicts.push(
          (await check(rule, scope, tested, targets)).some(({ level }) => level === "error")
            ? "fails"
            : "passes",
        );
      expect(verdicts.join(" ")).toBe(expected);
    },
  );

  it("names the row in value scope, and the column in set scope", async () => {
    expect(brief(await check("matchAtLeastOne", "value", "AC", ["AB"]))).toEqual(["3 error matchAtLeastOne"]);
    expect(await check("matchAtLeastOne", "set", "AC", ["AB"])).toMatchObject([
      { row: null, column: "value", message: expect.stringContaining("0.csv lacks that of row 3") },
    ]);
  });

  it("reads the other file through its mapping, leaving out what that skips", async () => {
    const files = {
      "o.csv": "code,live\nA,yes\nB,no\n",
      "o.yaml": "where: \"live == 'yes'\"\nfields: { listed: code }\n",
    };
    const flags = ["--with", "Other=o.csv", "--with-mapping", "Other=o.yaml"];
    expect(brief(await findingsIn("matchNone Other.listed value", ["A", "B"], { files, flags }))).toEqual([
      "2 warning matchNone",
    ]);
  });

  it.each([
    ["Other", "listed\nA\n1.2E+15\n", "row 3"],
    ["Other", "listed,x\nA,1\nB,1,2\n", "row 3"],
    ["Other", "x,y\nA,1\n", "No column"],
    ["Othr", "listed\nA\n", 'Did you mean "Other"?'],
  ])("stops at --with %s holding %j", async (name, text, message) => {
    const options = { files: { "o.csv": text }, flags: ["--with", `${name}=o.csv`] };
    await expect(findingsIn("matchNone Other.listed value", ["C"], options)).rejects.toThrow(message);
  });
});

describe("filenameExists", () => {
  const listing = "id,path\nf1,a/1.txt\nf4,a/4.txt\nf2,a/2.txt\nf3,a/3.txt\nf6,a/6.txt\n";
  const manifest =
    "Filename,entityId\na/1.txt,f1\na/2.txt,f2\na/3.txt,f1\na/none.txt,f1\na/4.txt,f\na/6.txt,\n";
  const check = async (rules, name, text) => {
    const model = {
      properties: [{ id: "Filename", rules }],
      concepts: [{ id: "File", properties: ["Filename"] }],
    };
    const { run } = projectWith(model, { "view.csv": text });
    const result = await run(
      ["validate", "-", "--concept", "File", "--json", "--with", `${name}=view.csv`],
      manifest,
    );
    return result.json().map(({ row, code }) => `${row} ${code}`);
  };

  it("tells the four faults apart", async () => {
    expect(await check("#File filenameExists set7^^", "set7", listing)).toEqual([
      "4 mismatched_entity_id",
      "5 unknown_path",
      "6 unknown_entity_id",
      "7 missing_entity_id",
    ]);
  });

  it("checks paths alone against a listing with no ids", async () => {
    expect(await check("filenameExists", "files", listing.replace(/^\w+,/gm, ""))).toEqual([
      "5 unknown_path",
    ]);
  });
});
