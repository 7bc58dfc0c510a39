import type { BatchSigner } from "./batch-signer.ts";
import { type BatchListener, forEachBatch, type Job, type RowCounts, type RowDraft } from "./drafts.ts";
import { inOrder } from "./in-order.ts";
import type { Run } from "./run.ts";

export interface Issued {
  readonly key?: string;
  readonly row: number;
  readonly credential: string;
}

/** Resolves once the credentials are written out. */
export type Deliver = (issued: readonly Issued[]) => Promise<void>;

export interface Signing {
  readonly signer: BatchSigner;
  readonly deliver: Deliver;
  /** With a store. */
  readonly run?: Run;
}

export function pairUp(drafts: readonly RowDraft[], credentials: readonly string[]): Issued[] {
  return drafts.map(({ key, row }, index) => {
    const credential = credentials[index];
    if (credential === undefined) throw new RangeError("The signer gave too few credentials.");
    return { key, row, credential };
  });
}

/** Issues a credential for each good row that the run has not delivered yet, in row order. */
export function issueRegistry(
  job: Job,
  { signer, deliver, run }: Signing,
  listener: BatchListener,
): Promise<RowCounts> {
  const resumeAfter = run?.deliveredRow ?? 0;
  return inOrder(signer.depth, (add) =>
    forEachBatch(job, listener, async (batch) => {
      const drafts = batch.drafts.filter(({ row }) => row > resumeAfter);
      if (drafts.length === 0) return;
      const { statuses, rows } = (await run?.reserve(drafts)) ?? { statuses: [], rows: [] };
      await add(signer.sign({ drafts, statuses }), async (credentials) => {
        const issued = pairUp(drafts, credentials);
        await run?.recordIssued(rows);
        await deliver(issued);
        run?.delivered(issued);
      });
    }),
  );
}
