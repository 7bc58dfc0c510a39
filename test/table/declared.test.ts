import { join } from "node:path";
import ExcelJS from "exceljs";
import { describe, expect, it } from "vitest";
import { cellText } from "../../src/table/cells.ts";
import { writeDeclaredWorkbook } from "../../src/table/declared/write-workbook.ts";
import { openDocument, openTable } from "../../src/table/open-table.ts";
import { folderWith } from "../support/files.ts";

// Made-up records.
const PEOPLE =
  "!!ObjTables type='Data' class='Person' name='People'\n,!Home,!Home\n!Name,!Town,!Zip\nAwa,Dakar,007\n";
const TURNED = "!!ObjTables type='Data' class='Office' tableFormat='column'\n";
const OFFICES = `${TURNED},!Code,N1,%/ closed /%,S2\n!Site,!Town,Thiès,,Mbour\n`;

async function readAt(path, options) {
  const table = await openTable(path, options);
  const rows = [];
  for await (const batch of table.rows())
    rows.push(...batch.map(({ number, cells, fault }) => fault ?? [number, ...cells.map(cellText)]));
  await table.close();
  return { columns: table.columns, rows, notices: table.notices };
}

const read = (text, options) => readAt(join(folderWith({ "t.csv": text }), "t.csv"), options);

async function workbook(rows, ...merges) {
  const book = new ExcelJS.Workbook();
  const sheet = book.addWorksheet("Sheet1");
  sheet.addRows(rows);
  for (const range of merges) sheet.mergeCells(range);
  const path = join(folderWith(), "t.xlsx");
  await book.xlsx.writeFile(path);
  return path;
}

describe("declared tables", () => {
  it.each([",", ";", "\t", "|"])("gives grouped columns dotted names, between %j", async (delimiter) => {
    expect(await read(PEOPLE.replaceAll(",", delimiter))).toMatchObject({
      columns: ["Name", "Home.Town", "Home.Zip"],
      rows: [[4, "Awa", "Dakar", "007"]],
    });
  });

  it("turns a transposed table, and numbers its records by column", async () => {
    expect(await read(OFFICES)).toMatchObject({
      columns: ["Code", "Site.Town"],
      rows: [
        [3, "N1", "Thiès"],
        [5, "S2", "Mbour"],
      ],
    });
  });

  it("chooses by class or by name, never by headings, and says what it leaves", async () => {
    const byClass = await read(OFFICES + PEOPLE, { className: "Person" });
    expect(byClass.rows).toEqual([[7, "Awa", "Dakar", "007"]]);
    expect(byClass.notices.join()).toContain('and not "Office"');
    expect((await read(PEOPLE + OFFICES, { sheet: "people" })).rows).toHaveLength(1);
    await expect(read(PEOPLE + OFFICES, { isKnownColumn: (name) => name === "Name" })).rejects.toThrow(
      'choose among "People", "Office"',
    );
    await expect(read(PEOPLE + PEOPLE, { className: "Person" })).rejects.toThrow("more than one table");
  });

  it("skips comments, and refuses rows that only look like records", async () => {
    const { rows } = await read(
      `%/ top /%\n${PEOPLE}%/ a, b, c /%\n%/ open,b,c\n!Name,!Town,!Zip\nAli,Dakar\n`,
    );
    expect(rows.slice(1)).toEqual([
      expect.stringContaining("opens a comment"),
      expect.stringContaining("holds headings"),
      "has 2 cells where 3 are expected",
    ]);
  });

  it.each([
    [`${TURNED}!Code,N1,S2\n!Town,Thiès, Nord,Mbour\n`, "row 3: it has 4 cells and row 2 has 3"],
    [`${TURNED}!Code,N1\n,Thiès\n`, "row 3, column A: this row has values and no heading"],
    [PEOPLE.replace("!Zip", "!Town"), 'row 3, column C: the heading "Home.Town" is repeated'],
    [PEOPLE.replace("'Person'", "Person"), "row 1: a declaration holds only pairs"],
    [PEOPLE.replace("class='Person'", ""), "needs a class"],
    [PEOPLE.replace("'Data'", "'Dta'"), "type must be one of"],
    [PEOPLE.replaceAll(/!(?=[HNTZ])/g, ""), 'headings that start with "!" are expected'],
    [`Ali,Dakar,1\n${PEOPLE}`, "row 1: no !!ObjTables line declares"],
    [`!!!ObjTables a='1'\n${PEOPLE}!!!ObjTables a='2'\n`, 'already has another "a"'],
  ])("refuses %j", async (text, cause) => {
    await expect(read(text)).rejects.toThrow(cause);
  });

  it("reads merged headings in a workbook", async () => {
    const rows = [
      [PEOPLE.split("\n")[0]],
      ["!Name", "!Home"],
      [null, "!Town", "!Zip"],
      ["Awa", "Dakar", "007"],
    ];
    expect((await readAt(await workbook(rows, "A2:A3", "B2:C2"))).columns).toEqual([
      "Name",
      "Home.Town",
      "Home.Zip",
    ]);
  });

  it("refuses a transposed record with one value merged over two headings", async () => {
    const rows = [[TURNED.trim()], ["!Code", "N1", "S2"], ["!Town", null, "Mbour"]];
    expect((await readAt(await workbook(rows, "B2:B3"))).rows).toEqual([
      expect.stringContaining("merged"),
      [3, "S2", "Mbour"],
    ]);
  });

  it("writes a sheet for each table, under names that a spreadsheet allows, and rows where columns run out", async () => {
    const table = (count) => ({
      title: `a/b ${"x".repeat(40)}`,
      attributes: new Map(Object.entries({ type: "Data", class: `C${count}`, name: "it's \\ here" })),
      isTransposed: true,
      columns: [{ heading: "Code" }],
      records: Array.from({ length: count }, (_, index) => ({ cells: [`00${index}`], comments: [] })),
    });
    const path = join(folderWith(), "t.xlsx");
    await writeDeclaredWorkbook(path, new Map(), [table(2), table(2001)]);
    const { sections, close } = await openDocument(path);
    await close();
    expect(
      sections.map(({ isTransposed, attributes, grid }) => [
        isTransposed,
        attributes.get("name"),
        grid.title.length,
      ]),
    ).toEqual([
      [true, "it's \\ here", 31],
      [false, "it's \\ here", 31],
    ]);
    expect((await readAt(path, { className: "C2001" })).rows.at(-1)).toEqual([2003, "002000"]);
  });
});
