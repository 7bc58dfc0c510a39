import { statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { openInParts } from "../../../src/registry/parts/open-in-parts.ts";
import { RUNS, SEED } from "../../fuzz/settings.ts";
import { workbook } from "../support.ts";
import { lines, optionsFor, rowsOf, sameInParts, withParts, workersFor } from "./support.ts";

const MAPPING = `key: id
where: state != 'gone'
fields: { name: name, founded: founded, income: income }
`;
const SEEDED = { seed: SEED, numRuns: RUNS / 10 };
const often = (usual, rare) =>
  fc.oneof(
    { arbitrary: fc.constantFrom(...usual), weight: 15 },
    { arbitrary: fc.constantFrom(...rare), weight: 1 },
  );

const csvRow = fc.tuple(
  fc.integer({ min: 1, max: 60 }).map(String),
  often(
    [
      "Ba",
      "Sène",
      '"Ba, Awa"',
      '"two\nlines"',
      '"ends\r\n"',
      '"\n9,Sy,,,\n"',
      ' "a ""b""\n"',
      `5' 11"`,
      '""',
    ],
    ['"Awa "Mimi" Ba"', "Ba,Awa", '\ufeff"Ba"', "Total:"],
  ),
  often(["01/02/2020", "2020-03-04", ""], ["25/02/2020", "25/03/2020", "02/25/2020"]),
  often(["12", "1.500", ""], ["1.5", '"1,5"']),
  often(["live", "live", "gone"], ["NULL", ""]),
);
const csvFile = fc
  .record({
    start: fc.constantFrom("", "\ufeff", "sep=,\n", "\ufeffsep=,\r\n", 'Register\n"printed\ntoday"\n\n'),
    rows: fc.array(
      fc.tuple(
        csvRow,
        often(["\n", "\r\n", "\r"], ["\n\n", "\r\r\n", "\n,,,,\n", "\nid,name,founded,income,state\n"]),
      ),
      {
        minLength: 8,
        maxLength: 30,
      },
    ),
    end: often(["", "61,Sy,,,li", "Total: 30,,,,\n", "61,S"], ['61,"Sy', "name,id,founded,income,state\n"]),
  })
  .map(
    ({ start, rows, end }) =>
      `${start}id,name,founded,income,state\n${rows.map(([cells, ending]) => cells + ending).join("")}${end}`,
  );

const jsonLine = fc.oneof(
  {
    weight: 12,
    arbitrary: fc
      .record(
        {
          id: fc.integer({ min: 1, max: 60 }),
          name: often(["Ba", "two\nlines", "Sène"], [{ family: "Ba" }, null]),
          founded: often(["01/02/2020"], ["25/02/2020", { $date: "2020-01-01" }]),
          income: often([12, "1.500"], ["1,5"]),
          state: fc.constantFrom("live", "gone"),
          plot: fc.constantFrom(null, { town: "Dakar" }, [{ town: "Thiès" }]),
        },
        { requiredKeys: ["id", "name", "state"] },
      )
      .map((row) => JSON.stringify(row)),
  },
  { weight: 1, arbitrary: fc.constantFrom("", "{}", '{"id": 3, "na', "7") },
);

const households = (count) => `id,name\n${lines(count, (id) => `${id},House ${id}\n`)}`;
const BY_ID = { "mapping.yaml": "key: id" };

describe("a text file in parts is read as a local run reads it", () => {
  it("holds for awkward CSV", async () => {
    let [parts, repeated] = [0, 0];
    const property = fc.asyncProperty(csvFile, fc.integer({ min: 2, max: 9 }), async (csv, partRows) => {
      const read = await sameInParts(optionsFor({ "rows.csv": csv, "mapping.yaml": MAPPING }), partRows);
      parts += read.parts?.length ?? 0;
      repeated += read.rows?.filter(({ problems }) => problems?.[0].code === "repeated_key").length ?? 0;
    });
    await fc.assert(property, SEEDED);
    expect(Math.min(parts / 3, repeated)).toBeGreaterThan(SEEDED.numRuns / 2);
  });

  it("holds for awkward JSON Lines", async () => {
    let parts = 0;
    const ending = fc.constantFrom("\n", "\r\n", "\r");
    const file = fc.array(fc.tuple(jsonLine, ending), { minLength: 8, maxLength: 20 });
    const property = fc.asyncProperty(file, fc.boolean(), async (rows, isCutOff) => {
      const text = rows
        .flat()
        .join("")
        .slice(0, isCutOff ? -9 : undefined);
      parts +=
        (await sameInParts(optionsFor({ "rows.jsonl": text, "mapping.yaml": MAPPING }), 4)).parts?.length ??
        0;
    });
    await fc.assert(property, SEEDED);
    expect(parts).toBeGreaterThan(SEEDED.numRuns * 2);
  });

  it("mends a cut that falls inside a quoted cell which looks like rows", async () => {
    const inside = lines(30, (id) => `${id},Not a row\n`);
    const csv = `id,name\n1,"${inside}"\n${lines(6, (id) => `${id + 1},"House\n"\n`)}`;
    const { rows } = await sameInParts(optionsFor({ "rows.csv": csv, ...BY_ID }), 3);
    expect(rows.map(({ key }) => key).join("")).toBe("1234567");
  });

  it("decides the order of day and month from another part, and reads once if no key repeats", async () => {
    const csv = `id,founded\n${lines(20, (id) => `${id},01/02/2020\n`)}21,25/02/2020\n`;
    const { rows, steps, parts } = await sameInParts(optionsFor({ "rows.csv": csv, ...BY_ID }), 5);
    expect(rows[0].record.founded).toBe("2020-02-01");
    expect(parts).toHaveLength(4);
    expect(new Set(steps)).toEqual(new Set(["profileBytes", "findRows", "tally"]));
  });

  it("reads again, and tells of a repeated key, only the parts that have it", async () => {
    const { steps, parts, rows } = await sameInParts(
      optionsFor({ "rows.csv": `${households(40)}2,Again\n`, ...BY_ID }),
      10,
    );
    expect(rows[1].problems[0].message).toBe("is also the key of row 42");
    expect(steps.filter((step) => step === "suspectKeys")).toHaveLength(2);
    expect(parts.map(({ repeatedKeys }) => repeatedKeys.length > 0)).toEqual([true, false, false, true]);
  });

  const long = `id,name\n${lines(70, (id) => `${id},${"a".repeat(2000)}\n`)}`;
  const astride = `${long.slice(0, 65535)}é${long.slice(65535)}`;
  it.each([
    [
      "its only accent in the last row",
      iconv.encode(`${long}99,Sène\n`, "windows-1252"),
      /read as Windows-1252/,
    ],
    ["a character astride two ranges", astride, /^$/],
    [
      "UTF-8 at first, and other bytes later",
      Buffer.concat([Buffer.from(astride), Buffer.from("99,Sène\n", "latin1")]),
      /line 72: bytes that are not UTF-8/,
    ],
    ["an end inside a character", Buffer.from(`${long}99,é`).subarray(0, -1), /in the middle of a UTF-8/],
  ])("tells the encoding of a file with %s", async (_, bytes, said) => {
    const { error, notices } = await sameInParts(optionsFor({ "rows.csv": bytes, ...BY_ID }), 4);
    expect(error ?? notices.join()).toMatch(said);
  });

  it.each([
    [
      "a two-row header",
      {
        "rows.tsv": `Home\t\nid\tname\n${lines(12, (id) => `${id}\tA\n`)}`,
        "mapping.yaml": "header_row: [1, 2]\nkey: Home.id\nfields: { name: Home.name }",
      },
      /^$/,
    ],
    [
      "trailing delimiters",
      { "rows.csv": `id,name\n${lines(110, (id) => `${id},A,\n`)}`, ...BY_ID },
      /empty ones at the end/,
    ],
    [
      "a late row without one",
      { "rows.csv": `id,name\n${lines(110, (id) => `${id},A,\n`)}200,Ba,Awa\n`, ...BY_ID },
      /row 112: the first rows/,
    ],
    [
      "a quote that is never closed",
      { "rows.csv": `${households(120)}200,"Ba\n${lines(60, (id) => `${id},A\n`)}`, ...BY_ID },
      /row 122: a quote/,
    ],
    ["no rows", { "rows.csv": "id,name\n", ...BY_ID }, /^$/],
    ["nothing", { "rows.csv": "", ...BY_ID }, /it is empty/],
    ["no records", { "rows.jsonl": "\n\n", ...BY_ID }, /no records/],
    ["a faulty mapping", { "rows.csv": households(9), "mapping.yaml": "key: number\nsheets: 2" }, /2 faults/],
    [
      "a path that finds nothing",
      {
        "rows.jsonl": lines(60, (id) => `{"id":${id},"a":[{"${id === 59 ? "b" : "c"}":"x"}]}\n`),
        "mapping.yaml": "fields: { name: a.0.b, size: a.0.d }",
      },
      /no row has a value at "a.0.d"\./,
    ],
    [
      "carried conventions",
      {
        "rows.csv": `id,founded,reject_row,reject_code,reject_conventions\n${lines(60, (id) => `${id},01/02/2020,${id},x,"{""founded"":{""DMY"":1}}"\n`)}`,
        ...BY_ID,
      },
      /since 1 of its values/,
    ],
    [
      "rejects of another layout",
      { "rows.csv": "id,name,reject_row,reject_code\n1,Ba,7,x\n", "mapping.yaml": "key: id\ndelimiter: ';'" },
      /^$/,
    ],
  ])("holds for a file with %s", async (_, files, said) => {
    const { error, notices } = await sameInParts(optionsFor(files), 20);
    expect(error ?? notices.join()).toMatch(said);
  });
});

it.each([
  [
    "rows.xlsx",
    () =>
      workbook({
        One: [
          ["id", "name"],
          [1, "Ba"],
          [2, "Sy"],
          [1, "Ka"],
        ],
      }),
  ],
  ["rows.csv.gz", () => gzipSync(households(3))],
  ["rows.csv", () => iconv.encode(households(3), "utf-16")],
  ["rows.json", () => '[{"id":1,"name":"Ba"},\n{"id":2},\n{"id":3}]'],
])("takes %s as one part, and says so", async (name, contents) => {
  const { parts, allNotices } = await sameInParts(optionsFor({ [name]: await contents(), ...BY_ID }), 1);
  expect(parts.map(({ rowCount }) => rowCount)).toEqual([3]);
  expect(allNotices.at(-1)).toMatch(new RegExp(`^${name}.* is one part`));
});

it.each(["-", [{ name: "Ba" }], "/dev/null"])(
  "refuses %j, which no other process can read",
  async (source) => {
    const opening = openInParts(optionsFor({}, { source }), workersFor());
    await expect(opening).rejects.toThrow(/standard input or row objects|not a plain file/);
  },
);

it("has a digest of the contents and the cuts, and can read its own rows", async () => {
  const digestOf = async (csv, partRows) =>
    (await sameInParts(optionsFor({ "rows.csv": csv }), partRows)).digest;
  const csv = households(20);
  const digests = [
    await digestOf(csv, 5),
    await digestOf(csv, 5),
    await digestOf(csv, 10),
    await digestOf(csv.replace("e 7", "e 8"), 5),
  ];
  expect(digests.map((digest) => digests.indexOf(digest))).toEqual([0, 0, 2, 3]);
  expect(
    await withParts(optionsFor({ "rows.csv": csv }), 5, ({ registry }) => rowsOf(registry)),
  ).toHaveLength(20);
});

describe("a worker that sees other bytes", () => {
  it.each([
    ["rows.csv", (text) => text],
    ["rows.csv.gz", (text) => gzipSync(text, { level: 0 })],
  ])("gives no row of %s, though its size and time are the same", async (name, pack) => {
    const options = optionsFor({ [name]: pack(households(20)) });
    const path = join(options.cwd, name);
    await withParts(options, 5, async ({ parts }) => {
      const { atime, mtime } = statSync(path);
      writeFileSync(path, pack(households(20).replace("House 20", "Mouse 20")));
      utimesSync(path, atime, mtime);
      const late = workersFor(options);
      await expect(late.read(parts.at(-1))).rejects.toThrow(`${name}: the file changed after the run began`);
      await late.close();
    });
  });

  it("stops the first pass if it has another file at that path", async () => {
    const [options, other] = [households(20), households(20).replace("House", "Mouse")].map((csv) =>
      optionsFor({ "rows.csv": csv }),
    );
    utimesSync(join(other.cwd, "rows.csv"), 1000, 1000);
    await expect(withParts(options, 5, () => {}, workersFor(other))).rejects.toThrow(
      /another one at that path/,
    );
  });
});
