/** What needs every row: joins and dataset rules. */
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, it } from "vitest";
import { commonHashes, repeatedHashes } from "../../../src/registry/read/repeated-keys.ts";
import { RUNS, SEED } from "../../fuzz/settings.ts";
import { modelWith } from "../../support/models.ts";
import { lines, optionsFor, sameInParts, withParts, workersFor } from "./support.ts";

const SEEDED = { seed: SEED, numRuns: RUNS / 30 };
const csvOf = (header, rows) => `${header}\n${rows.map((cells) => `${cells}\n`).join("")}`;
const id = (prefix, max) => fc.integer({ min: 1, max }).map((number) => prefix + number);
const rowsOf = (...cells) => fc.array(fc.tuple(...cells), { minLength: 10, maxLength: 16 });

const MEMBERS = `key: id
fields: { name: name }
joins:
  members:
    source: people.csv
    column: household
    key: person
    fields: { given_name: first, date_of_birth: born }
    joins:
      identifiers: { source: ids.csv, column: person, fields: { identifier_value: number } }
`;

it("joins tables, and finds the rows that belong to no part", async () => {
  const tables = fc.tuple(
    rowsOf(id("h", 20), fc.constant("Ba")),
    rowsOf(
      id("p", 40),
      id("h", 22),
      fc.constant("Awa"),
      fc.constantFrom("01/02/1990", "25/02/1990", "never"),
    ),
    rowsOf(id("p", 40), id("00", 9)),
  );
  const property = fc.asyncProperty(tables, async ([households, people, ids]) => {
    const files = {
      "households.csv": csvOf("id,name", households),
      "people.csv": csvOf("person,household,first,born", people),
      "ids.csv": csvOf("person,number", ids),
      "mapping.yaml": MEMBERS,
    };
    const { orphanRows, parts } = await sameInParts(optionsFor(files), 4);
    const parentless = people.filter(([, household]) => !households.some(([key]) => key === household));
    expect(orphanRows.filter((message) => message.startsWith("people.csv"))).toHaveLength(parentless.length);
    expect(parts.length).toBeGreaterThan(1);
  });
  await fc.assert(property, SEEDED);
});

it("refuses a worker that has another joined table", async () => {
  const options = optionsFor({
    "households.csv": `id,name\n${lines(8, (number) => `h${number},Ba\n`)}`,
    "people.csv": "person,household,first,born\np1,h1,Awa,\n",
    "other/people.csv": "person,household,first,born\np1,h1,Eve,\n",
    "ids.csv": "person,number\n",
    "other/ids.csv": "person,number\n",
    "mapping.yaml": MEMBERS,
    "other/mapping.yaml": MEMBERS,
  });
  const other = { ...options, mapping: "other/mapping.yaml" };
  const refusal = "A table that is joined to households.csv changed";
  await expect(withParts(options, 2, () => {}, workersFor(options, other))).rejects.toThrow(refusal);
  await withParts(options, 2, async ({ parts }) => {
    const late = workersFor(other);
    await expect(late.read(parts[0])).rejects.toThrow(refusal);
    await late.close();
  });
});

const model = await modelWith({
  "concepts/all.yaml": `
- { id: Visit, properties: [office] }
- { id: Office, key: code, properties: [code] }
- { id: Place, key: plot, layout: inline, properties: [plot, town] }
- { id: Member, key: number, properties: [number, cards, phone, office, branch, sponsor, home, scan] }
`,
  "properties/all.yaml": `
- { id: code }
- { id: plot }
- { id: town }
- { id: number }
- { id: cards, cardinality: multiple, rules: unique error }
- { id: phone, rules: unique warning }
- { id: office, rules: matchAtLeastOne Office.code value error }
- { id: branch, rules: matchAtLeastOne Office.code set warning }
- { id: sponsor, references: Member, inverse: { name: sponsored, cardinality: single } }
- { id: home, type: "concept:Place" }
- { id: scan, rules: filenameExists error }
`,
});
const RULED = {
  model,
  concept: model.concept("Member"),
  with: [
    { name: "Office", file: "offices.csv" },
    { name: "files", file: "files.csv" },
  ],
};
const OTHER_DATA = {
  "offices.csv": `code\n${lines(8, (number) => `o${number}\n`)}`,
  "files.csv": "id,path\ne1,s1\ne2,s2\n",
};

it("holds the parts to every kind of dataset rule", async () => {
  const found = new Set();
  const cards = fc.tuple(id("c", 60), id("c", 60)).map((both) => `"${both}"`);
  const members = rowsOf(
    id("m", 30),
    cards,
    id("t", 20),
    id("o", 9),
    id("o", 9),
    id("m", 30),
    id("l", 15),
    id("T", 2),
    id("s", 2),
    id("e", 2),
  );
  const property = fc.asyncProperty(members, async (rows) => {
    const csv = csvOf("number,cards,phone,office,branch,sponsor,home.plot,home.town,scan,entityId", rows);
    const read = await sameInParts(optionsFor({ "rows.csv": csv, ...OTHER_DATA }, RULED), 4);
    for (const { problems = [], warnings = [] } of read.rows)
      for (const { code } of [...problems, ...warnings]) found.add(code);
    if (read.notices.some((notice) => notice.includes("lacks that of row"))) found.add("column");
  });
  await fc.assert(property, SEEDED);
  const kinds =
    "repeated_value repeated_key no_match dangling_reference claimed_twice mismatched_entity_id column";
  expect([...found]).toEqual(expect.arrayContaining(kinds.split(" ")));
});

it("gives a part only its own findings", async () => {
  const csv = `number,phone\n${lines(30, (number) => `m${number},t${number % 29}\n`)}`;
  const { parts } = await sameInParts(optionsFor({ "rows.csv": csv, ...OTHER_DATA }, RULED), 10);
  expect(parts.map(({ findings }) => findings.entries.length / 3)).toEqual([1, 0, 1]);
});

it.each([
  ["alone", "Visit", (number) => `o${number}`],
  [
    "among more values than one batch holds",
    "Member",
    (number) => `o${number}${number > 8 ? "x".repeat(90_000) : ""}`,
  ],
])("matches a column against other data, %s", async (_, concept, officeOf) => {
  const csv = `number,office\n${lines(60, (number) => `m${number % 59},${officeOf(number)}\n`)}`;
  const files = { "rows.csv.gz": gzipSync(csv), ...OTHER_DATA };
  const { rows } = await sameInParts(
    optionsFor(files, { ...RULED, concept: model.concept(concept), with: RULED.with.slice(0, 1) }),
    10,
  );
  expect(rows.filter(({ problems }) => problems?.some(({ code }) => code === "no_match"))).toHaveLength(52);
});

it("stops when a rule lacks its other data", async () => {
  const { error } = await sameInParts(
    optionsFor({ "rows.csv": "number,office\nm1,o1\nm2,o2\n" }, { ...RULED, with: [] }),
    1,
  );
  expect(error).toContain("pass --with Office=FILE");
});

it("checks references against the other tables that a source declares", async () => {
  const table = (name, rows) => `!!ObjTables type='Data' class='${name}'\n${rows}\n`;
  const files = {
    "all/a.csv": table("Member", "!number,!sponsor\nm1,m2\nm2,m9"),
    "all/b.csv": table("Office", "!code\no1"),
    ...OTHER_DATA,
  };
  const { rows } = await sameInParts(optionsFor(files, { ...RULED, source: "all" }), 1);
  expect(rows.map(({ problems }) => problems?.[0].code)).toEqual([undefined, "dangling_reference"]);
});

it("finds the hashes that repeat among more than are sorted at once", () => {
  const spread = (count, step, first) =>
    Float64Array.from({ length: count }, (_, index) => (first + index * step) * 2 ** 33);
  const [twos, threes] = [spread(2 ** 19, 2, 0), spread(2 ** 18, 3, 0)];
  const sixes = spread(2 ** 17, 6, 0);
  expect(Buffer.from(repeatedHashes([twos, threes]).buffer).equals(Buffer.from(sixes.buffer))).toBe(true);
  expect(commonHashes(spread(3, 3, 0), twos)).toEqual(spread(2, 6, 0));
  expect(repeatedHashes([])).toHaveLength(0);
});
