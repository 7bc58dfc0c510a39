/** Queries on the tasks of a distributed run. Each stands alone, and needs no write lock. */
import { sql } from "kysely";
import { isSqlite } from "./is-sqlite.ts";
import { SCHEMA_WITH_STORE } from "./postgres-schema.ts";
import type { Database, TaskRow, Transaction } from "./tables.ts";

const TASKS = "claimsmith_batches";

/** A coordinator that has not touched its tasks for this long is taken to be dead. */
const ABANDONED_SECONDS = 600;

/** The machines' clocks may differ. PostgreSQL only, as distribution is. */
const DATABASE_NOW = sql<number>`extract(epoch from now())::bigint`;

/** One worker's attempt at a task. */
export interface Hold {
  readonly id: string;
  readonly holder: string;
}

export async function insertTask(
  db: Database,
  task: Omit<TaskRow, "state" | "refusal" | "holder" | "heartbeats" | "touched_at">,
): Promise<void> {
  await db
    .insertInto(TASKS)
    .values({ ...task, state: "waiting", heartbeats: 0, touched_at: DATABASE_NOW })
    .execute();
}

/** Nothing if the task is gone, or another worker has it. */
export function claimTask(db: Database, { id, holder }: Hold): Promise<TaskRow | undefined> {
  return db
    .updateTable(TASKS)
    .set({ holder })
    .where((where) => where.and({ id, state: "waiting" }))
    .where("holder", "is", null)
    .returningAll()
    .executeTakeFirst();
}

export async function isHeld(db: Database, { id, holder }: Hold): Promise<boolean> {
  const task = db.selectFrom(TASKS).select("id");
  return (await task.where((where) => where.and({ id, holder })).executeTakeFirst()) !== undefined;
}

export async function beatFor(db: Database, { id, holder }: Hold): Promise<void> {
  await db
    .updateTable(TASKS)
    .set({ heartbeats: sql<number>`heartbeats + 1` })
    .where((where) => where.and({ id, holder }))
    .execute();
}

/** An answer from a worker that has lost the task is dropped. */
export async function answerTask(
  db: Database,
  { id, holder }: Hold,
  answer: Partial<TaskRow>,
): Promise<void> {
  await db
    .updateTable(TASKS)
    .set(answer)
    .where((where) => where.and({ id, holder }))
    .execute();
}

/** Reads a coordinator's answers, and erases them. */
export function takeAnswers(db: Database, coordinator: string): Promise<Pick<TaskRow, "id" | "sealed">[]> {
  return db
    .deleteFrom(TASKS)
    .where((where) => where.and({ coordinator, state: "answered" }))
    .returning(["id", "sealed"])
    .execute();
}

export type TaskState = Pick<TaskRow, "id" | "state" | "refusal" | "holder" | "heartbeats">;

export function taskStates(db: Database, coordinator: string): Promise<TaskState[]> {
  return db
    .selectFrom(TASKS)
    .select(["id", "state", "refusal", "holder", "heartbeats"])
    .where("coordinator", "=", coordinator)
    .execute();
}

/** Takes a task from its holder, unless it has been answered meanwhile. */
export async function releaseTask(db: Database, id: string): Promise<void> {
  await db
    .updateTable(TASKS)
    .set({ state: "waiting", holder: null })
    .where("id", "=", id)
    .where("state", "<>", "answered")
    .execute();
}

export async function touchTasks(db: Database, coordinator: string): Promise<void> {
  await db
    .updateTable(TASKS)
    .set({ touched_at: DATABASE_NOW })
    .where("coordinator", "=", coordinator)
    .execute();
}

export async function deleteTasksOf(db: Database, coordinator: string): Promise<void> {
  await db.deleteFrom(TASKS).where("coordinator", "=", coordinator).execute();
}

export async function deleteTasksOfRuns(tx: Transaction, runs: readonly number[]): Promise<void> {
  await tx.deleteFrom(TASKS).where("run_id", "in", runs).execute();
}

/** Once this commits, no worker that had such a task records another credential. */
export async function deleteTasksOfType(tx: Transaction, type: string): Promise<void> {
  await tx.deleteFrom(TASKS).where("type", "=", type).execute();
}

export async function deleteAbandonedTasks(db: Database): Promise<void> {
  if (isSqlite(db)) return;
  await db
    .deleteFrom(TASKS)
    .where("touched_at", "<", sql<number>`${DATABASE_NOW} - ${ABANDONED_SECONDS}`)
    .execute();
}

/** The schema of the store's job queue: one for each store, since a database may hold several. */
export async function queueSchema(db: Database): Promise<string> {
  const { rows } = await sql.raw<{ nspname: string }>(SCHEMA_WITH_STORE).execute(db);
  const name = rows[0]?.nspname ?? "public";
  return name === "public" ? "claimsmith_jobs" : `${name}_jobs`;
}

/** For each of these keys that has a job in the queue: the worker that has locked it, if any. */
export async function holdersOfJobs(
  db: Database,
  schema: string,
  keys: readonly string[],
): Promise<Map<string, string | null>> {
  const query = sql<{ key: string; locked_by: string | null }>`
    select key, locked_by from ${sql.table(`${schema}.jobs`)} where key = any(${keys})`;
  return new Map((await query.execute(db)).rows.map((row) => [row.key, row.locked_by]));
}
