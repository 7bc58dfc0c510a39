/** Starts an attempt at a run. What the output holds of earlier ones was delivered, and the rest is revoked. */

import { readToken } from "../../formats/read-token.ts";
import { isJsonObject } from "../../json.ts";
import { changeWhere } from "../../store/credentials.ts";
import {
  deliveredCount,
  insertRun,
  isSyncedSince,
  runsWithInputs,
  sourceRowAt,
  updateRun,
} from "../../store/runs.ts";
import type { Database, RunRow, Transaction } from "../../store/tables.ts";
import { deleteTasksOfRuns } from "../../store/tasks.ts";
import { cannotResume, type Written } from "./run-output.ts";

/** Oldest first. */
export async function attemptsAt(db: Database, { inputs }: Pick<RunRow, "inputs">): Promise<number[]> {
  return (await runsWithInputs(db, inputs)).map(({ id }) => id);
}

function statusOf(credential: string): { uri: string; index: number } {
  const { status } = readToken(credential).signed.payload;
  const { uri, idx } =
    isJsonObject(status) && isJsonObject(status.status_list) ? status.status_list : { uri: "", idx: -1 };
  return { uri: String(uri), index: Number(idx) };
}

async function lastRowIn(
  db: Database,
  attempts: readonly number[],
  { count, lastCredential }: Written,
): Promise<number> {
  if (lastCredential === undefined) return 0;
  const row = await sourceRowAt(db, attempts, statusOf(lastCredential));
  if (row !== undefined && (await deliveredCount(db, attempts, row)) === count) return row;
  throw cannotResume(
    "the output's lines are not those that the store recorded, or a sync has since replaced them",
  );
}

export interface Earlier {
  readonly run: RunRow;
  /** Without it, the ledger's own note of the last row delivered is believed. */
  readonly written: Written | undefined;
  /** For a part: the attempts at the run that it belongs to. */
  readonly parents?: readonly number[];
}

async function lastDeliveredRow(
  tx: Transaction,
  { run, written, parents = [] }: Earlier,
  attempts: readonly number[],
): Promise<number> {
  // A crash can't lose lines that were noted as delivered, so someone has cleared the file since.
  if (written?.count === 0 && run.delivered_row > 0)
    throw cannotResume("its output no longer holds the credentials that were written to it");
  const deliveredRow = written === undefined ? run.delivered_row : await lastRowIn(tx, attempts, written);
  const hasNothingLeft = run.is_sync === 0 && run.finished_at !== null && deliveredRow === run.delivered_row;
  // That sync has served the rows that this run missed, and from a source that may be newer.
  if (!hasNothingLeft && (await isSyncedSince(tx, run, [...parents, ...attempts])))
    throw cannotResume('a sync has taken its place; run "sync" without --resume for whatever is left');
  return deliveredRow;
}

export async function startAttempt(
  tx: Transaction,
  run: Omit<RunRow, "id" | "delivered_row" | "finished_at">,
  earlier: Earlier | undefined,
  time: number,
): Promise<{ row: RunRow; earlierAttempts: number[] }> {
  const attempts = await attemptsAt(tx, run);
  const deliveredRow = earlier === undefined ? 0 : await lastDeliveredRow(tx, earlier, attempts);
  const row = await insertRun(tx, { ...run, delivered_row: deliveredRow, finished_at: null });
  if (attempts.length > 0) {
    await changeWhere(
      tx,
      (where) => where.and([where("run_id", "in", attempts), where("source_row", ">", deliveredRow)]),
      { status: "revoked", cause: "undelivered", time, run: row.id },
    );
    await deleteTasksOfRuns(tx, attempts);
    for (const id of attempts) await updateRun(tx, id, { finished_at: time });
  }
  return { row, earlierAttempts: attempts };
}
