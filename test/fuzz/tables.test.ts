import fc from "fast-check";
import { expect } from "vitest";
import { DATA } from "../registry/objects/register.ts";
import { readFile } from "../table/read.ts";
import { partsWith, workbookOf, zipOf } from "../table/workbooks.ts";
import { fuzz, mutatedBytes, mutatedText, unlessRefused } from "./mutator.ts";

// All records are made up.
const CSV = [
  'id,name,born,note\r\n00731,"Diallo, Amina",15/03/1988,"two\nlines, ""quoted"""\r\n00732,Moussa,,=1+1\r\n',
  "sep=;\nRegister of 2026\n\nid;name;share\n1;Thiès;0,25\n2;ሀለሐ;1.234,5\n",
];
const ROWS = [
  { id: "00731", size: 4, share: 1.5e-7, home: { town: "Thiès", tags: ["a", null, true] } },
  { id: "00732", note: 'a "quote" \\ and\na line', members: [{ name: "Awa" }] },
];
const JSON_LINES = ROWS.map((row) => `${JSON.stringify(row)}\n`).join("");

const reading = (name, options) => (contents) => unlessRefused(() => readFile(name, contents, options));
const damaged = (texts, words) =>
  fc.oneof(
    { weight: 3, arbitrary: mutatedText(texts, words) },
    mutatedBytes(texts.flatMap((text) => [Buffer.from(text), Buffer.from(`\ufeff${text}`, "utf16le")])),
  );

for (const [name, good, options] of [
  ["rows.csv", CSV],
  ["rows.json", [JSON.stringify(ROWS, null, 1)]],
  ["rows.jsonl", [JSON_LINES]],
  ["declared.csv", [DATA], { sheet: "Offices" }],
]) {
  fuzz(
    `a damaged ${name} is read or refused`,
    { inputs: damaged(good, ["\\u", "!!"]), good, share: 0.5 },
    reading(name, options),
  );
}

const workbook = await workbookOf({
  People: [
    ["id", "born"],
    ["00731", new Date("1988-03-15")],
    [732, true],
  ],
});
const original = await readFile("rows.xlsx", workbook);

fuzz(
  "a workbook with damaged bytes gives its own rows or none",
  { inputs: mutatedBytes([workbook]), good: [workbook], share: 0.3 },
  async (bytes) => {
    const table = await reading("rows.xlsx")(bytes);
    if (table !== undefined) expect(table.rows).toEqual(original.rows);
    return table;
  },
);

const parts = partsWith(
  [
    '<c r="A2" t="s"><v>0</v></c>',
    '<c r="A3" s="1"><v>32217.5</v></c>',
    '<c r="A4" s="2"><f>1+1</f><v>731</v></c>',
    '<c t="b"><v>1</v></c>',
    '<c t="e"><v>#N/A</v></c>',
    '<c t="d"><v>1988-03-15T00:00:00Z</v></c>',
  ],
  { strings: "<si><r><t>Awa_x000A_</t></r><rPh><t>a</t></rPh></si>", settings: '<workbookPr date1904="0"/>' },
);
parts["xl/data.xml"] = parts["xl/data.xml"]
  .replace("<x:row>", '<x:row r="1" hidden="0">')
  .replace("</x:sheetData>", '$&<mergeCells><mergeCell ref="A5:A6"/></mergeCells>');
parts["xl/_rels/workbook.xml.rels"] = parts["xl/_rels/workbook.xml.rels"].replace(
  "<Relationships>",
  '$&<Relationship Id="c" Type="relationships/styles" Target="styles.xml"/>',
);
parts["xl/styles.xml"] =
  '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000;[Red]-0.0%"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="164"/></cellXfs></styleSheet>';

/** Damage between the markup, since broken XML goes no further than the XML parser. */
function withDamagedValue(xml) {
  const pieces = xml.split(/((?<==")[^"]*|(?<=>)[^<]+)/);
  const places = pieces.flatMap((_, index) => (index % 2 === 1 ? index : []));
  return fc.oneof(
    ...places.map((index) =>
      mutatedText([pieces[index]], ["XFD", "1048577"]).map((text) => pieces.with(index, text).join("")),
    ),
  );
}

const damagedParts = Object.entries(parts).map(([name, xml]) => ({
  weight: /data|styles/.test(name) ? 5 : 1,
  arbitrary: fc.oneof(mutatedText([xml]), withDamagedValue(xml)).map((text) => ({ ...parts, [name]: text })),
}));

fuzz(
  "a workbook with damaged XML is read or refused",
  { inputs: fc.oneof(...damagedParts), good: [parts], share: 0.5 },
  (given) => reading("rows.xlsx")(zipOf(given)),
);
