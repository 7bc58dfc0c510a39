/** The second pass of a sync: it signs and revokes what the survey found. */
import { changeByIds } from "../../store/credentials.ts";
import type { Database } from "../../store/tables.ts";
import { draftBatch, type Job, type RowDraft } from "../bulk/drafts.ts";
import type { Signing } from "../bulk/issue-registry.ts";
import { Run, type Signed } from "../bulk/run.ts";
import { fingerprintOf, type Ledger } from "../ledger/ledger.ts";
import { groupBy } from "../ledger/record-status.ts";
import { compileSigning } from "../sign.ts";
import { type Decision, decide } from "./decide.ts";
import { historiesOf, type SyncPlan } from "./survey.ts";

const REVOCATIONS_PER_WRITE = 10_000;

export interface SyncResult {
  issued: number;
  reissued: number;
  /** Credentials revoked because their record is gone. */
  withdrawn: number;
}

export async function applySync(
  job: Job,
  plan: SyncPlan,
  signing: Signing & { readonly ledger: Ledger },
): Promise<SyncResult> {
  const result: SyncResult = { issued: 0, reissued: 0, withdrawn: 0 };
  if (plan.pendingRows.size > 0) await replaceCredentials(job, plan, signing, result);
  const change = { status: "revoked", cause: "gone", time: plan.policy.now } as const;
  for (const ids of plan.gone.chunks(REVOCATIONS_PER_WRITE)) {
    result.withdrawn += await signing.ledger.store.write((db) => changeByIds(db, ids, change));
  }
  return result;
}

const needsCredential = (decision?: Decision): boolean =>
  decision?.action === "issue" || decision?.action === "reissue";

async function replaceCredentials(
  job: Job,
  { pendingRows, policy }: SyncPlan,
  { identity, ledger, deliver }: Signing & { readonly ledger: Ledger },
  result: SyncResult,
): Promise<void> {
  const { store, secret } = ledger;
  const type = job.plan.type.id;
  const time = policy.now;
  const sign = compileSigning(job.plan, identity, job.time);
  const run = await Run.start(ledger, job);

  async function decideAll(db: Database, drafts: readonly RowDraft[]): Promise<Map<number, Decision>> {
    const histories = await historiesOf(db, drafts, type);
    return new Map(
      drafts.map((draft) => [
        draft.row,
        decide(histories.get(draft.key) ?? [], fingerprintOf(secret, type, draft), policy),
      ]),
    );
  }

  /** Decides again under the lock, since someone may have revoked or suspended a record meanwhile. */
  async function record(
    db: Database,
    drafts: readonly RowDraft[],
    signed: readonly Signed[],
  ): Promise<[Signed[], Map<number, Decision>]> {
    const decisions = await decideAll(db, drafts);
    const kept = signed.filter(({ row }) => needsCredential(decisions.get(row)));
    await run.record(db, kept);
    const suspended = kept
      .filter(({ row }) => decisions.get(row)?.suspended)
      .map(({ ledgerRow }) => ledgerRow.id);
    await changeByIds(db, suspended, { status: "suspended", cause: "carried_over", time });
    return [kept, decisions];
  }

  for await (const rows of job.registry.rows()) {
    const { drafts } = draftBatch(
      job,
      rows.filter((row) => pendingRows.has(row.source.number)),
    );
    if (drafts.length === 0) continue;
    const expected = await store.read((db) => decideAll(db, drafts));
    const signed = await run.sign(
      drafts.filter(({ row }) => needsCredential(expected.get(row))),
      sign,
    );
    const [kept, decisions] = await store.write((db) => record(db, drafts, signed));
    await deliver(kept);
    run.delivered(kept);

    // Only now, so that a crash never leaves a person with no valid credential.
    const isServed = new Set(kept.map(({ row }) => row));
    const stale = [...decisions].flatMap(([row, decision]) =>
      isServed.has(row) || decision.action === "keep" ? decision.stale : [],
    );
    await store.write(async (db) => {
      await run.saveProgress(db);
      for (const [cause, group] of groupBy(stale, (credential) => credential.cause)) {
        await changeByIds(
          db,
          group.map(({ id }) => id),
          { status: "revoked", cause, time },
        );
      }
    });
    for (const { row } of kept) result[decisions.get(row)?.action === "issue" ? "issued" : "reissued"] += 1;
  }
  await run.finish();
}
