/** The second pass of a sync: it signs and revokes what the survey found. */

import { groupBy } from "../../group-by.ts";
import { changeByIds } from "../../store/credentials.ts";
import { replaceSignedClaims } from "../../store/signed-claims.ts";
import type { Database } from "../../store/tables.ts";
import { signInSlices } from "../bulk/batch-signer.ts";
import { draftBatch, type Job, type RowDraft } from "../bulk/drafts.ts";
import { inOrder } from "../bulk/in-order.ts";
import { type Issued, pairUp, type Signing } from "../bulk/issue-registry.ts";
import type { Run } from "../bulk/run.ts";
import { pathDigest } from "../ledger/claim-names.ts";
import { fingerprintOf, type NewCredential } from "../ledger/ledger.ts";
import { type Decision, decide } from "./decide.ts";
import { historiesOf, type SyncPlan } from "./survey.ts";

/** Each batch waits for the disk several times. */
const BATCH_ROWS = 1000;
const REVOCATIONS_PER_WRITE = 10_000;

export interface SyncResult {
  issued: number;
  reissued: number;
  /** Credentials revoked because their record is gone. */
  withdrawn: number;
}

/** By source row. */
type Decisions = ReadonlyMap<number | null, Decision>;

const needsCredential = (decision?: Decision): boolean =>
  decision?.action === "issue" || decision?.action === "reissue";

export class SyncApplier {
  readonly #job: Job;
  readonly #plan: SyncPlan;
  readonly #signing: Signing;
  readonly #run: Run;
  readonly #result: SyncResult = { issued: 0, reissued: 0, withdrawn: 0 };

  constructor(job: Job, plan: SyncPlan, signing: Signing, run: Run) {
    this.#job = job;
    this.#plan = plan;
    this.#signing = signing;
    this.#run = run;
  }

  async apply(): Promise<SyncResult> {
    const { pendingRows, gone, policy, claims, rows } = this.#plan;
    const { store, secret } = this.#run.ledger;
    if (pendingRows.size > 0) await this.#replaceCredentials();
    const change = { status: "revoked", cause: "gone", time: policy.now } as const;
    for (const ids of gone.chunks(REVOCATIONS_PER_WRITE)) {
      this.#result.withdrawn += await store.write((db) => changeByIds(db, ids, change));
    }
    const digests = claims.map((path) => pathDigest(secret, path));
    // What the source has lost is now accepted, unless it was refused as a whole.
    if (rows.good > 0) await store.write((db) => replaceSignedClaims(db, this.#job.plan.type.id, digests));
    return this.#result;
  }

  #replaceCredentials(): Promise<void> {
    const { signer } = this.#signing;
    // At least two, so that one is signed while the other is recorded.
    const depth = Math.max(2, (signer.depth * signer.batchRows) / BATCH_ROWS);
    return inOrder(depth, async (add) => {
      for await (const rows of this.#job.registry.rows(BATCH_ROWS)) {
        const { drafts } = draftBatch(
          this.#job,
          rows.filter((row) => this.#plan.pendingRows.has(row.source.number)),
        );
        if (drafts.length === 0) continue;
        const expected = await this.#run.ledger.store.read((db) => this.#decide(db, drafts));
        const needed = drafts.filter(({ row }) => needsCredential(expected.get(row)));
        const reserved = await this.#run.reserve(needed);
        const signing = signInSlices(signer, { drafts: needed, statuses: reserved.statuses });
        await add(signing, (credentials) =>
          this.#finishBatch(drafts, pairUp(needed, credentials), reserved.rows),
        );
      }
    });
  }

  async #decide(db: Database, drafts: readonly RowDraft[]): Promise<Decisions> {
    const type = this.#job.plan.type.id;
    const histories = await historiesOf(db, drafts, type);
    return new Map(
      drafts.map((draft) => {
        const fingerprint = fingerprintOf(this.#run.ledger.secret, type, draft);
        return [draft.row, decide(histories.get(draft.key) ?? [], fingerprint, this.#plan.policy)];
      }),
    );
  }

  async #finishBatch(
    drafts: readonly RowDraft[],
    signed: readonly Issued[],
    rows: readonly NewCredential[],
  ): Promise<void> {
    const { store } = this.#run.ledger;
    const decisions = await store.write((db) => this.#record(db, drafts, rows));
    const issued = signed.filter(({ row }) => needsCredential(decisions.get(row)));
    await this.#signing.deliver(issued);
    this.#run.delivered(issued);
    // Only now, so that a crash never leaves a person with no valid credential.
    await store.write((db) => this.#revokeStale(db, decisions, new Set(issued.map(({ row }) => row))));
    for (const { row } of issued)
      this.#result[decisions.get(row)?.action === "issue" ? "issued" : "reissued"] += 1;
  }

  /** Decides again under the lock, since someone may have revoked or suspended a record meanwhile. */
  async #record(
    db: Database,
    drafts: readonly RowDraft[],
    rows: readonly NewCredential[],
  ): Promise<Decisions> {
    const decisions = await this.#decide(db, drafts);
    const kept = rows.filter((row) => needsCredential(decisions.get(row.source_row)));
    await this.#run.record(db, kept);
    const suspended = kept.filter((row) => decisions.get(row.source_row)?.suspended).map(({ id }) => id);
    await changeByIds(db, suspended, {
      status: "suspended",
      cause: "carried_over",
      time: this.#plan.policy.now,
    });
    return decisions;
  }

  async #revokeStale(db: Database, decisions: Decisions, served: ReadonlySet<number | null>): Promise<void> {
    await this.#run.saveProgress(db);
    const stale = [...decisions].flatMap(([row, decision]) =>
      served.has(row) || !needsCredential(decision) ? decision.stale : [],
    );
    for (const [cause, group] of groupBy(stale, (credential) => credential.cause)) {
      await changeByIds(
        db,
        group.map(({ id }) => id),
        { status: "revoked", cause, time: this.#plan.policy.now },
      );
    }
  }
}
