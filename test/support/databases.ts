import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { afterAll } from "vitest";
import { folderWith } from "./files.ts";

const variables = process.env.CLAIMSMITH_TEST_DATABASES === "sqlite" ? {} : process.env;

/** Unset where there is no server, and in `npm test`: skip with `describe.skipIf(!url)`. */
export const SERVER_URLS = {
  postgres: variables.CLAIMSMITH_TEST_POSTGRES_URL,
  mysql: variables.CLAIMSMITH_TEST_MYSQL_URL,
};

/** Runs statements on a connection of their own, and gives the rows of the last. */
export async function runSql(url, ...statements) {
  let rows = [];
  if (url.startsWith("sqlite:")) {
    const { default: Database } = await import("libsql");
    const database = new Database(url.slice("sqlite:".length));
    for (const sql of statements) rows = database.prepare(sql).all();
    database.close();
    return rows;
  }
  const isPostgres = url.startsWith("postgres");
  const client = isPostgres
    ? new (await import("pg")).Client(url)
    : await (await import("mysql2/promise")).createConnection(url);
  try {
    if (isPostgres) await client.connect();
    for (const sql of statements) {
      const result = await client.query(sql);
      rows = isPostgres ? result.rows : result[0];
    }
    return rows;
  } finally {
    await client.end();
  }
}

export function newSqliteUrl() {
  return `sqlite:${join(folderWith(), "registry.db")}`;
}

const made = [];
afterAll(async () => {
  for (const { url, name } of made) await runSql(url, `DROP TABLE IF EXISTS ${name}`);
});

/** A table with a unique name, dropped after the test file. Each of `rows` is SQL, such as `'00731', 12`. */
export async function tableWith(url, columns, rows = []) {
  const name = `claimsmith_test_${randomBytes(6).toString("hex")}`;
  if (!url.startsWith("sqlite:")) made.push({ url, name });
  const inserts = rows.length === 0 ? [] : [`INSERT INTO ${name} VALUES (${rows.join("), (")})`];
  await runSql(url, `CREATE TABLE ${name} (${columns})`, ...inserts);
  return name;
}
