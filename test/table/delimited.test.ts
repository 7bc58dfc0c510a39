import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { tidyText } from "../../src/table/cells.ts";
import { delimitedRows } from "../../src/table/text/delimited-rows.ts";
import { knowing, nonLatinNames, readFile, refusal } from "./read.ts";

const csv = (text, options) => readFile("people.csv", text, options);
const faults = ({ rows }) => rows.filter((row) => row.fault).map((row) => [row.number, row.fault]);

describe("delimited text", () => {
  it.each([
    ["commas", 'id,name,amount\n00731,Awa,"1,5"\n731,Ali,"2,5"\n'],
    ["semicolons", "id;name;amount\r\n00731;Awa;1,5\r\n731;Ali;2,5"],
    ["tabs", "id\tname\tamount\r00731\tAwa\t1,5\r731\tAli\t2,5\r"],
    ["bars and mixed line ends", "id|name|amount\r\n00731|Awa|1,5\n731|Ali|2,5\r"],
    ["a sep= line", "sep=:\r\nid:name:amount\n00731:Awa:1,5\n731:Ali:2,5\n"],
    ["titles", "Registry, March\n\nExported:;2024-03-01\nid;name;amount\n00731;Awa;1,5\n;;\n731;Ali;2,5\n"],
    ["trailing delimiters", "id;name;amount;;\n00731;Awa;1,5;;\n731;Ali;2,5;;\n"],
    ["trailing delimiters in rows only", "id;name;amount\n00731;Awa;1,5;\n731;Ali;2,5;\n"],
    ["a trailing delimiter in the header only", "id;name;amount;\n00731;Awa;1,5\n731;Ali;2,5\n"],
    ["empty columns", ";id;;name;amount\n;00731;;Awa;1,5\n;731;;Ali;2,5\n"],
    [
      "stray spaces and marks",
      ' id ;name\u00a0;amount\n00731;\u200bAwa\u200e; "1,5" \n\ufeff731;Ali\u202f;2,5\n',
    ],
    ["Excel's text formula", 'id;name;amount\n="00731";Awa;1,5\n"=""731""";Ali;2,5\n'],
  ])("reads the same rows with %s", async (_, text) => {
    for (const options of [{}, knowing("id", "name")]) {
      const table = await csv(text, options);
      expect(table.columns).toEqual(["id", "name", "amount"]);
      expect(table.rows.map((row) => row.cells)).toEqual([
        ["00731", "Awa", "1,5"],
        ["731", "Ali", "2,5"],
      ]);
      expect(faults(table)).toEqual([]);
    }
  });

  it("numbers rows as a spreadsheet shows them", async () => {
    const { rows } = await csv('sep=,\nTitle\n\nid,note\n1,"two\r\nlines"\n\n2,x\n', knowing("id"));
    expect(rows).toEqual([
      { number: 4, cells: ["1", "two\nlines"] },
      { number: 6, cells: ["2", "x"] },
    ]);
  });

  it("finds the header under a title as wide as the table, and says so", async () => {
    const table = await csv("Region,North\nid,name\n1,Awa\n", knowing("id", "name"));
    expect(table.texts).toEqual([["1", "Awa"]]);
    expect(table.notices).toEqual([expect.stringContaining("row 2 is taken as the header")]);
    expect((await csv("Region,North\nid,name\n1,Awa\n", { headerRow: 2 })).columns).toEqual(["id", "name"]);
  });

  it("does not take a value that is a known name for the header", async () => {
    expect((await csv("a,b\n1,x\n2,name\n", knowing("name"))).columns).toEqual(["a", "b"]);
  });

  it("keeps text as typed, in NFC", async () => {
    const { texts } = await csv(
      `id,text\n1,Rene\u0301e\n2,5' 11"\n3,Awa "Mimi" Ba\n4,'t Hart\n5,അവന്\u200d \n`,
    );
    expect(texts.map((row) => row[1])).toEqual(["Renée", `5' 11"`, 'Awa "Mimi" Ba', "'t Hart", "അവന്\u200d"]);
  });

  it("faults the rows that can't be trusted and goes on", async () => {
    const table = await csv(
      'id,name,note\n1,Ba, Awa,\n2,Ali\nID,Name,Note\n3,"A "B" C",x\n4,Eve,\n5,Omar,y\n',
    );
    expect(faults(table)).toEqual([
      [2, "has 4 cells where 3 are expected"],
      [3, "has 2 cells where 3 are expected"],
      [4, "repeats the header"],
      [5, "has text after the closing quote of a cell"],
    ]);
    expect(table.rows.map((row) => row.cells.length)).toEqual([3, 3, 3, 3, 3, 3]);
  });

  it("does not let a trailing delimiter hide a shifted row", async () => {
    expect(faults(await csv("id,name,\n1,Ba, Awa\n2,Ali\n3,Eve\n"))).toEqual([
      [2, "has 3 cells where 2 are expected"],
    ]);
    expect(faults(await csv("id,name\n1,Ba, Awa\n2,Sy, Ali\n"))).toEqual([
      [2, "has 3 cells where 2 are expected"],
      [3, "has 3 cells where 2 are expected"],
    ]);
    expect(faults(await csv("id,name,\n1,Ba, Awa\n2,Sy,\n"))).toEqual([
      [2, "has a value in column C, which has no header"],
    ]);
  });

  describe("with one more cell in its rows than in its header", () => {
    const start = `id,name,village,ended\n${"1,Ba, Awa,Thiès,\n".repeat(150)}`;

    it("says that the values may have shifted, when nothing else shows it", async () => {
      expect((await csv(start)).notices).toEqual([
        expect.stringMatching(/5 cells under a header of 4.*wrong/),
      ]);
    });

    it.each([
      ["fills the extra cell", "2,Sy, Ali,Dakar,2024-12-31\n"],
      ["has no extra cell", "2,Eve,Dakar,\n"],
    ])("is refused when a late row %s", async (_, row) => {
      await expect(csv(start + row)).rejects.toMatchObject(
        refusal("invalid_source", /row 152: .*wrong columns/),
      );
    });

    it("refuses only the row that repeats the header", async () => {
      expect(faults(await csv(`${start}id,name,village,ended\n`))).toEqual([[152, "repeats the header"]]);
    });
  });

  it("does not call one row's extra delimiter a habit", async () => {
    expect(faults(await csv("id,name,note\n1,Ba, Awa,\n"))).toEqual([
      [2, "has 4 cells where 3 are expected"],
    ]);
  });

  it("does not skip records as titles", async () => {
    const joined = csv("no,nom,sexe\n1,Awa,F\n2,Ali,M\nid,name,sex\n3,Eve,F\n", knowing("id", "name"));
    await expect(joined).rejects.toMatchObject(refusal("invalid_source", /row 4: .*look like records/));
  });

  it("names a column that has values and no header", async () => {
    expect((await csv(",id,name\n0,7,Awa\n1,8,Ali\n")).columns).toEqual(["column A", "id", "name"]);
  });

  it("gives no value for an exported spreadsheet error or a destroyed character", async () => {
    const { rows } = await csv("a,b,c\n#N/A,Ren\ufffd,#12\n");
    expect(rows[0].cells).toMatchObject([{ kind: "error" }, { kind: "error" }, "#12"]);
  });

  it.each([
    ["id,name,id\n1,2,3\n", /row 1: the header "id" is repeated, in columns A and C/],
    ['id,name\n1,Awa\n2,"Ali\n3,Eve\n', /row 3: a quote opens a cell and is not closed/],
    ['id;name;sex\n1;"Awa;F\n2;"Ali";M\n', /row 2: a quote opens a cell and is not closed/],
    ["given,family\nAwa,Ba\nfamily,given\nSy,Ali\n", /row 3: the header comes again/],
    ["a;b,c\nd;e,f\n", /could be the delimiter/],
    ["\n\n", /it is empty/],
    ["", /it is empty/],
  ])("refuses %j", async (text, message) => {
    await expect(csv(text)).rejects.toMatchObject(refusal("invalid_source", message));
  });

  it.each([
    ["a cell", `a,b\n1,${"x".repeat(100_001)}\n`, /row 2: a cell is longer/],
    ["an open quote", `a,b\n1,"x\n${"2,y\n".repeat(100_000)}`, /row 2: a quote is not closed/],
    ["a row", `a,b\n${`${"x".repeat(90_000)},`.repeat(50)}\n`, /row 2: the row is longer/],
    ["columns", Array.from({ length: 2001 }, (_, at) => `c${at}`).join(";"), /row 1: there are more columns/],
  ])("refuses %s past the limit", async (_, text, message) => {
    await expect(csv(text)).rejects.toMatchObject(refusal("limit_exceeded", message));
  });

  it.each(["utf8", "utf16le"])("keeps 20,000 non-Latin names intact in %s", async (encoding) => {
    const names = nonLatinNames(20_000);
    const { texts } = await csv(Buffer.from(`\ufeffname,n\r\n${names.join(",1\r\n")},1`, encoding));
    expect(texts.map(([name]) => name)).toEqual(names);
  });

  it("agrees with csv-parse wherever the chunks are cut", async () => {
    const field = fc.string({ unit: fc.constantFrom("a", "é", ",", '"', "\n", "\r\n", " "), maxLength: 5 });
    const records = fc.array(fc.tuple(field, field, fc.constant("x")), { maxLength: 5 });
    const property = fc.asyncProperty(records, fc.integer({ min: 1, max: 9 }), async (written, size) => {
      const text = stringify(written, { record_delimiter: "\r\n", quoted_match: /\n/ });
      async function* chunks() {
        for (let at = 0; at < text.length; at += size) yield text.slice(at, at + size);
      }
      const rows = [];
      for await (const batch of delimitedRows("x", chunks(), ",")) rows.push(...batch);
      const expected = parse(text).map((cells, at) => ({
        number: at + 1,
        cells: cells.map((c) => tidyText(c) || null),
      }));
      expect(rows).toEqual(expected);
    });
    await fc.assert(property, { seed: 3, numRuns: 500 });
  });
});
