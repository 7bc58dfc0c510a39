import { ClaimsmithError } from "../../errors.ts";
import { insertRun, isFinished, runsWithInputs, updateRun } from "../../store/runs.ts";
import type { Database } from "../../store/tables.ts";
import type { StatusEntry } from "../ledger/entries.ts";
import type { Ledger, NewCredential } from "../ledger/ledger.ts";
import type { StatusReference } from "../sign.ts";
import { zip } from "../zip.ts";
import type { Job, RowDraft } from "./drafts.ts";
import type { Issued } from "./issue-registry.ts";
import { carryOverChanges } from "./resume.ts";

const MOST_SPARE_ENTRIES = 1000;

export interface RunStart {
  /** The output file's full path. */
  readonly output: string | null;
  /** Shared by a run and all its resumptions. */
  readonly inputs: string;
  readonly deliveredRow: number;
  /** From the start of a sync on, no earlier run of its type can be resumed. */
  readonly isSync: boolean;
}

/**
 * A bulk run in the ledger. A credential is recorded before it is written out, so a crash can leave some that
 * nobody received. The run notes how far delivery got, and `--resume` or `sync` replaces what lies beyond.
 */
export class Run {
  readonly ledger: Ledger;
  readonly #job: Job;
  readonly id: number;
  readonly #earlierAttempts: readonly number[];
  #deliveredRow: number;
  readonly #spareEntries: StatusEntry[] = [];
  #entriesTaken = 0;

  /** Call it inside a write. */
  static async start(
    db: Database,
    ledger: Ledger,
    job: Job,
    { output, inputs, deliveredRow, isSync }: RunStart,
  ): Promise<Run> {
    const earlierAttempts = (await runsWithInputs(db, inputs)).map((run) => run.id);
    const { id } = await insertRun(db, {
      type: job.plan.type.id,
      started_at: job.time.issuedAt,
      output,
      inputs,
      delivered_row: deliveredRow,
      finished_at: null,
      is_sync: Number(isSync),
    });
    return new Run(ledger, job, id, earlierAttempts, deliveredRow);
  }

  private constructor(
    ledger: Ledger,
    job: Job,
    id: number,
    earlierAttempts: readonly number[],
    deliveredRow: number,
  ) {
    this.ledger = ledger;
    this.#job = job;
    this.id = id;
    this.#earlierAttempts = earlierAttempts;
    this.#deliveredRow = deliveredRow;
  }

  get deliveredRow(): number {
    return this.#deliveredRow;
  }

  /** Reserving waits for the disk, so it is done ahead, by no more than has been used. Spare entries stay unused. */
  async #takeEntries(count: number): Promise<StatusEntry[]> {
    const spare = this.#spareEntries;
    if (spare.length < count) {
      const wanted = Math.max(count - spare.length, Math.min(this.#entriesTaken, MOST_SPARE_ENTRIES));
      for (const entry of await this.ledger.entries.reserve(wanted)) spare.push(entry);
    }
    this.#entriesTaken += count;
    return spare.splice(0, count);
  }

  /** Gives each draft a status entry, and makes its ledger row. Nothing is recorded yet. */
  async reserve(
    drafts: readonly RowDraft[],
  ): Promise<{ statuses: StatusReference[]; rows: NewCredential[] }> {
    const { ledger } = this;
    const { plan, time } = this.#job;
    const entries = await this.#takeEntries(drafts.length);
    const rows = zip(drafts, entries).map(([draft, entry]) => {
      const row = ledger.rowFor(draft, entry, plan.type.id, time);
      row.run_id = this.id;
      row.source_row = draft.row;
      return row;
    });
    return { statuses: entries.map(({ uri, index }) => ({ uri, index })), rows };
  }

  async checkNotTakenOver(db: Database): Promise<void> {
    if (await isFinished(db, this.id)) {
      throw new ClaimsmithError("run_taken_over", "Another process has resumed this run, so this one stops.");
    }
  }

  /** Runs `work` under the store's write lock, so that no other process can resume the run meanwhile. */
  whileOurs<T>(work: (db: Database) => Promise<T>): Promise<T> {
    return this.ledger.store.write(async (db) => {
      await this.checkNotTakenOver(db);
      return work(db);
    });
  }

  /** Call it inside a write. */
  async record(db: Database, rows: readonly NewCredential[]): Promise<void> {
    await this.checkNotTakenOver(db);
    await this.ledger.record(db, rows);
    await this.saveProgress(db);
  }

  /** For `issue`, which does not look at a record's history as `sync` does. */
  recordIssued(rows: readonly NewCredential[]): Promise<void> {
    return this.ledger.store.write(async (db) => {
      await this.record(db, rows);
      if (this.#earlierAttempts.length > 0) await carryOverChanges(db, this.#earlierAttempts, rows);
    });
  }

  delivered(issued: readonly Issued[]): void {
    this.#deliveredRow = issued.at(-1)?.row ?? this.#deliveredRow;
  }

  saveProgress(db: Database): Promise<void> {
    return updateRun(db, this.id, { delivered_row: this.#deliveredRow });
  }

  /** Runs `work`, and notes in the ledger how far it got. */
  async complete<T>(work: () => Promise<T>): Promise<T> {
    const { store } = this.ledger;
    try {
      const result = await work();
      const done = { delivered_row: this.#deliveredRow, finished_at: this.#job.time.issuedAt };
      await this.whileOurs((db) => updateRun(db, this.id, done));
      return result;
    } catch (error) {
      // If the store is what failed, the progress saved last will do.
      await store.write((db) => this.saveProgress(db)).catch(() => {});
      throw error;
    }
  }
}
