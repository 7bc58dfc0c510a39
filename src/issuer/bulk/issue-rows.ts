import { setImmediate } from "node:timers/promises";
import type { Unrecorded } from "../issuance.ts";
import type { StopGuard } from "../ledger/stops.ts";
import { inOrder } from "./in-order.ts";
import type { OpenJob, Pass } from "./job.ts";
import type { Outlet } from "./outlet.ts";

/** Recording and delivering wait for the disk, so with a store they are done for this many at once. */
const COMMIT_ROWS = 1000;
/** Fewer, where credentials are large. */
const COMMIT_CHARACTERS = 4_000_000;

/** What was met in the store: stopped records, and those that were `served` by a live credential already. */
export type Encounters = StopGuard["met"] & { served: number };

/** Issues to each good row, but for those that a resumed run has already delivered. */
export async function issueRows<T>(
  job: OpenJob,
  pass: Pass<T>,
  { issuance, run, deliver, batchRows, depth }: Outlet,
  { hasHistory }: { readonly hasHistory: boolean },
): Promise<{ passed: T; met: Encounters }> {
  const resumeAfter = run?.deliveredRow ?? 0;
  const signed: Unrecorded[] = [];
  let characters = 0;
  let served = 0;
  const noteServed = (count: number): void => {
    served += count;
  };
  const admit =
    run && (await import("./admission.ts")).issueAdmission(job, run, hasHistory ? noteServed : undefined);

  async function commit(): Promise<void> {
    characters = 0;
    if (signed.length > 0) await deliver(await issuance.record(signed.splice(0), admit));
  }
  async function collect(batch: readonly Unrecorded[]): Promise<void> {
    signed.push(...batch);
    for (const { issued } of batch) characters += issued.credential.length;
    if (run === undefined || signed.length >= COMMIT_ROWS || characters >= COMMIT_CHARACTERS) await commit();
  }

  const passed = await inOrder(depth, (add) =>
    pass(async (batch) => {
      await add(issuance.sign(batch.drafts.filter(({ row }) => row > resumeAfter)), collect);
      // Lets in what other threads have finished, so that they are given more.
      await setImmediate();
    }, batchRows),
  );
  await commit();
  return { passed, met: { ...issuance.stops.met, served } };
}
