import { addDuration } from "../../engine/values/dates.ts";
import { ClaimsmithError, type Problem } from "../../errors.ts";
import type { Job } from "../../issuer/bulk/drafts.ts";
import type { Ledger } from "../../issuer/ledger/ledger.ts";
import { secondsOf } from "../../issuer/plan.ts";
import { SyncApplier } from "../../issuer/sync/apply.ts";
import type { Decision } from "../../issuer/sync/decide.ts";
import { dropsClaims, withdrawsTooMany } from "../../issuer/sync/guards.ts";
import { goneKeys, type SurveyOptions, type SyncPlan, surveySync } from "../../issuer/sync/survey.ts";
import type { Context } from "../context.ts";
import { readSettings, requireSetting } from "../settings.ts";
import { count } from "../wording.ts";
import { type BulkCommand, openRun, withBulkCommand, withSigning } from "./bulk-command.ts";
import type { IssuingFlags } from "./flags.ts";
import { describeRows, reportingPass, withLedger } from "./job.ts";
import { runIssue } from "./run-issue.ts";

export interface SyncFlags extends IssuingFlags {
  readonly force?: boolean;
  readonly renewWithin?: string;
}

export async function runSync(context: Context, source: string, flags: SyncFlags): Promise<void> {
  if (flags.explain !== undefined) return runIssue(context, source, flags);
  const settings = await readSettings(context, flags);
  requireSetting(settings, "store");
  return withBulkCommand({ context, name: "sync", flags, settings }, source, (command) =>
    withLedger(
      context,
      { ...settings, dryRun: flags.dryRun },
      command.issuer,
      command.job.time.issuedAt,
      (ledger) => sync(command, ledger, flags),
    ),
  );
}

async function sync(command: BulkCommand, ledger: Ledger, flags: SyncFlags): Promise<void> {
  const { context, job } = command;
  // What an earlier attempt did not deliver must be revoked before the survey counts it.
  const resumed = command.earlier && (await openRun(command, ledger));
  const plan = await survey(context, job, ledger, flags);
  const planned = describe(plan, plan.actions.issue, plan.actions.reissue, plan.gone.size, "planned");
  const objections = flags.force ? [] : objectionsTo(job, plan);
  const reasons = objections.map(({ message }) => message);
  if (flags.dryRun) {
    return context.tell([planned, "This was a dry run: nothing was changed.", ...reasons].join(" "));
  }
  const outcome = resumed
    ? "Nothing was changed, but for revoking what the earlier run had not delivered."
    : "Nothing was changed.";
  if (flags.strict && context.exitCode !== 0) {
    return context.tell(`${planned} --strict needs every row to be good. ${outcome}`);
  }
  // All are told, since --force overrides them all.
  if (objections[0] !== undefined)
    throw new ClaimsmithError(objections[0].code, `${reasons.join(" ")} ${outcome}`);

  const opened = resumed ?? (await openRun(command, ledger));
  const done = await withSigning(command, opened, plan.pendingRows.size, (signing) =>
    new SyncApplier(job, plan, signing, opened.run).apply(),
  );
  context.tell(describe(plan, done.issued, done.reissued, done.withdrawn, "done"));
  if (plan.pendingRows.size + plan.gone.size > 0)
    context.tell('Run "claimsmith status publish" so that verifiers see the changes.');
}

function planLines(key: string | undefined, { action, stale, needsOffer }: Decision): string[] {
  const actions = new Set([action, needsOffer ? "offer" : action]);
  actions.delete("keep");
  return [...actions].map((step) => JSON.stringify({ key, action: step, cause: stale[0]?.cause }));
}

async function survey(context: Context, job: Job, ledger: Ledger, flags: SyncFlags): Promise<SyncPlan> {
  const printPlan: SurveyOptions["onDecisions"] = (decisions) =>
    context.print(decisions.flatMap(([{ key }, decision]) => planLines(key, decision)));
  const options = {
    renewBy: renewalTime(job, flags.renewWithin),
    onDecisions: flags.dryRun ? printPlan : undefined,
  };
  const plan = await reportingPass(context, job, flags.rejects, (listener) =>
    surveySync(job, ledger, { ...options, listener }),
  );
  if (flags.dryRun) {
    for await (const keys of goneKeys(ledger, plan)) {
      await context.print(keys.map((key) => JSON.stringify({ key, action: "revoke", cause: "gone" })));
    }
  }
  if (plan.doubtfulRow !== undefined) {
    context.tell(
      `warning: Row ${plan.doubtfulRow} has no sure key or may be cut off, so no record counts as gone until it is mended.`,
    );
  }
  if (plan.offersNeeded > 0) {
    const who = `${count(plan.offersNeeded, "record")} ${plan.offersNeeded === 1 ? "needs" : "need"}`;
    context.tell(
      `warning: ${who} a new offer: sync can't replace what is in a wallet. --dry-run lists the keys.`,
    );
  }
  return plan;
}

function renewalTime({ time }: Job, window: string | undefined): number | undefined {
  if (window === undefined) return undefined;
  const renewBy = secondsOf(addDuration(new Date(time.issuedAt * 1000), window));
  if (renewBy < (time.expiresAt ?? Infinity)) return renewBy;
  throw new ClaimsmithError(
    "invalid_argument",
    "--renew-within must be shorter than the type's valid_for, or every run would renew all.",
  );
}

function objectionsTo(job: Job, plan: SyncPlan): Problem[] {
  const ofLive = `of ${count(plan.liveCount, "live credential")}`;
  const objections: Problem[] = [];
  if (withdrawsTooMany(plan)) {
    objections.push({
      code: "too_many_withdrawals",
      message: `${plan.gone.size} ${ofLive} would be withdrawn. More than a tenth needs --force: check first that the source is whole.`,
    });
  }
  if (dropsClaims(job, plan)) {
    objections.push({
      code: "lost_claims",
      message: `No row of ${job.registry.name} has ${plan.lostClaims.join(", ")}, which earlier credentials have, and ${plan.changedCount} ${ofLive} would be revoked as changed. That needs --force: check first that the source has all its columns.`,
    });
  }
  return objections;
}

function describe(
  { rows, actions }: SyncPlan,
  issued: number,
  reissued: number,
  withdrawn: number,
  stage: "planned" | "done",
): string {
  const [issue, reissue, revoke] =
    stage === "done" ? ["issued", "reissued", "revoked"] : ["to issue", "to reissue", "to revoke"];
  const held = actions.hold === 0 ? "" : `, ${actions.hold} left revoked`;
  const waiting = actions.offer === 0 ? "" : `, ${actions.offer} left for an offer`;
  const unchanged = rows.good - issued - reissued - actions.hold - actions.offer;
  const good = `${issued} ${issue}, ${reissued} ${reissue}, ${unchanged} unchanged${held}${waiting}`;
  return `${describeRows(rows, good)} Records that are gone: ${count(withdrawn, "credential")} ${revoke}.`;
}
