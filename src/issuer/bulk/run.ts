import { insertRun, updateRun } from "../../store/runs.ts";
import type { CredentialRow, Database } from "../../store/tables.ts";
import { fingerprintOf, type Ledger, zip } from "../ledger/ledger.ts";
import type { SignCredential } from "../sign.ts";
import type { Job, RowDraft } from "./drafts.ts";
import type { Issued } from "./issue-registry.ts";

export interface Signed extends Issued {
  readonly ledgerRow: CredentialRow;
}

/**
 * A bulk run in the ledger. A credential is recorded before it is written out, so a crash can leave some that
 * nobody received. The run notes how far delivery got, and `sync` replaces what lies beyond.
 */
export class Run {
  readonly #ledger: Ledger;
  readonly #job: Job;
  readonly #id: number;
  #deliveredRow = 0;

  static async start(ledger: Ledger, job: Job): Promise<Run> {
    const run = {
      type: job.plan.type.id,
      started_at: job.time.issuedAt,
      output: null,
      inputs: "",
      delivered_row: 0,
      finished_at: null,
    };
    const { id } = await ledger.store.write((db) => insertRun(db, run));
    return new Run(ledger, job, id);
  }

  private constructor(ledger: Ledger, job: Job, id: number) {
    this.#ledger = ledger;
    this.#job = job;
    this.#id = id;
  }

  /** Gives each draft a status entry and signs it. Nothing is recorded yet. */
  async sign(drafts: readonly RowDraft[], sign: SignCredential): Promise<Signed[]> {
    const ledger = this.#ledger;
    const { plan, time } = this.#job;
    const signed: Signed[] = [];
    for (const [draft, entry] of zip(drafts, await ledger.entries.reserve(drafts.length))) {
      const { key, row } = draft;
      const ledgerRow = ledger.rowFor(
        { key, fingerprint: fingerprintOf(ledger.secret, plan.type.id, draft) },
        entry,
        plan.type.id,
        time,
      );
      ledgerRow.run_id = this.#id;
      ledgerRow.source_row = row;
      signed.push({ key, row, ledgerRow, credential: await sign(draft, entry) });
    }
    return signed;
  }

  /** Call it inside a write. */
  async record(db: Database, signed: readonly Signed[]): Promise<void> {
    await this.#ledger.record(
      db,
      signed.map(({ ledgerRow }) => ledgerRow),
    );
    await this.saveProgress(db);
  }

  delivered(issued: readonly Issued[]): void {
    this.#deliveredRow = issued.at(-1)?.row ?? this.#deliveredRow;
  }

  saveProgress(db: Database): Promise<void> {
    return updateRun(db, this.#id, { delivered_row: this.#deliveredRow });
  }

  finish(): Promise<void> {
    const done = { delivered_row: this.#deliveredRow, finished_at: this.#job.time.issuedAt };
    return this.#ledger.store.write((db) => updateRun(db, this.#id, done));
  }
}
