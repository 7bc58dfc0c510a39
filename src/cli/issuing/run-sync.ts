import { count } from "../../count.ts";
import type { Authority } from "../../issuer/authority.ts";
import type { SyncOptions, SyncReport } from "../../issuer/sync/options.ts";
import { sync } from "../../issuer/sync/sync.ts";
import { only } from "../../issuer/zip.ts";
import type { Context } from "../context.ts";
import { readKeyList } from "../record-keys.ts";
import { readSettings, requireSetting } from "../settings.ts";
import { bulkOptions, describeRows, terminalFor, withAuthority } from "./bulk-command.ts";
import { checkPartFlags, type IssuingFlags } from "./flags.ts";
import { runIssue } from "./run-issue.ts";
import { type SyncTask, tasksOf } from "./sync-tasks.ts";

export interface SyncFlags
  extends Omit<IssuingFlags, "credential">,
    Pick<SyncOptions, "force" | "renewWithin" | "redo" | "dropDuplicates" | "delivery">,
    NonNullable<SyncOptions["offers"]> {
  readonly credential?: string;
  readonly reissue?: string;
  readonly publish?: string;
}

export async function runSync(context: Context, source: string | undefined, flags: SyncFlags): Promise<void> {
  checkPartFlags(flags);
  const settings = await readSettings(context, flags);
  const tasks = tasksOf(settings, source, flags);
  if (flags.explain !== undefined) {
    for (const task of tasks) await runIssue(context, task.source, task);
    return;
  }
  requireSetting(settings, "store");
  const { runNightly } = await import("./run-nightly.ts");
  await withAuthority(context, settings, flags, async (authority) => {
    const syncTask = (task: SyncTask): Promise<SyncReport> => syncOne(context, authority, task);
    if (source === undefined || flags.outDir !== undefined || flags.publish !== undefined)
      return runNightly(context, authority, { tasks, flags, settings, syncTask });
    await syncTask(only(tasks));
  });
}

async function syncOne(context: Context, authority: Authority, task: SyncTask): Promise<SyncReport> {
  const { force, renewWithin, redo, dropDuplicates, delivery, validFor, txCode, byReference, dryRun } = task;
  const print = (lines: readonly object[]): Promise<void> =>
    context.print(lines.map((line) => JSON.stringify(line)));
  const common = bulkOptions(context, task);
  const options: SyncOptions = {
    ...common,
    ...{ force, renewWithin, redo, dropDuplicates, delivery, offers: { validFor, txCode, byReference } },
    reissue: task.reissue === undefined ? undefined : await readKeyList(context, task.reissue),
    deliverOffers: common.deliver && print,
    onPlan: dryRun ? print : undefined,
  };
  const report = await sync(authority, task.credential, task.source, options, terminalFor(context, task));
  const summary = describeSync(report);
  if (dryRun)
    context.tell(
      [
        summary,
        "This was a dry run: nothing was changed.",
        ...report.objections.map(({ message }) => message),
      ].join(" "),
    );
  else if (report.applied) context.tell(summary);
  else if (report.read > 0)
    context.tell(`${summary} --strict needs every row to be good. Nothing was changed.`);
  if (report.applied && task.publish === undefined && report.issued + report.reissued + report.revoked > 0)
    context.tell('Run "claimsmith status publish" so that verifiers see the changes.');
  return report;
}

function describeSync(report: SyncReport): string {
  const { issued, reissued, unchanged, held, awaitingOffer, offered, offersWithdrawn, gone, revoked } =
    report;
  const [issue, reissue, revoke, make, withdraw] = report.applied
    ? ["issued", "reissued", "revoked", "made", "withdrawn"]
    : ["to issue", "to reissue", "to revoke", "to make", "to withdraw"];
  const left =
    (held === 0 ? "" : `, ${held} left revoked`) +
    (awaitingOffer === 0 ? "" : `, ${awaitingOffer} left for an offer`) +
    (report.awaitingRefresh === 0 ? "" : `, ${report.awaitingRefresh} left for the wallet to refresh`);
  const rows = describeRows(
    report,
    `${issued} ${issue}, ${reissued} ${reissue}, ${unchanged} unchanged${left}`,
  );
  const cause = gone === 0 ? "" : `, ${gone} of them for records that are gone`;
  const offers =
    offered + offersWithdrawn === 0
      ? ""
      : ` ${count(offered, "offer")} ${make}, ${offersWithdrawn} ${withdraw}.`;
  return `${rows} ${count(revoked, "credential")} ${revoke}${cause}.${offers}`;
}
