import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SEED } from "../../fuzz/settings.ts";
import { newSqliteUrl, runSql, SERVER_URLS, tableWith } from "../../support/databases.ts";
import { optionsFor, sameInParts, withParts, workersFor } from "./support.ts";

const FIELDS = "key: code\nfields: { name: name, founded: founded }\n";
const COLUMNS = "id BIGINT PRIMARY KEY, code VARCHAR(20), name VARCHAR(20), founded VARCHAR(20)";
/** A double can't tell these keys apart. */
const FIRST_ID = 2n ** 60n;

const codes = fc.sample(fc.constantFrom(..."abcdefghijkl", " m", "n ", "o''; --", "É"), {
  seed: SEED,
  numRuns: 20,
});
const ROWS = codes.map(
  (code, at) => `${FIRST_ID + BigInt(at)}, '${code}', 'Ba', '${at === 17 ? 25 : "01"}/02/2020'`,
);

const optionsAt = (url, mapping) =>
  optionsFor({ "mapping.yaml": mapping }, { source: "env:DB", variables: { DB: url } });
const sizesOf = ({ parts }) => parts.map(({ rowCount }) => rowCount);

describe.each(Object.entries({ sqlite: newSqliteUrl(), ...SERVER_URLS }))("%s", (dialect, url) => {
  it.skipIf(!url)("cuts a table into ranges, with the numbers and repeated keys of one query", async () => {
    const table = await tableWith(url, COLUMNS, ROWS);
    await runSql(
      url,
      `CREATE INDEX ${table}_code ON ${table} (code)`,
      `UPDATE ${table} SET name = 'Sy' WHERE id = ${FIRST_ID + 2n}`,
    );
    const read = await sameInParts(optionsAt(url, `${FIELDS}table: ${table}`), 6);
    expect(sizesOf(read)).toEqual([6, 6, 6, 2]);
    expect(read.rows.some(({ problems }) => problems?.[0].code === "repeated_key")).toBe(true);
    expect(read.notices.join()).toContain("is read day first");
  });

  it.skipIf(!url)("takes a query in another order as one part, and says so", async () => {
    const table = await tableWith(url, COLUMNS, ROWS);
    const read = await sameInParts(
      optionsAt(url, `${FIELDS}query: SELECT * FROM ${table} ORDER BY id DESC`),
      6,
    );
    expect(sizesOf(read)).toEqual([20]);
    expect(read.allNotices.at(-1)).toContain("is one part");
  });

  it.skipIf(!url)("words an empty or a missing table as a local run does", async () => {
    expect(
      (await sameInParts(optionsAt(url, `${FIELDS}table: ${await tableWith(url, COLUMNS)}`), 6)).rowCount,
    ).toBe(0);
    expect((await sameInParts(optionsAt(url, `${FIELDS}table: claimsmith_absent`), 6)).error).toContain(
      "claimsmith_absent",
    );
  });

  it.skipIf(!url || dialect === "postgres")("gives no row of a range that has changed", async () => {
    const table = await tableWith(url, COLUMNS, ROWS);
    await withParts(optionsAt(url, `${FIELDS}table: ${table}`), 6, async ({ parts, workers }) => {
      await runSql(
        url,
        `UPDATE ${table} SET name = 'Sy' WHERE id = ${FIRST_ID}`,
        `DELETE FROM ${table} WHERE id = ${FIRST_ID + 7n}`,
      );
      const late = workersFor(optionsAt(url, `${FIELDS}table: ${table}`));
      for (const part of parts.slice(0, 2))
        await expect(late.read(part)).rejects.toThrow("it gives other rows");
      expect(await workers.read(parts[2])).toHaveLength(6);
      await late.close();
    });
  });
});

it("refuses a worker whose table has its columns in another order", async () => {
  const [options, other] = await Promise.all(
    ["code, name, founded", "name, code, founded"].map(async (columns) => {
      const url = newSqliteUrl();
      await runSql(url, `CREATE TABLE homes (${columns})`, "INSERT INTO homes VALUES ('a', 'b', NULL)");
      return optionsAt(url, `${FIELDS}table: homes`);
    }),
  );
  await expect(withParts(options, 6, () => {}, workersFor(other))).rejects.toThrow("its columns changed");
});

describe.skipIf(!SERVER_URLS.postgres)("under PostgreSQL's snapshot", () => {
  const url = SERVER_URLS.postgres;

  it("cuts a query that comes in the order of its key, and never between equal keys", async () => {
    const table = await tableWith(url, COLUMNS, ROWS);
    const read = await sameInParts(
      optionsAt(url, `${FIELDS}query: SELECT * FROM ${table} ORDER BY code, id DESC;`),
      3,
    );
    expect(read.parts.length).toBeGreaterThan(3);
  });

  it("takes a query with an empty key as one part", async () => {
    const table = await tableWith(url, COLUMNS, [...ROWS, "1, NULL, 'Ka', NULL"]);
    expect(
      sizesOf(await sameInParts(optionsAt(url, `${FIELDS}query: SELECT * FROM ${table} ORDER BY code`), 3)),
    ).toEqual([21]);
  });

  it("shows every worker the source and its joined table as they were, until the coordinator closes", async () => {
    const households = await tableWith(url, "id INT, name TEXT", ["1, 'Ba'", "2, 'Sy'", "3, 'Ka'"]);
    const people = await tableWith(url, "home INT, first TEXT", ["3, 'Awa'", "4, 'Omar'"]);
    const join = `members: { table: ${people}, column: home, fields: { given_name: first } }`;
    const options = optionsAt(
      url,
      `key: id\ntable: ${households}\nfields: { name: name }\njoins: { ${join} }`,
    );
    const before = await sameInParts(options, 2);
    expect(before.orphans).toBe(1);
    const [late, tooLate] = [workersFor(options), workersFor(options)];
    const parts = await withParts(options, 2, async ({ registry, parts }) => {
      expect(registry.digest).toBe(before.digest);
      await runSql(url, `UPDATE ${people} SET first = 'Eve'`, `DELETE FROM ${households} WHERE id = 1`);
      expect((await Promise.all(parts.map(late.read))).flat()).toEqual(before.rows);
      return parts;
    });
    await expect(tooLate.read(parts[0])).rejects.toThrow("the snapshot of this run is not there");
    await Promise.all([late.close(), tooLate.close()]);
  });
});
