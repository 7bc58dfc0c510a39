import { setImmediate } from "node:timers/promises";
import type { NewCredential } from "../ledger/ledger.ts";
import { zip } from "../zip.ts";
import type { BatchSigner } from "./batch-signer.ts";
import {
  type BatchListener,
  type DraftBatch,
  forEachBatch,
  type Job,
  type RowCounts,
  type RowDraft,
} from "./drafts.ts";
import { inOrder } from "./in-order.ts";
import type { Run } from "./run.ts";

/** Recording and delivering wait for the disk, so with a store they are done for this many at once. */
const COMMIT_ROWS = 1000;
/** Fewer, where credentials are large. */
const COMMIT_CHARACTERS = 4_000_000;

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

export function pairUp(
  drafts: readonly Pick<RowDraft, "key" | "row">[],
  credentials: readonly string[],
): Issued[] {
  return zip(drafts, credentials).map(([{ key, row }, credential]) => ({ key, row, credential }));
}

/** Issues a credential for each good row that the run has not delivered yet, in row order. */
export async function issueRegistry(
  job: Job,
  { signer, deliver, run }: Signing,
  listener: BatchListener,
): Promise<RowCounts> {
  const resumeAfter = run?.deliveredRow ?? 0;
  const signed: Issued[] = [];
  const unrecorded: NewCredential[] = [];
  let characters = 0;

  async function commit(): Promise<void> {
    const issued = signed.splice(0);
    characters = 0;
    if (issued.length === 0) return;
    await run?.recordIssued(unrecorded.splice(0));
    await deliver(issued);
    run?.delivered(issued);
  }

  const counts = await inOrder(signer.depth, (add) => {
    async function sign(batch: DraftBatch): Promise<void> {
      const drafts = batch.drafts.filter(({ row }) => row > resumeAfter);
      if (drafts.length === 0) return;
      const { statuses, rows } = (await run?.reserve(drafts)) ?? { statuses: [], rows: [] };
      // Keeping the drafts until they are signed would have the garbage collector copy their claims.
      const owners = drafts.map(({ key, row }) => ({ key, row }));
      await add(signer.sign({ drafts, statuses }), async (credentials) => {
        signed.push(...pairUp(owners, credentials));
        unrecorded.push(...rows);
        for (const { length } of credentials) characters += length;
        if (run === undefined || signed.length >= COMMIT_ROWS || characters >= COMMIT_CHARACTERS)
          await commit();
      });
      // Lets in what other threads have finished, so that they are given more.
      await setImmediate();
    }
    return forEachBatch(job, listener, sign, signer.batchRows);
  });
  await commit();
  return counts;
}
