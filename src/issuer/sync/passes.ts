import type { OpenJob } from "../bulk/job.ts";
import type { Run } from "../bulk/run.ts";
import type { BulkSession } from "../bulk/session.ts";
import { type Census, type CensusQuery, takeCensus } from "./census.ts";
import { Differ, type DiffListener, type RowsDiff, type Syncing, type SyncPlan } from "./diff.ts";
import type { IdSet } from "./id-set.ts";
import type { SyncResult } from "./report.ts";
import { RowServer } from "./serve.ts";
import type { Tally } from "./tally.ts";

/** The steps of a sync that take time for each record, done in this process or by workers. */
export interface SyncPasses {
  census(query: CensusQuery): Promise<Census<IdSet>>;
  diff(listener: DiffListener): Promise<RowsDiff & Pick<SyncPlan, "rows">>;
  serve(tally: Tally, run: Run): Promise<SyncResult>;
}

export async function openRowServer(
  session: BulkSession,
  syncing: Syncing,
  rowsToSign: number,
  run: Run,
): Promise<RowServer> {
  const outlet = await session.openOutlet(syncing.assessor.terms.toWallets ? 0 : rowsToSign, run);
  return new RowServer(syncing, outlet);
}

export function localPasses(session: BulkSession, syncing: Syncing<OpenJob>): SyncPasses {
  return {
    census: (query) => takeCensus(syncing.ledger.store, query),
    async diff(listener) {
      const differ = new Differ(syncing, listener);
      const rows = await syncing.job.pass(differ.add);
      return { ...differ.result(), rows };
    },
    serve: async (tally, run) =>
      (await openRowServer(session, syncing, tally.rowsToSign.size, run)).servePending(tally),
  };
}
