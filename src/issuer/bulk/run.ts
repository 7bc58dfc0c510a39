import { ClaimsmithError } from "../../errors.ts";
import { credentialsOf, lastCredentialId } from "../../store/credentials.ts";
import { isFinished, updateRun } from "../../store/runs.ts";
import type { Store } from "../../store/store.ts";
import { type Database, type RunRow, STATUS, type Transaction } from "../../store/tables.ts";
import { type Hold, isHeld } from "../../store/tasks.ts";
import type { Admission } from "../ledger/ledger.ts";

/** Well under the time after which PostgreSQL takes the write lock from a silent process. */
const STALE_ANSWER_MILLISECONDS = 10_000;

export const takenOver = (): ClaimsmithError =>
  new ClaimsmithError("run_taken_over", "Another process has resumed this run, so this one stops.");

/**
 * A bulk run in the store. A credential is recorded before it is written out, so a crash can leave some that
 * nobody received. The run notes how far delivery got, and `--resume` or `sync` replaces what lies beyond.
 */
export class Run {
  readonly store: Store;
  readonly id: number;
  deliveredRow: number;
  /** As it was when it started. */
  readonly row: RunRow;
  readonly earlierAttempts: readonly number[];
  readonly #hold: Hold | undefined;

  /** A part of a distributed run goes on only while its worker has the task. */
  constructor(store: Store, row: RunRow, earlierAttempts: readonly number[], hold?: Hold) {
    this.#hold = hold;
    this.row = row;
    this.store = store;
    this.id = row.id;
    this.deliveredRow = row.delivered_row;
    this.earlierAttempts = earlierAttempts;
  }

  async checkNotTakenOver(db: Database): Promise<void> {
    if (await isFinished(db, this.id)) throw takenOver();
    if (this.#hold !== undefined && !(await isHeld(db, this.#hold))) throw takenOver();
  }

  /** Runs `work` under the store's write lock, so that no other process can resume the run meanwhile. */
  whileOurs<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
    return this.store.write(async (tx) => {
      const askedAt = Date.now();
      await this.checkNotTakenOver(tx);
      // A process that was stopped here may have lost the lock. Asking again then fails, before a file is touched.
      if (Date.now() - askedAt > STALE_ANSWER_MILLISECONDS) await this.checkNotTakenOver(tx);
      return work(tx);
    });
  }

  /** A revocation or suspension of a credential that was not delivered passes to the one that replaces it. */
  readonly carryOver: Admission = async (tx, rows) => {
    if (this.earlierAttempts.length === 0) return [];
    const history = await credentialsOf(
      tx,
      rows.flatMap((row) => row.record_key ?? []),
    );
    const earlier = history.filter(({ run_id: run }) => run !== null && this.earlierAttempts.includes(run));
    const replaced = new Map(earlier.map((row) => [row.source_row, row]));
    return rows.map(({ source_row: row }) => {
      const { status, cause, suspended } = replaced.get(row) ?? {};
      if (status === STATUS.revoked && cause === "manual") return "revoked";
      return suspended === 1 ? "suspended" : "valid";
    });
  };

  /** Whether the store has any credential at all. If not, no row needs to be looked up. */
  async hasHistory(): Promise<boolean> {
    return (await this.store.read(lastCredentialId)) > 0;
  }

  delivered(lines: readonly { readonly row?: number }[]): void {
    this.deliveredRow = lines.at(-1)?.row ?? this.deliveredRow;
  }

  saveProgress(tx: Transaction): Promise<void> {
    return updateRun(tx, this.id, { delivered_row: this.deliveredRow });
  }

  finish(): Promise<void> {
    return this.whileOurs((tx) =>
      updateRun(tx, this.id, { delivered_row: this.deliveredRow, finished_at: this.row.started_at }),
    );
  }

  /** If the store is what failed, the progress saved last will do. */
  noteFailure(): Promise<void> {
    return this.store.write((tx) => this.saveProgress(tx)).catch(() => {});
  }
}
