import { type SelectQueryBuilder, sql } from "kysely";
import { isSqlite } from "./is-sqlite.ts";
import type { Database, Tables } from "./tables.ts";

/**
 * Runs a query that selects `columns`, of text and whole numbers, and gives its rows in the order of their ids.
 * SQLite's driver takes a microsecond for each value that it hands over, so there they all come as one JSON text.
 */
export async function manyRows<Row extends { readonly id: number }>(
  db: Database,
  query: SelectQueryBuilder<Tables, "claimsmith_credentials", Row>,
  columns: readonly (keyof Row & string)[],
): Promise<Row[]> {
  const members = sql.join(columns.flatMap((name) => [sql.lit(name), sql.ref(name)]));
  const asJson = sql<{
    text: string;
  }>`select json_group_array(json_object(${members})) as text from ${query}`;
  const rows: Row[] = isSqlite(db)
    ? JSON.parse((await asJson.execute(db)).rows[0]?.text ?? "[]")
    : await query.execute();
  return rows.sort((a, b) => a.id - b.id);
}
