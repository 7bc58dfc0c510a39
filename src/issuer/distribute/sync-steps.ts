/** A worker's share of a sync. */

import type { IdRange } from "../../store/credentials.ts";
import { addCounts } from "../bulk/counts.ts";
import type { OpenJob, PassNote } from "../bulk/job.ts";
import type { Run } from "../bulk/run.ts";
import { Assessor, type SyncTerms } from "../sync/assess.ts";
import type { Attendance } from "../sync/attendance.ts";
import { type Census, type CensusQuery, takeCensus } from "../sync/census.ts";
import { Differ, type RowsDiff, type Syncing } from "../sync/diff.ts";
import type { SyncStep } from "../sync/options.ts";
import { plannedForRows, type SyncResult } from "../sync/report.ts";
import { BATCH_ROWS, RowServer } from "../sync/serve.ts";
import { type SentTally, Tally } from "../sync/tally.ts";
import type { JobOrder } from "./job-order.ts";
import type { PartEntry } from "./part-folder.ts";
import { lastAttemptAt, type PartOfRun } from "./part-run.ts";
import type { OnPart, StepContext } from "./steps.ts";
import type { Workshop } from "./workshop.ts";

export interface PartDiff extends Omit<RowsDiff, "tally"> {
  readonly tally: SentTally;
  readonly notes: readonly PassNote[];
  readonly attendance: readonly Attendance[];
  /** Where they were asked for. */
  readonly steps: readonly SyncStep[];
  /** An earlier attempt has left a file. */
  readonly isResumed: boolean;
}

interface DiffInput extends OnPart {
  readonly terms: SyncTerms;
  readonly needsKeys: boolean;
  readonly needsSteps: boolean;
  /** Under `--resume`. */
  readonly resumed: PartOfRun | undefined;
}

/** The coordinator's terms know nothing of how far the part's own attempts got, which starting `run` has settled. */
async function syncingOf(workshop: Workshop, job: OpenJob, terms: SyncTerms, run?: Run): Promise<Syncing> {
  const ownRuns = new Set<number | null | undefined>(run?.earlierAttempts);
  const deliveredRows = new Map([...terms.deliveredRows].filter(([id]) => !ownRuns.has(id)));
  const ledger = await workshop.ledger();
  return {
    job,
    ledger,
    assessor: new Assessor(job, ledger, { ...terms, ownRuns, deliveredRows }, workshop.now),
  };
}

export async function census(
  { job, query, range }: { readonly job: JobOrder; readonly query: CensusQuery; readonly range: IdRange },
  { workshopFor }: StepContext,
): Promise<Census> {
  return takeCensus((await (await workshopFor(job)).ledger()).store, query, range);
}

export async function diff(input: DiffInput, { workshopFor, hold }: StepContext): Promise<PartDiff> {
  const { job, part, terms, needsKeys, needsSteps, resumed } = input;
  const workshop = await workshopFor(job);
  const { store } = await workshop.ledger();
  const earlier = resumed && (await store.read((db) => lastAttemptAt(db, resumed)));
  // What an earlier attempt did not deliver must be revoked before the plan counts it.
  const run = resumed && earlier && (await workshop.startPart({ ...resumed, hold, holdsOffers: false }));
  const attendance: Attendance[] = [];
  const steps: SyncStep[] = [];
  return workshop.withRows(part, async (rows) => {
    const differ = new Differ(await syncingOf(workshop, rows, terms, run), {
      needsKeys,
      attend: (batch) => void attendance.push(batch),
      onPlan: needsSteps ? (batch) => void steps.push(...batch) : undefined,
    });
    const notes = await rows.passInSilence(differ.add, BATCH_ROWS);
    return { ...differ.result(), notes, attendance, steps, isResumed: run !== undefined };
  });
}

/** An earlier attempt may have done some of what was planned, so the part is compared anew, and that is counted too. */
async function serveTheRest(
  syncing: Syncing,
  rows: OpenJob,
  server: RowServer,
  planned: Tally,
): Promise<SyncResult> {
  const differ = new Differ(syncing, { needsKeys: false, attend() {} });
  await rows.passInSilence(differ.add, BATCH_ROWS);
  // The guards have seen the plan, so a row outside it waits for the next sync.
  const { tally } = differ.result();
  const left = {
    pendingRows: tally.pendingRows.intersection(planned.pendingRows),
    rowsToSign: tally.rowsToSign,
  };
  const result = await server.servePending(left);
  addCounts(result, plannedForRows(planned, syncing.assessor.terms));
  addCounts(result, plannedForRows(tally, syncing.assessor.terms), -1);
  return result;
}

export async function serve(
  {
    job,
    part,
    terms,
    tally,
    ...ofRun
  }: OnPart & PartOfRun & { readonly terms: SyncTerms; readonly tally: SentTally },
  { workshopFor, hold }: StepContext,
): Promise<{ done: SyncResult; entry: PartEntry }> {
  const workshop = await workshopFor(job);
  const planned = new Tally().merge(tally);
  const writing = { ...ofRun, hold, holdsOffers: terms.toWallets };
  return workshop.withRows(part, (rows) =>
    workshop.writePart(rows, writing, planned.rowsToSign.size, async (outlet, run) => {
      const syncing = await syncingOf(workshop, rows, terms, run);
      const server = new RowServer(syncing, outlet);
      return run.earlierAttempts.length === 0
        ? server.servePending(planned)
        : serveTheRest(syncing, rows, server, planned);
    }),
  );
}
