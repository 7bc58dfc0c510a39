import { type BatchListener, forEachBatch, type Job, type RowCounts } from "../../issuer/bulk/drafts.ts";
import { issueRegistry } from "../../issuer/bulk/issue-registry.ts";
import type { Ledger } from "../../issuer/ledger/ledger.ts";
import type { Context } from "../context.ts";
import { openIdentity } from "../key-file.ts";
import { checkOutputsAreNew } from "../output.ts";
import { readSettings } from "../settings.ts";
import { printExplanation } from "./explain.ts";
import type { IssuingFlags } from "./flags.ts";
import { describeRows, reportingPass, withDelivery, withJob, withLedger } from "./job.ts";

export async function runIssue(context: Context, source: string, flags: IssuingFlags): Promise<void> {
  const settings = await readSettings(context, flags);
  const { explain } = flags;
  if (explain !== undefined) {
    return withJob(context, source, flags, settings, (job) =>
      printExplanation(context, job, explain, flags.json === true),
    );
  }
  checkOutputsAreNew(context, flags.dryRun ? undefined : flags.out, flags.rejects);
  const issuer = flags.dryRun ? undefined : await openIdentity(context, settings);

  return withJob(context, source, flags, settings, async (job) => {
    if (issuer === undefined || flags.strict) {
      const counts = await reportingPass(context, job, flags.rejects, (listener) =>
        forEachBatch(job, listener),
      );
      if (issuer === undefined || context.exitCode !== 0) {
        const why = issuer === undefined ? "This was a dry run" : "--strict needs every row to be good";
        context.tell(`${describeRows(counts, `${counts.good} good`)} ${why}: nothing was signed.`);
        return;
      }
    }
    const issueAll = (ledger?: Ledger): Promise<RowCounts> =>
      withDelivery(context, flags.out, (deliver) => {
        const pass = (listener: BatchListener): Promise<RowCounts> =>
          issueRegistry(job, { identity: issuer.identity, ledger, deliver }, listener);
        return reportingPass(context, job, flags.strict ? undefined : flags.rejects, pass);
      });
    const hasStore = settings.store !== undefined;
    tellLimits(context, job, hasStore);
    const counts = await (hasStore
      ? withLedger(context, settings, issuer, job.time.issuedAt, issueAll)
      : issueAll());
    const where =
      counts.refused > 0 && flags.rejects !== undefined ? ` The refused rows are in ${flags.rejects}.` : "";
    context.tell(describeRows(counts, `${counts.good} issued`) + where);
  });
}

function tellLimits(context: Context, { registry }: Job, hasStore: boolean): void {
  if (!hasStore)
    context.tell("warning: With no store, these credentials carry no status and can't be revoked.");
  else if (registry.keyColumn === undefined) {
    context.tell(
      'warning: With no key column ("id", or "key:" in a mapping), these credentials can\'t be revoked one by one.',
    );
  }
}
