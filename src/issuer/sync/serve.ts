/** Signs, offers and revokes what each row needs. */

import { groupBy } from "../../group-by.ts";
import type { RegistryRow } from "../../registry/types.ts";
import { changeByIds } from "../../store/credentials.ts";
import { deleteOffer } from "../../store/offers.ts";
import { hasAnyRecord, scopesOf, updateRecords } from "../../store/records.ts";
import type { Transaction } from "../../store/tables.ts";
import { type DraftBatch, draftBatch, type RowDraft } from "../bulk/drafts.ts";
import { type AddWork, inOrder } from "../bulk/in-order.ts";
import type { Pass } from "../bulk/job.ts";
import type { Outlet } from "../bulk/outlet.ts";
import type { Unrecorded } from "../issuance.ts";
import type { Verdict } from "../ledger/ledger.ts";
import { Offering, type RowOffer } from "../offers.ts";
import type { Assessment } from "./assess.ts";
import { type Decision, needsCredential } from "./decide.ts";
import type { Differ, Syncing } from "./diff.ts";
import { NOTHING, type SyncResult } from "./report.ts";
import type { Tally } from "./tally.ts";

/** Each batch waits for the disk several times. */
export const BATCH_ROWS = 1000;

function verdictOf(decision?: Decision): Verdict {
  if (!needsCredential(decision)) return "dropped";
  return decision?.suspended ? "suspended" : "valid";
}

/** Whether a row's record may have to move to another scope, though nothing else is to be done for it. */
export async function hasScopes({ ledger, assessor }: Syncing): Promise<boolean> {
  return assessor.terms.scope !== undefined || ledger.store.read((db) => hasAnyRecord(db, "scope"));
}

export class RowServer {
  readonly result: SyncResult = { ...NOTHING };
  readonly #syncing: Syncing;
  readonly #outlet: Outlet;
  readonly #offering: Offering | undefined;

  constructor(syncing: Syncing, outlet: Outlet) {
    const { job, ledger, assessor } = syncing;
    const { toWallets, offers } = assessor.terms;
    this.#syncing = syncing;
    this.#outlet = outlet;
    this.#offering = toWallets ? new Offering(ledger, job, { ...offers, run: outlet.run?.id }) : undefined;
  }

  /** A second pass, for the rows that the first found in need. */
  async servePending({
    pendingRows,
    rowsToSign,
  }: Pick<Tally, "pendingRows" | "rowsToSign">): Promise<SyncResult> {
    const { job } = this.#syncing;
    const isScoped = await hasScopes(this.#syncing);
    if (pendingRows.size === 0 && !isScoped) return this.result;
    await this.#inOrder(async (add) => {
      for await (const rows of job.registry.rows(BATCH_ROWS)) {
        if (isScoped) await this.#moveIntoScope(rows);
        const batch = draftBatch(
          job,
          rows.filter((row) => pendingRows.has(row.source.number)),
        );
        const needed = batch.drafts.filter(({ row }) => rowsToSign.has(row));
        if (batch.drafts.length > 0) await this.#serve(add, batch, needed);
      }
    });
    return this.result;
  }

  /** Compares and serves in one pass. It signs for every good row, and gives out only what is needed. */
  async serveAll<T>(pass: Pass<T>, differ: Differ): Promise<T> {
    const isScoped = await hasScopes(this.#syncing);
    return this.#inOrder((add) =>
      pass(async (batch) => {
        if (isScoped) await this.#moveIntoScope(batch.rows);
        await this.#serve(add, batch, this.#offering ? [] : batch.drafts, differ);
      }, BATCH_ROWS),
    );
  }

  #inOrder<T>(produce: (add: AddWork) => Promise<T>): Promise<T> {
    const { depth, batchRows } = this.#outlet;
    // At least two, so that one is signed while the other is recorded.
    return inOrder(Math.max(2, (depth * batchRows) / BATCH_ROWS), produce);
  }

  async #serve(add: AddWork, batch: DraftBatch, needed: readonly RowDraft[], differ?: Differ): Promise<void> {
    await add(this.#outlet.issuance.sign(needed), async (signed) => {
      const assessments = await this.#finishBatch(batch, signed);
      await differ?.add(batch, assessments);
    });
  }

  /** A record belongs to the scope whose source had it last. */
  async #moveIntoScope(rows: readonly RegistryRow[]): Promise<void> {
    const { ledger, assessor } = this.#syncing;
    const { scope = null } = assessor.terms;
    const { type } = assessor.kind;
    const keys = rows.flatMap(({ kind, key }) => (kind === "skipped" ? [] : (key ?? [])));
    const scopes = await ledger.store.read((db) => scopesOf(db, keys, type));
    const moved = keys.filter((key) => (scopes.get(key) ?? null) !== scope);
    if (moved.length > 0) await ledger.store.write((tx) => updateRecords(tx, moved, type, { scope }));
  }

  async #finishBatch(batch: DraftBatch, signed: readonly Unrecorded[]): Promise<Assessment[]> {
    const { ledger, assessor } = this.#syncing;
    const [outlet, offering] = [this.#outlet, this.#offering];
    let assessments: Assessment[] = [];
    let offers: RowOffer[] = [];
    // Assessed under the lock, since someone may have revoked or suspended a record meanwhile.
    const issued = await outlet.issuance.record(signed, async (tx, rows) => {
      assessments = await assessor.assess(tx, batch);
      for (const { staleOffers } of assessments)
        for (const digest of staleOffers) await deleteOffer(tx, digest);
      offers =
        (await offering?.offerRows(
          tx,
          assessments.filter(({ needsOffer }) => needsOffer).map(({ row }) => row),
        )) ?? [];
      const byRow = new Map<number | null, Assessment>(
        assessments.map((assessment) => [assessment.draft.row, assessment]),
      );
      return rows.map((row) => verdictOf(byRow.get(row.source_row)));
    });
    await outlet.deliver(issued);
    await outlet.deliverOffers(offers);

    // Only now, so that a crash never leaves a person with no valid credential.
    const served = new Set(issued.map(({ row }) => row));
    const settled = assessments.filter(
      (assessment) => served.has(assessment.draft.row) || !needsCredential(assessment),
    );
    if (settled.some(({ stale }) => stale.length > 0))
      await ledger.store.write(async (tx) => {
        await outlet.run?.checkNotTakenOver(tx);
        await outlet.run?.saveProgress(tx);
        await this.#revokeStale(tx, settled);
      });
    this.result.offered += offers.length;
    for (const { action, staleOffers } of settled) {
      this.result.offersWithdrawn += staleOffers.length;
      if (action === "issue") this.result.issued += 1;
      if (action === "reissue") this.result.reissued += 1;
    }
    return assessments;
  }

  async #revokeStale(tx: Transaction, decisions: readonly Decision[]): Promise<void> {
    const time = this.#syncing.job.time.issuedAt;
    for (const [cause, group] of groupBy(
      decisions.flatMap(({ stale }) => stale),
      (credential) => credential.cause,
    ))
      this.result.revoked += await changeByIds(
        tx,
        group.map(({ id }) => id),
        { status: "revoked", cause, time, run: this.#outlet.run?.id },
      );
  }
}
