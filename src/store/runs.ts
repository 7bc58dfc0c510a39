/** Queries on bulk runs. */
import type { Database, RunRow } from "./tables.ts";

export async function insertRun(db: Database, run: Omit<RunRow, "id">): Promise<RunRow> {
  const last = await db
    .selectFrom("claimsmith_runs")
    .select("id")
    .orderBy("id", "desc")
    .limit(1)
    .executeTakeFirst();
  const row = { ...run, id: (last?.id ?? 0) + 1 };
  await db.insertInto("claimsmith_runs").values(row).execute();
  return row;
}

export async function updateRun(db: Database, id: number, change: Partial<RunRow>): Promise<void> {
  await db.updateTable("claimsmith_runs").set(change).where("id", "=", id).execute();
}

export function unfinishedRuns(db: Database): Promise<RunRow[]> {
  return db.selectFrom("claimsmith_runs").selectAll().where("finished_at", "is", null).execute();
}
