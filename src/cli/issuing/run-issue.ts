import { invalidArgument } from "../../errors.ts";
import { issueAll } from "../../issuer/bulk/issue-all.ts";
import type { RowCounts } from "../../issuer/bulk/options.ts";
import type { Context } from "../context.ts";
import { readSettings } from "../settings.ts";
import { describeRows, issueOptions, terminalFor, withAuthority, withJob } from "./bulk-command.ts";
import { printExplanation } from "./explain.ts";
import { checkPartFlags, type IssuingFlags } from "./flags.ts";

export async function runIssue(context: Context, source: string, flags: IssuingFlags): Promise<void> {
  checkPartFlags(flags);
  if (flags.outDir !== undefined && !flags.distribute && flags.explain === undefined)
    throw invalidArgument("--out-dir is for a run with --distribute. Otherwise, name one file with --out.");
  const settings = await readSettings(context, flags);
  const { explain, rejects } = flags;
  const tellNothingSigned = (counts: RowCounts, why: string): void =>
    context.tell(`${describeRows(counts, `${counts.good} good`)} ${why}: nothing was signed.`);
  if (explain !== undefined) {
    const reading = { ...flags, out: undefined, rejects: undefined };
    return withJob(context, settings, source, reading, (job) =>
      printExplanation(context, job, explain, flags.json === true),
    );
  }
  if (flags.dryRun) {
    const counts = await withJob(context, settings, source, flags, (job) => job.pass());
    return tellNothingSigned(counts, "This was a dry run");
  }
  const terminal = terminalFor(context, flags);
  const options = await issueOptions(context, flags);
  const report = await withAuthority(context, settings, flags, (authority) =>
    issueAll(authority, flags.credential, source, options, terminal),
  );
  if (!report.applied) return tellNothingSigned(report, "--strict needs every row to be good");
  if (report.refused > 0) context.markRefused();
  const where = report.refused > 0 && rejects !== undefined ? ` The refused rows are in ${rejects}.` : "";
  context.tell(describeRows(report, `${report.issued} issued`) + where);
}
