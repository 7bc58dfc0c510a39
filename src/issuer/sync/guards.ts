/** What a sync does only with `--force`, because a bad export looks just the same. */

import { count } from "../../count.ts";
import type { Problem } from "../../errors.ts";
import { isDerived, resolvePath } from "../../registry/mapping/claim-paths.ts";
import type { Job } from "../bulk/drafts.ts";
import type { OpenJob } from "../bulk/job.ts";
import type { Ledger } from "../ledger/ledger.ts";
import type { Staleness } from "./decide.ts";
import { keysOf, type SyncPlan } from "./diff.ts";

/** Up to this many records, a share says little. */
const FEW_RECORDS = 20;

const CAUSES: Readonly<Record<Staleness, string>> = {
  changed: "whose claims have changed",
  changed_form: "whose type has changed its form",
  undelivered: "that a run did not deliver",
  requested: "that you asked to replace",
  duplicate: "that are duplicates",
};

/** Whether neither a column nor a formula could give the claim. */
function hasNoSource({ registry, plan }: Job, path: string): boolean {
  const claim = resolvePath(plan.type.issued, path);
  if (typeof claim !== "string" && isDerived(claim)) return false;
  return !registry.filledClaims.some(
    (filled) => `${path}.`.startsWith(`${filled.path}.`) || filled.path.startsWith(`${path}.`),
  );
}

/** A column can also be empty because the last few records that had a value no longer do. */
function dropsClaims(job: Job, { lostClaims, tally, liveCount }: SyncPlan): boolean {
  if (lostClaims.length === 0) return false;
  const tolerated = lostClaims.some((path) => hasNoSource(job, path)) ? 0 : Math.max(1, liveCount / 10);
  return (tally.stale.get("changed") ?? 0) > tolerated;
}

function describeChange({ tally, gone, goneOffers, liveCount }: SyncPlan): string {
  const offers = tally.counts.staleOffers + goneOffers.length;
  const parts = [...tally.stale].map(([cause, number]) => `${number} ${CAUSES[cause]}`);
  if (gone.size > 0) parts.push(`${gone.size} whose record is gone`);
  if (offers > 0) parts.push(count(offers, "offer"));
  const claims = [...tally.changedClaims]
    .sort(([, a], [, b]) => b - a)
    .map(([path, rows]) => `${path} in ${count(rows, "row")}`);
  const changed = claims.length === 0 ? "" : ` The claims that changed: ${claims.join(", ")}.`;
  return `${tally.staleCount + gone.size + offers} of ${liveCount} live credentials${offers > 0 ? " and offers" : ""} would end: ${parts.join(", ")}.${changed}`;
}

/** Counts no further than it must, since a record can have many credentials. */
async function touchesMany({ store }: Ledger, { tally, gone, goneOffers }: SyncPlan): Promise<boolean> {
  const keys = new Set<string | null>(goneOffers);
  for await (const batch of keysOf(store, gone)) {
    for (const key of batch) keys.add(key);
    if (keys.size > FEW_RECORDS) break;
  }
  return tally.counts.losing + keys.size > FEW_RECORDS;
}

/** A guard that the policy has not switched on warns, where it would have objected. */
export async function objectionsTo(job: OpenJob, ledger: Ledger, plan: SyncPlan): Promise<Problem[]> {
  const { tally, gone, goneOffers, goneFromScopes, liveCount } = plan;
  const { max_change: limit } = ledger.policy;
  const ofLive = `of ${count(liveCount, "live credential")}`;
  const objections: Problem[] = [];
  const unguarded = 'To have such a sync stopped, set "max_change: 10%" under "policy:".';

  const lost = gone.size + tally.counts.unreplaced;
  if (lost * 10 > liveCount) {
    const withdrawal = `${lost} ${ofLive} would be withdrawn with no replacement.`;
    if (gone.size * 10 > liveCount || limit !== undefined || tally.counts.unreplaced > FEW_RECORDS)
      objections.push({
        code: "too_many_withdrawals",
        message: `${withdrawal} More than a tenth needs --force: check first that the source is whole.`,
      });
    else job.warn(`${withdrawal} ${unguarded}`);
  }
  if (job.registry.partial !== undefined && plan.gone.size > 0) {
    objections.push({
      code: "partial_source",
      message: `${plan.gone.size} ${ofLive} would be withdrawn as gone from ${job.registry.name}, but ${job.registry.partial}. That needs --force: put every page in the file first.`,
    });
  }
  if (dropsClaims(job, plan)) {
    objections.push({
      code: "lost_claims",
      message: `No row of ${job.registry.name} has ${plan.lostClaims.join(", ")}, which earlier credentials have, and ${tally.stale.get("changed")} ${ofLive} would be revoked as changed. That needs --force: check first that the source has all its columns.`,
    });
  }
  const ending = tally.staleCount + gone.size + tally.counts.staleOffers + goneOffers.length;
  if (ending * 100 > liveCount * Number.parseFloat(limit ?? "10") && (await touchesMany(ledger, plan))) {
    if (limit === undefined) job.warn(`${describeChange(plan)} ${unguarded}`);
    else
      objections.push({
        code: "too_much_change",
        message: `${describeChange(plan)} More than max_change, ${limit}, needs --force: check first that each row still has its own key.`,
      });
  }
  if (goneFromScopes > 0) {
    objections.push({
      code: "other_scopes",
      message: `${count(goneFromScopes, "credential")} that were synced with --scope would be revoked as gone. Name this source's scope, or pass --force if it holds the whole registry.`,
    });
  }
  return objections;
}
