/** Copies one store into another. It asks the database for the tables and columns, so none can be missed. */

import { hash } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { CompiledQuery, sql } from "kysely";
import { ClaimsmithError } from "../errors.ts";
import { inChunks } from "./chunks.ts";
import { isSqlite } from "./is-sqlite.ts";
import type { Store } from "./store.ts";
import type { Database, Transaction } from "./tables.ts";

const PAGE_ROWS = 2000;

type Row = Readonly<Record<string, string | number | null>>;

interface Table {
  readonly name: string;
  readonly columns: readonly string[];
}

async function tablesOf(db: Database): Promise<Table[]> {
  const query = isSqlite(db)
    ? sql<{ owner: string; name: string }>`select t.name as owner, c.name as name
        from sqlite_master as t, pragma_table_info(t.name) as c where t.type = 'table'`
    : sql<{ owner: string; name: string }>`select t.relname as owner, c.attname as name
        from pg_class as t join pg_attribute as c on c.attrelid = t.oid
        where t.relkind in ('r', 'p') and c.attnum > 0 and not c.attisdropped
          and t.relnamespace = (select relnamespace from pg_class where oid = 'claimsmith_settings'::regclass)`;
  const { rows } = await query.execute(db);
  const names = new Set(rows.map(({ owner }) => owner).filter((name) => name.startsWith("claimsmith_")));
  return [...names].sort().map((name) => ({
    name,
    columns: rows.flatMap((column) => (column.owner === name ? column.name : [])).sort(),
  }));
}

/** Call it inside a transaction. */
async function* pagesOf(db: Database, { name }: Table): AsyncGenerator<Row[]> {
  const table = sql.table(name);
  if (!isSqlite(db))
    await sql`declare claimsmith_copy no scroll cursor for select * from ${table}`.execute(db);
  for (let after = Number.MIN_SAFE_INTEGER; ; ) {
    // The SQLite driver frees its statements only when the event loop turns.
    await setImmediate();
    const page = isSqlite(db)
      ? sql<Row>`select rowid as page_mark, * from ${table} where rowid > ${after} order by rowid limit ${sql.lit(PAGE_ROWS)}`
      : sql<Row>`fetch ${sql.lit(PAGE_ROWS)} from claimsmith_copy`;
    const { rows } = await page.execute(db);
    if (rows.length === 0) break;
    after = Number(rows.at(-1)?.page_mark);
    yield rows;
  }
  if (!isSqlite(db)) await sql`close claimsmith_copy`.execute(db);
}

/** Of a table's rows in any order, since each database has its own. */
class Checksum {
  rows = 0;
  sum = 0n;

  add({ columns }: Table, rows: readonly Row[]): void {
    this.rows += rows.length;
    for (const row of rows)
      this.sum += BigInt(`0x${hash("sha256", JSON.stringify(columns.map((name) => row[name])))}`);
  }
}

/** Built by hand, since Kysely takes longer to build a long insert than the database to run it. */
async function insertRows(tx: Transaction, { name, columns }: Table, rows: readonly Row[]): Promise<void> {
  const names = sql`${sql.table(name)} (${sql.join(columns.map((column) => sql.id(column)))})`.compile(
    tx,
  ).sql;
  for (const chunk of inChunks(rows)) {
    let last = 0;
    const tuples = chunk.map(() => `(${columns.map(() => `$${++last}`).join()})`);
    const values = chunk.flatMap((row) => columns.map((column) => row[column]));
    await tx.executeQuery(CompiledQuery.raw(`insert into ${names} values ${tuples.join()}`, values));
  }
}

/** PostgreSQL does not move a counter on for rows that bring their own id. */
async function advanceCounters(tx: Transaction, { name, columns }: Table): Promise<void> {
  if (isSqlite(tx)) return;
  const { rows } = await sql<{ field: string; counter: string | null }>`
    select field, pg_get_serial_sequence(${name}, field) as counter from unnest(${columns}::text[]) as field`.execute(
    tx,
  );
  for (const { field, counter } of rows)
    if (counter !== null)
      await sql`select setval(${counter}, max(${sql.id(field)})) from ${sql.table(name)}`.execute(tx);
}

async function copyTable(source: Database, tx: Transaction, table: Table): Promise<number> {
  const [sent, stored] = [new Checksum(), new Checksum()];
  for await (const rows of pagesOf(source, table)) {
    sent.add(table, rows);
    await insertRows(tx, table, rows);
  }
  await advanceCounters(tx, table);
  for await (const rows of pagesOf(tx, table)) stored.add(table, rows);
  if (sent.rows === stored.rows && sent.sum === stored.sum) return sent.rows;
  throw new ClaimsmithError(
    "store_failed",
    `The copy of ${table.name} differs from the original. Nothing was copied.`,
  );
}

/** A store that was only opened has its version, and nothing else. */
async function isUnused(db: Database, tables: readonly Table[]): Promise<boolean> {
  for (const { name } of tables) {
    const filter = name === "claimsmith_settings" ? sql`where name = 'issuer'` : sql``;
    if ((await sql`select 1 from ${sql.table(name)} ${filter} limit 1`.execute(db)).rows.length > 0)
      return false;
  }
  return true;
}

/** `work` sees the store as of one moment, and holds up no writer. */
function inSnapshot<T>(store: Store, work: (db: Database) => Promise<T>): Promise<T> {
  return store.read((db) =>
    db.connection().execute(async (connection) => {
      await (isSqlite(db) ? sql`begin` : sql`begin isolation level repeatable read read only`).execute(
        connection,
      );
      try {
        return await work(connection);
      } finally {
        await sql`rollback`.execute(connection).catch(() => {});
      }
    }),
  );
}

/** All or nothing. `finish` runs once the copy is checked. Gives the number of rows in each table. */
export function copyTables(
  from: Store,
  to: Store,
  finish: (tx: Transaction) => Promise<void>,
): Promise<Record<string, number>> {
  return to.write(async (tx) => {
    const tables = await tablesOf(tx);
    if (!(await isUnused(tx, tables)))
      throw new ClaimsmithError(
        "invalid_argument",
        `${to.name} already holds a store. Copy only into an empty one.`,
      );
    await tx.deleteFrom("claimsmith_settings").execute();
    const counts = await inSnapshot(from, async (source) => {
      const known = new Set(tables.map((table) => JSON.stringify(table)));
      const stray = (await tablesOf(source)).find((table) => !known.delete(JSON.stringify(table)));
      if (stray !== undefined || known.size > 0) {
        const cause =
          stray === undefined
            ? "lacks a table"
            : `has a table, ${stray.name}, that is not as claimsmith makes it`;
        throw new ClaimsmithError("store_failed", `${from.name} ${cause}. Nothing was copied.`);
      }
      const copied: Record<string, number> = {};
      for (const table of tables) copied[table.name] = await copyTable(source, tx, table);
      return copied;
    });
    await finish(tx);
    return counts;
  });
}

/** Moves a SQLite store's log into its file, which is then whole by itself. */
export async function makeSelfContained(db: Database): Promise<void> {
  const { rows } = await sql<{ journal_mode: string }>`pragma journal_mode = delete`.execute(db);
  if (rows[0]?.journal_mode !== "delete")
    throw new ClaimsmithError("store_failed", "The copy's log could not be moved into its file.");
}
