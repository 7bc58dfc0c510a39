import type { Identity } from "../identity.ts";
import type { Ledger } from "../ledger/ledger.ts";
import { compileSigning } from "../sign.ts";
import { type BatchListener, forEachBatch, type Job, type RowCounts } from "./drafts.ts";

export interface Issued {
  readonly key?: string;
  readonly row: number;
  readonly credential: string;
}

/** Resolves once the credentials are written out. */
export type Deliver = (issued: readonly Issued[]) => Promise<void>;

export interface Signing {
  readonly identity: Identity;
  readonly ledger?: Ledger;
  readonly deliver: Deliver;
}

/** Issues a credential for each good row, in row order. */
export async function issueRegistry(
  job: Job,
  { identity, ledger, deliver }: Signing,
  listener: BatchListener,
): Promise<RowCounts> {
  const sign = compileSigning(job.plan, identity, job.time);
  if (ledger === undefined) {
    return forEachBatch(job, listener, async ({ drafts }) => {
      const issued: Issued[] = [];
      for (const draft of drafts)
        issued.push({ key: draft.key, row: draft.row, credential: await sign(draft) });
      await deliver(issued);
    });
  }
  const { Run } = await import("./run.ts");
  const run = await Run.start(ledger, job);
  const counts = await forEachBatch(job, listener, async ({ drafts }) => {
    const signed = await run.sign(drafts, sign);
    await ledger.store.write((db) => run.record(db, signed));
    await deliver(signed);
    run.delivered(signed);
  });
  await run.finish();
  return counts;
}
