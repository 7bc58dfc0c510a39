import { randomBytes } from "node:crypto";
import { join } from "node:path";
import pg from "pg";
import { afterAll, describe } from "vitest";
import { SERVER_URLS } from "./databases.ts";
import { folderWith } from "./files.ts";

const POSTGRES = SERVER_URLS.postgres;
/** `npm test` has run the SQLite half of such a file. */
const SERVERS_ONLY = process.env.CLAIMSMITH_TEST_DATABASES === "servers";
const schemas = [];

export async function onPostgres(statement, address = POSTGRES) {
  const client = new pg.Client(address);
  await client.connect();
  try {
    return (await client.query(statement)).rows;
  } finally {
    await client.end();
  }
}

afterAll(async () => {
  for (const schema of schemas) await onPostgres(`drop schema if exists ${schema}, ${schema}_jobs cascade`);
});

export async function newPostgresStore() {
  const schema = `store_${randomBytes(8).toString("hex")}`;
  await onPostgres(`create schema ${schema}`);
  schemas.push(schema);
  const url = new URL(POSTGRES);
  url.searchParams.set("options", `-c search_path=${schema}`);
  return url.href;
}

export const hasPostgres = POSTGRES !== undefined;

/**
 * Declares a suite once for each database. It is given a function that makes the address of an empty store.
 * The SQLite half may run with no server in reach, so a test that needs both databases belongs outside it.
 */
export function onBothStores(title, suite) {
  describe.skipIf(SERVERS_ONLY)(`${title} (SQLite)`, () => suite(async () => join(folderWith(), "store.db")));
  describe.skipIf(!hasPostgres)(`${title} (PostgreSQL)`, () => suite(newPostgresStore));
}

/** The schema of an address that `newPostgresStore` made. */
export const schemaOf = (address) =>
  /search_path=(\w+)/.exec(new URL(address).searchParams.get("options"))[1];
