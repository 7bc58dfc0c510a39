import { existsSync } from "node:fs";
import { connect, createServer } from "node:net";
import { dirname } from "node:path";
import { inspect } from "node:util";
import { afterEach, describe, expect, it, vi } from "vitest";
import { openTable } from "../../src/table/open-table.ts";
import { driverError } from "../../src/table/sql/driver-error.ts";
import { newSqliteUrl, runSql, SERVER_URLS, tableWith } from "../support/databases.ts";
import { allRows, newPath, readSource, refusal } from "./read.ts";

const URLS = { ...SERVER_URLS, sqlite: newSqliteUrl() };
const failure = (source, options) =>
  readSource(source, options).then(
    () => expect.unreachable(),
    (error) => error,
  );
const numbers = (count) => Array.from({ length: count }, (_, at) => `${at + 1}`);
const firstRow = async (url, options) => (await readSource(url, options)).rows[0].cells;

afterEach(() => vi.unstubAllEnvs());

for (const [dialect, url] of Object.entries(URLS)) {
  describe.skipIf(!url)(dialect, () => {
    it.each(["Pacific/Kiritimati", "Pacific/Pago_Pago"])(
      "keeps days, zeros and digits in %s",
      async (zone) => {
        vi.stubEnv("TZ", zone);
        const table = await tableWith(url, "id VARCHAR(9), born DATE, big BIGINT, note TEXT", [
          "'00731', '2000-01-02', 9007199254740993, ' ሀለ𠮷 '",
          "'731', NULL, NULL, ''",
        ]);
        const { columns, texts } = await readSource(url, { table });
        expect(columns).toEqual(["id", "born", "big", "note"]);
        expect(texts).toEqual([
          ["00731", "2000-01-02", "9007199254740993", "ሀለ𠮷"],
          ["731", "", "", ""],
        ]);
      },
    );

    it.each([0, 500, 1201])("gives one snapshot of %i rows on every pass", async (count) => {
      const name = await tableWith(url, "n INT", numbers(count));
      const table = await openTable(url, {
        query: `-- newest first\nSELECT n FROM ${name} ORDER BY n DESC;`,
      });
      const first = await allRows(table);
      await runSql(url, `DELETE FROM ${name}`);
      expect(table.columns).toEqual(["n"]);
      expect(first.map((row) => row.cells[0].digits)).toEqual(numbers(count).reverse());
      expect(await allRows(table)).toEqual(first);
      await table.close();
    });

    it("lets no query or table name write", async () => {
      const name = await tableWith(url, "n INT", ["1"]);
      const attempts = [
        { query: `DELETE FROM ${name}` },
        { query: `DROP TABLE ${name}` },
        { query: `SELECT 1; COMMIT; DELETE FROM ${name}` },
        { query: `WITH gone AS (DELETE FROM ${name} RETURNING n) SELECT * FROM gone` },
        { query: `WITH one AS (SELECT 1) DELETE FROM ${name} RETURNING n` },
        { query: `SELECT n FROM ${name} INTO OUTFILE '${newPath("rows.txt")}'` },
        { table: `${name}; DELETE FROM ${name}` },
        { table: `${name}" --` },
        { table: `${name}\` -- ` },
      ];
      for (const options of attempts) expect((await failure(url, options)).code).toBe("invalid_source");
      expect(await runSql(url, `SELECT n FROM ${name}`)).toEqual([{ n: 1 }]);
    });

    it("names what is wrong with the request", async () => {
      expect((await failure(url, {})).message).toMatch(/either `table` or `query`/);
      expect((await failure(url, { table: "no_such_table" })).message).toMatch(/\(.*no_such_table/);
      expect((await failure(url, { query: "SELECT 1 AS a, 2 AS a" })).message).toMatch(
        /1 and 2 are both named "a"/,
      );
    });
  });
}

/** Passes a connection on to the test server, and drops it part of the way through the answer. */
async function droppingProxy(url) {
  const target = new URL(url);
  const server = createServer((client) => {
    const upstream = connect(Number(target.port), target.hostname);
    for (const socket of [client, upstream]) socket.on("error", () => {});
    client.pipe(upstream);
    upstream.on("data", (data) => {
      if (upstream.bytesRead < 300_000) return client.write(data);
      upstream.destroy();
      return client.end();
    });
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return { server, url: Object.assign(new URL(url), { host: `127.0.0.1:${server.address().port}` }).href };
}

for (const [dialect, url] of Object.entries(SERVER_URLS)) {
  describe.skipIf(!url)(`${dialect} server`, () => {
    it("reports a lost connection, and gives no short table", async () => {
      const name = await tableWith(url, "n INT", numbers(3000));
      const proxy = await droppingProxy(url);
      const error = await failure(proxy.url, { query: `SELECT n, REPEAT('x', 300) AS filler FROM ${name}` });
      proxy.server.close();
      expect(error).toMatchObject(refusal("invalid_source", /connection was lost/));
    });

    it("never prints the password", async () => {
      const stranger = Object.assign(new URL(url), { username: "claimsmith_nobody" });
      const sources = [
        Object.assign(new URL(stranger), { password: "s3cr%40t" }).href,
        `${stranger}?password=s3cr%40t`,
      ];
      for (const source of sources) {
        const error = await failure(source, { table: "people" });
        expect(error.message).toContain(`${dialect}://${stranger.host}`);
        expect(inspect(error)).not.toContain("s3cr");
      }
    });

    it("reads decimals, time stamps and JSON exactly", async () => {
      const table = await tableWith(url, "amount DECIMAL(30, 10), extra JSON", [
        `12345678901234567890.0123456789, '{"n": 12345678901234567891}'`,
      ]);
      expect(
        await firstRow(url, { query: `SELECT t.*, TIMESTAMP '2024-03-31 02:30:00' AS at FROM ${table} t` }),
      ).toEqual([
        { kind: "number", digits: "12345678901234567890.0123456789" },
        { kind: "json", value: { n: "12345678901234567891" } },
        { kind: "datetime", iso: "2024-03-31T02:30:00" },
      ]);
    });
  });
}

describe.skipIf(!URLS.postgres)("postgres types", () => {
  it("reads instants, arrays and values that are no date or number", async () => {
    const query = `SELECT timestamptz '2024-01-01 09:00+09' a, ARRAY['SN', 'a,b'] b, ARRAY[date '2000-01-02'] c, true d,
      date 'infinity' e, 'NaN'::numeric f, 'x'::bytea g`;
    expect(await firstRow(URLS.postgres, { query })).toMatchObject([
      { iso: "2024-01-01T00:00:00Z" },
      { value: ["SN", "a,b"] },
      { value: ["2000-01-02"] },
      { value: true },
      ...Array(3).fill({ kind: "error" }),
    ]);
  });

  it("withholds a message that quotes a record", async () => {
    const table = await tableWith(URLS.postgres, "name TEXT", ["'Awa'"]);
    const error = await failure(URLS.postgres, { query: `SELECT name::int FROM ${table}` });
    expect(error.message).toContain("22P02");
    expect(inspect(error)).not.toContain("Awa");
  });
});

describe.skipIf(!URLS.mysql)("mysql types", () => {
  it("reads ZEROFILL, BIT, zero dates and blobs", async () => {
    const table = await tableWith(URLS.mysql, "a INT(5) ZEROFILL, b BIT(1), c DATE, d BLOB");
    await runSql(URLS.mysql, "SET sql_mode = ''", `INSERT INTO ${table} VALUES (731, 1, '1990-00-00', 'x')`);
    expect(await firstRow(URLS.mysql, { table })).toMatchObject([
      { digits: "731", shown: "00731" },
      { digits: "1" },
      { kind: "error" },
      { kind: "error" },
    ]);
  });

  it("takes no driver options from the URL", async () => {
    const error = await failure(`${URLS.mysql}?multipleStatements=true`, { query: "SELECT 1; SELECT 2" });
    expect(error.message).toMatch(/takes only the parameters/);
  });
});

describe("addresses", () => {
  it("does not create a missing SQLite file", async () => {
    const path = newPath("absent.db");
    expect((await failure("sqlite:absent.db", { table: "t", cwd: dirname(path) })).code).toBe(
      "unreadable_file",
    );
    expect(existsSync(path)).toBe(false);
  });

  it("gives no value for SQLite text that is not UTF-8, or for a blob", async () => {
    const table = await tableWith(URLS.sqlite, "a, b, c", ["CAST(x'52e9' AS TEXT), x'41', 1.5"]);
    expect(await firstRow(URLS.sqlite, { table })).toMatchObject([
      { kind: "error" },
      { kind: "error" },
      { digits: "1.5" },
    ]);
  });

  it.each([
    "postgres://u:12/s3cret@db.invalid/x",
    "mysql://u:s3cret#1@db.invalid/x",
    "mssql://u:s3cret@db.invalid/x",
  ])("refuses %s without repeating it", async (source) => {
    const error = await failure(source, { table: "t" });
    expect(error.message).toMatch(/URL/);
    expect(inspect(error)).not.toContain("s3cret");
  });

  it("strikes the password out of a driver's message", () => {
    expect(driverError("db", ["s3cret"], new Error("bad s3cret")).message).toBe(
      "db: cannot read the database (bad ***).",
    );
  });
});
