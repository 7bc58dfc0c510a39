import ExcelJS from "exceljs";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { newSqliteUrl, SERVER_URLS, tableWith } from "../support/databases.ts";
import { newProject } from "../support/project.ts";

const project = await newProject({ store: "" });
const [header, ...all] = project
  .read("registry.csv")
  .trim()
  .split("\n")
  .map((line) => line.split(","));
const rows = all.filter((row) => !row.at(-1).includes("on purpose"));
const DATES = ["dob", "enrolled_on", "validity_to"].map((name) => header.indexOf(name));
// Without date_format, so that each form's dates must speak for themselves.
const MAPPING = project.read("mapping.yaml").replace(/^date_format.*\n/m, "");

async function claimsFrom(source, more = "") {
  project.write("this.yaml", MAPPING + more);
  const issued = await project.run([
    "issue",
    source,
    "--credential",
    "EnrollmentCredential",
    "--mapping",
    "this.yaml",
  ]);
  expect(issued.code, issued.stderr).toBe(0);
  return (await project.run(["verify", "-", "--json"], issued.stdout))
    .json()
    .map(({ key, claims }) => ({ key, claims }));
}

function saved(name, contents) {
  project.write(name, contents);
  return name;
}

const text = (table, delimiter = ",", end = "\n") =>
  table
    .map((row) => row.map((cell) => (/[;\n]/.test(cell) ? `"${cell}"` : cell)).join(delimiter) + end)
    .join("");
const withDates = (write) =>
  rows.map((row) => row.map((cell, at) => (DATES.includes(at) && cell ? write(...cell.split("/")) : cell)));
const iso = (day, month, year) => `${year}-${month}-${day}`;
const plain = text([header, ...rows]);
const objects = rows.map((row) => Object.fromEntries(header.map((name, at) => [name, row[at] || null])));
const MONTHS = "janvier février mars avril mai juin juillet août septembre octobre novembre décembre".split(
  " ",
);

async function workbook(date1904) {
  const book = new ExcelJS.Workbook();
  book.properties.date1904 = date1904;
  book.addWorksheet("Read me").addRow(["These people are made up."]);
  const sheet = book.addWorksheet("People");
  sheet.addRow(header);
  for (const [key, ...cells] of withDates((...parts) => new Date(iso(...parts)))) {
    sheet.addRow([Number(key), ...cells.map((cell) => cell || null)]).getCell(1).numFmt = "00000";
  }
  return Buffer.from(await book.xlsx.writeBuffer());
}

const expected = await claimsFrom(saved("clean.csv", plain));

test("the clean sample gives 27 credentials", () => {
  expect(expected).toHaveLength(27);
  expect(expected[0]).toMatchObject({
    key: "00731",
    claims: { given_name: "Amina", date_of_birth: "1988-03-15" },
  });
});

test.each([
  ["semicolons and CRLF", "a.csv", text([header, ...rows], ";", "\r\n")],
  ["tabs", "a.tsv", text([header, ...rows], "\t")],
  ["bars and CR", "a.txt", text([header, ...rows], "|", "\r")],
  ["a byte-order mark", "a.csv", `\ufeff${plain}`],
  ["UTF-16", "a.csv", Buffer.from(`\ufeff${plain}`, "utf16le")],
  ["decomposed accents", "a.csv", plain.normalize("NFD")],
  ["a sep= line", "a.csv", `sep=;\n${text([header, ...rows], ";")}`],
  ["a title and empty rows", "a.csv", `Cash programme\n\n${plain.replaceAll("\n", "\n\n")}`],
  ["stray spaces and capitals", "a.csv", text([header.map((name) => name.toUpperCase()), ...rows], " , ")],
  ["quoted line breaks", "a.csv", text([header, ...rows.map((row) => row.with(-1, "made\nup"))])],
  ["ISO dates", "a.csv", text([header, ...withDates(iso)])],
  [
    "month-first dates",
    "a.csv",
    text([header, ...withDates((day, month, year) => `${month}/${day}/${year}`)]),
  ],
  [
    "month names",
    "a.csv",
    text([header, ...withDates((day, month, year) => `${day} ${MONTHS[month - 1]} ${year}`)]),
  ],
  ["a JSON array", "a.json", JSON.stringify(objects)],
  ["JSON Lines", "a.jsonl", objects.map((object) => JSON.stringify(object)).join("\n")],
  ["a 1900 workbook", "a.xlsx", await workbook(false)],
  ["a 1904 workbook", "a.xlsx", await workbook(true)],
])("saved with %s, it gives the same claims", async (_form, name, contents) => {
  expect(await claimsFrom(saved(name, contents))).toEqual(expected);
});

test("saved in Windows-1252, the rows that it can hold give the same claims", async () => {
  const fitting = rows.filter(
    (row) => iconv.decode(iconv.encode(row.join(), "win1252"), "win1252") === row.join(),
  );
  const claims = await claimsFrom(saved("a.csv", iconv.encode(text([header, ...fitting]), "win1252")));
  expect(claims).toEqual(expected.filter(({ key }) => fitting.some(([other]) => other === key)));
  expect(JSON.stringify(claims)).toContain("Muñoz Ríos");
});

for (const [database, url] of Object.entries({ ...SERVER_URLS, sqlite: newSqliteUrl() })) {
  test.skipIf(url === undefined)(`as a table in ${database}, it gives the same claims`, async () => {
    const columns = header
      .map((name, at) => `${name} ${DATES.includes(at) ? "date" : "varchar(100)"}`)
      .join(", ");
    const literal = (cell) => (cell === "" ? "null" : `'${cell.replaceAll("'", "''")}'`);
    const table = await tableWith(
      url,
      columns,
      withDates(iso).map((row) => row.map(literal).join(", ")),
    );
    expect(await claimsFrom(url, `query: select * from ${table} order by chf_id\n`)).toEqual(expected);
  });
}
