import { forEachBatch, type Job, type RowCounts } from "../../issuer/bulk/drafts.ts";
import { issueRegistry } from "../../issuer/bulk/issue-registry.ts";
import type { Context } from "../context.ts";
import { checkOutputsAreNew } from "../output.ts";
import { readSettings } from "../settings.ts";
import { type BulkCommand, type OpenedRun, openRun, withBulkCommand, withSigning } from "./bulk-command.ts";
import { printExplanation } from "./explain.ts";
import type { IssuingFlags } from "./flags.ts";
import { describeRows, reportingPass, withJob, withLedger } from "./job.ts";

export async function runIssue(context: Context, source: string, flags: IssuingFlags): Promise<void> {
  const settings = await readSettings(context, flags);
  const { explain, rejects } = flags;
  if (explain !== undefined) {
    return withJob(context, source, flags, settings, (job) =>
      printExplanation(context, job, explain, flags.json === true),
    );
  }
  if (flags.dryRun) {
    checkOutputsAreNew(context, rejects);
    return withJob(context, source, flags, settings, async (job) => {
      tellNothingSigned(context, await checkRows(context, job, rejects), "This was a dry run");
    });
  }
  return withBulkCommand({ context, name: "issue", flags, settings }, source, async (command) => {
    if (flags.strict) {
      const counts = await checkRows(context, command.job, rejects);
      if (context.exitCode !== 0)
        return tellNothingSigned(context, counts, "--strict needs every row to be good");
    }
    const counts = await issueWithOrWithoutStore(command);
    const where = counts.refused > 0 && rejects !== undefined ? ` The refused rows are in ${rejects}.` : "";
    context.tell(describeRows(counts, `${counts.good} issued`) + where);
  });
}

function checkRows(context: Context, job: Job, rejects: string | undefined): Promise<RowCounts> {
  return reportingPass(context, job, rejects, (listener) => forEachBatch(job, listener));
}

function tellNothingSigned(context: Context, counts: RowCounts, why: string): void {
  context.tell(`${describeRows(counts, `${counts.good} good`)} ${why}: nothing was signed.`);
}

function issueWithOrWithoutStore(command: BulkCommand): Promise<RowCounts> {
  const { context, flags, settings, issuer, job } = command;
  const issueAll = (opened?: OpenedRun): Promise<RowCounts> =>
    withSigning(command, opened, job.registry.rowCount, (signing) =>
      reportingPass(context, job, flags.strict ? undefined : flags.rejects, (listener) =>
        issueRegistry(job, signing, listener),
      ),
    );
  if (settings.store === undefined) {
    context.tell("warning: With no store, these credentials carry no status and can't be revoked.");
    return issueAll();
  }
  if (job.registry.keyColumn === undefined) {
    context.tell(
      'warning: With no key column ("id", or "key:" in a mapping), these credentials can\'t be revoked one by one.',
    );
  }
  return withLedger(context, settings, issuer, job.time.issuedAt, async (ledger) =>
    issueAll(await openRun(command, ledger)),
  );
}
