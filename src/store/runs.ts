/** Queries on bulk runs. */
import { lockCounters } from "./counters.ts";
import type { Database, RunRow, Transaction } from "./tables.ts";

export async function insertRun(tx: Transaction, run: Omit<RunRow, "id">): Promise<RunRow> {
  await lockCounters(tx);
  const last = await tx
    .selectFrom("claimsmith_runs")
    .select("id")
    .orderBy("id", "desc")
    .limit(1)
    .executeTakeFirst();
  const row = { ...run, id: (last?.id ?? 0) + 1 };
  await tx.insertInto("claimsmith_runs").values(row).execute();
  return row;
}

export async function updateRun(tx: Transaction, id: number, change: Partial<RunRow>): Promise<void> {
  await tx.updateTable("claimsmith_runs").set(change).where("id", "=", id).execute();
}

export function unfinishedRuns(db: Database): Promise<RunRow[]> {
  return db.selectFrom("claimsmith_runs").selectAll().where("finished_at", "is", null).execute();
}

export async function isFinished(db: Database, id: number): Promise<boolean> {
  const run = await db
    .selectFrom("claimsmith_runs")
    .select("finished_at")
    .where("id", "=", id)
    .executeTakeFirst();
  return run?.finished_at !== null;
}

/** The newest run that wrote to that file; with `null`, the newest of this kind that wrote to standard output. */
export function newestRun(
  db: Database,
  kind: Pick<RunRow, "type" | "is_sync">,
  output: string | null,
): Promise<RunRow | undefined> {
  const runs = db
    .selectFrom("claimsmith_runs")
    .selectAll()
    .where("parent_id", "is", null)
    .orderBy("id", "desc")
    .limit(1);
  return (
    output === null
      ? runs.where((where) => where.and(kind)).where("output", "is", null)
      : runs.where("output", "=", output)
  ).executeTakeFirst();
}

/** The format of its credentials, which is the third word of `inputs` unless it is SD-JWT. */
export function formatOfRun({ inputs }: Pick<RunRow, "inputs">): string {
  return inputs.split(" ")[2] ?? "dc+sd-jwt";
}

/** Whether another sync of the run's type and format began after the first of its attempts. */
export async function isSyncedSince(
  db: Database,
  run: RunRow,
  attempts: readonly number[],
): Promise<boolean> {
  const syncs = await db
    .selectFrom("claimsmith_runs")
    .select("inputs")
    .where("type", "=", run.type)
    .where("is_sync", "=", 1)
    .where("parent_id", "is", null)
    .where("id", ">", Math.min(...attempts))
    .where("id", "not in", attempts)
    .execute();
  return syncs.some((sync) => formatOfRun(sync) === formatOfRun(run));
}

export function runsWithInputs(db: Database, inputs: string): Promise<RunRow[]> {
  return db.selectFrom("claimsmith_runs").selectAll().where("inputs", "=", inputs).orderBy("id").execute();
}

/** These runs, and their parts. */
export async function withTheirParts(db: Database, runs: readonly number[]): Promise<number[]> {
  const parts = await db.selectFrom("claimsmith_runs").select("id").where("parent_id", "in", runs).execute();
  return [...runs, ...parts.map(({ id }) => id)];
}

/** The source row of the credential that these runs gave a status entry to. */
export async function sourceRowAt(
  db: Database,
  runs: readonly number[],
  { uri, index }: { readonly uri: string; readonly index: number },
): Promise<number | undefined> {
  const found = await db
    .selectFrom("claimsmith_credentials")
    .select("source_row")
    .where("run_id", "in", runs)
    .where("entry", "=", index)
    .where("list_id", "in", db.selectFrom("claimsmith_lists").select("id").where("uri", "=", uri))
    .executeTakeFirst();
  return found?.source_row ?? undefined;
}

/** How many rows, up to `lastRow`, have a credential from these runs that was not given up as undelivered. */
export async function deliveredCount(
  db: Database,
  runs: readonly number[],
  lastRow: number,
): Promise<number> {
  const { count } = await db
    .selectFrom("claimsmith_credentials")
    .select((select) => select.fn.count<number>("source_row").distinct().as("count"))
    .where("run_id", "in", runs)
    .where("source_row", "<=", lastRow)
    .where((where) => where.or([where("cause", "is", null), where("cause", "<>", "undelivered")]))
    .executeTakeFirstOrThrow();
  return count;
}

/** Oldest first, with how many credentials each recorded. A part counts towards its run, and is not listed. */
export async function allRuns(db: Database): Promise<(RunRow & { readonly issued: number })[]> {
  const counts = await db
    .selectFrom("claimsmith_credentials")
    .select(({ fn }) => ["run_id", fn.countAll<number>().as("count")])
    .groupBy("run_id")
    .execute();
  const issued = new Map(counts.map(({ run_id: run, count }) => [run, count]));
  const runs = await db.selectFrom("claimsmith_runs").selectAll().orderBy("id").execute();
  for (const { id, parent_id: parent } of runs)
    if (parent !== null) issued.set(parent, (issued.get(parent) ?? 0) + (issued.get(id) ?? 0));
  return runs
    .filter((run) => run.parent_id === null)
    .map((run) => ({ ...run, issued: issued.get(run.id) ?? 0 }));
}

export function runWithId(db: Database, id: number): Promise<RunRow | undefined> {
  return db.selectFrom("claimsmith_runs").selectAll().where("id", "=", id).executeTakeFirst();
}
