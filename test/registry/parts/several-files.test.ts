import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, it } from "vitest";
import { withAnyRow } from "../../../src/registry/dataset/check.ts";
import { versionOf } from "../../../src/registry/lookup/sources.ts";
import { openRegistry } from "../../../src/registry/open-registry.ts";
import { RUNS, SEED } from "../../fuzz/settings.ts";
import { workbook } from "../support.ts";
import { lines, optionsFor, rowsOf, sameInParts } from "./support.ts";

const read = (files, source = "in/*", partRows = 2) =>
  sameInParts(optionsFor({ "mapping.yaml": "key: id", ...files }, { source }), partRows);
const records = ({ rows }) => rows.map(({ record, problems }) => record ?? problems[0].message);

it("reads files of any kind, layout and order of columns as one table", async () => {
  const found = await read({
    "in/a.csv": "id,name,founded\n1,Ba,01/02/2020\n\n",
    "in/b.csv": iconv.encode("Register\n\nNAME;Founded;I D\nSène;25/02/2020;2\n", "windows-1252"),
    "in/c.csv.gz": gzipSync("id,name,founded\n3,Ka,"),
    "in/d.csv": "id,name,founded\n",
    "in/e.xlsx": await workbook({
      One: [
        ["founded", "id", "name"],
        [null, 4, "Sy"],
      ],
    }),
    "in/.hidden.csv": "id,name,founded\n5,No,\n",
  });
  expect(records(found)).toEqual([
    { name: "Ba", founded: "2020-02-01" },
    { name: "Sène", founded: "2020-02-25" },
    { name: "Ka" },
    { name: "Sy" },
  ]);
  expect(found.rows.map(({ source }) => source.number)).toEqual([2, 7, 9, 12]);
  expect(found.rows[2].source.unterminated).toBe(true);
  expect(found.notices[0]).toContain("in/a.csv at row 1, in/b.csv at row 4, in/c.csv.gz at row 8");
  expect(found.notices[1]).toContain("in/b.csv is not UTF-8");
});

it("names the file and its own row in a refusal, and those of the other row", async () => {
  const found = await read({ "in/a.csv": "id,size\n1,2\n2,3\n", "in/b.csv": "id,size\n3,many\n2,4\n" });
  expect(records(found).slice(1)).toEqual([
    "is also the key of in/b.csv, row 3 (in/a.csv, row 3)",
    expect.stringMatching(/ \(in\/b.csv, row 2\)$/),
    "is also the key of in/a.csv, row 3 (in/b.csv, row 3)",
  ]);
  expect(withAnyRow(records(found)[1])).not.toMatch(/\d/);
});

it("adds the place once to a problem that is found later", async () => {
  const registry = await openRegistry(
    optionsFor({ "a.csv": "name\nBa\n", "b.csv": "name\nSy\n" }, { source: "*.csv" }),
  );
  const [, row] = await rowsOf(registry);
  const problem = registry.locate(row, { code: "invalid_record", path: "name", message: "is wrong" });
  expect(registry.locate(row, problem).message).toBe("is wrong (b.csv, row 2)");
  await registry.close();
});

it("gathers the columns of JSON from all the files, and sees a key change its shape between them", async () => {
  const found = await read({
    "in/a.jsonl": '{"id":1,"name":"Ba"}\n{"id":2,"size":3}\n',
    "in/b.json": '[{"id":3,"name":{"family":"Sy"}},{"id":4,"is_rural":true}]',
  });
  expect(records(found)).toEqual([
    { name: "Ba" },
    { size: 3 },
    expect.stringContaining("is an object"),
    { is_rural: true },
  ]);
});

it.each([
  [
    { "in/a.csv": "id,name,Name\n1,Ba,Sy\n", "in/b.csv": "id,name\n2,Sy\n" },
    "in/*",
    'b.csv: it lacks the column "Name"',
  ],
  [
    { "in/a.csv": "id,name,size\n1,Ba,2\n", "in/b.csv": "id,name\n2,Sy\n" },
    "in/*",
    'in/b.csv: it lacks the column "size" of in/a.csv',
  ],
  [
    { "in/a.csv": "id,name\n1,Ba\n", "in/b.csv": "id,name,size\n2,Sy,2\n" },
    "in/*",
    'in/a.csv: it lacks the column "size" of in/b.csv',
  ],
  [{ "in/a.csv": "id,name\n1,Ba\n", "in/b.csv": "" }, "in/*", "in/b.csv: it is empty"],
  [{ "in/a.csv": "id,name\n1,Ba\n", "in/b.csv": 'id,name\n2,"Sy\n' }, "in/*", "in/b.csv, row 2: a quote"],
  [{ "in/a.csv": "id,name\n1,Ba\n", "in/old/b.csv": "" }, "in/*", "in/old: it is not a plain file"],
  [
    { "in/a.csv": "!!ObjTables type='Data' class='Household'\n!id,!name\n1,Ba\n" },
    "in/*",
    "it declares tables, so",
  ],
  [{ "in/a.csv": "" }, "in/*.tsv", "in/*.tsv: no file has such a name"],
  [{ "in/a.csv": "" }, "in/a*a.csv", "no file has such a name"],
  [{ "in/a.csv": "" }, "out/*.csv", "out/*.csv: no such file or folder"],
  [{ "in/a.csv": "" }, "*/a.csv", "not in that of a folder"],
  [{ "in/a/b.csv": "" }, "*/*.csv", "not in that of a folder"],
])("refuses %j as %s", async (files, source, cause) => {
  expect((await read(files, source)).error).toContain(cause);
});

it("still reads a file that has a star in its name as itself", async () => {
  const found = await read({ "a*.csv": "id,name\n1,Ba\n", "ab.csv": "id,name\n2,Sy\n" }, "a*.csv");
  expect(records(found)).toEqual([{ name: "Ba" }]);
});

it("notices a file that changes between passes, and one that is added before a look-up", async () => {
  const options = optionsFor({ "a.csv": "name\nBa\n" }, { source: "*.csv" });
  const [registry, pattern] = [await openRegistry(options), join(options.cwd, "*.csv")];
  const version = await versionOf(pattern);
  writeFileSync(join(options.cwd, "b.csv"), "name\nKa\n");
  expect(await versionOf(pattern)).not.toBe(version);
  writeFileSync(join(options.cwd, "a.csv"), "name\nSy\n");
  await expect(rowsOf(registry)).rejects.toThrow("a.csv: the file changed");
  await registry.close();
});

it("numbers rows and finds repeated keys alike, however the files are cut", async () => {
  const file = fc.tuple(
    fc.array(fc.integer({ min: 1, max: 40 }), { maxLength: 12 }),
    fc.constantFrom("", "\n\n", "41,Cut"),
  );
  const property = fc.asyncProperty(fc.array(file, { minLength: 2, maxLength: 4 }), async (files) => {
    const texts = files.map(
      ([ids, end]) => `id,name\n${lines(ids.length, (at) => `${ids[at - 1]},"A\nB"\n`)}${end}`,
    );
    const found = await read(
      Object.fromEntries(texts.map((text, at) => [`in/${at}.csv`, text])),
      "in/*.csv",
      6,
    );
    expect(found.rowCount).toBe(
      files.reduce((sum, [ids, end]) => sum + ids.length + Number(end.endsWith("Cut")), 0),
    );
  });
  await fc.assert(property, { seed: SEED, numRuns: RUNS / 30 });
});
