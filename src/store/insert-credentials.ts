/** Most columns are the same for a whole batch, and sending those once makes the insert twice as fast. */
import { sql } from "kysely";
import { inChunks } from "./chunks.ts";
import type { CredentialRow, Database } from "./tables.ts";

const SHARED = [
  "list_id",
  "type",
  "issued_at",
  "expires_at",
  "kid",
  "status",
  "suspended",
  "cause",
  "run_id",
] as const;

/** Both databases number the columns of `values` in this way, and PostgreSQL takes them all for text. */
const OWN = {
  id: sql`cast(column1 as bigint)`,
  entry: sql`cast(column2 as integer)`,
  record_key: sql`column3`,
  fingerprint: sql`column4`,
  source_row: sql`cast(column5 as bigint)`,
} satisfies Record<Exclude<keyof CredentialRow, (typeof SHARED)[number]>, unknown>;

const COLUMNS = sql.join([...SHARED, ...Object.keys(OWN)].map((name) => sql.id(name)));

/** Splits rows where a shared column changes. */
function alikeStretches(rows: readonly CredentialRow[]): [CredentialRow, ...CredentialRow[]][] {
  const stretches: [CredentialRow, ...CredentialRow[]][] = [];
  for (const row of rows) {
    const last = stretches.at(-1);
    if (last !== undefined && SHARED.every((name) => last[0][name] === row[name])) last.push(row);
    else stretches.push([row]);
  }
  return stretches;
}

export async function insertCredentials(db: Database, rows: readonly CredentialRow[]): Promise<void> {
  for (const stretch of alikeStretches(rows)) {
    const selected = sql.join([...SHARED.map((name) => stretch[0][name]), ...Object.values(OWN)]);
    for (const chunk of inChunks(stretch)) {
      const values = sql.join(
        chunk.map(
          (row) => sql`(${row.id}, ${row.entry}, ${row.record_key}, ${row.fingerprint}, ${row.source_row})`,
        ),
      );
      await sql`insert into "claimsmith_credentials" (${COLUMNS}) select ${selected} from (values ${values}) as own`.execute(
        db,
      );
    }
  }
}
