/** What a sync tells its user. */

import { count } from "../../count.ts";
import { liveOfOtherTypes } from "../../store/credentials.ts";
import { unfinishedRuns } from "../../store/runs.ts";
import type { Model } from "../../vocab/model.ts";
import { addCounts } from "../bulk/counts.ts";
import type { OpenJob } from "../bulk/job.ts";
import { isUnfinished } from "../distribute/part-folder.ts";
import type { Ledger } from "../ledger/ledger.ts";
import { typeIdsOf } from "../store-admin.ts";
import type { SyncTerms } from "./assess.ts";
import type { SyncPlan } from "./diff.ts";
import type { SyncReport } from "./options.ts";
import { Tally } from "./tally.ts";

export type SyncResult = Record<
  "issued" | "reissued" | "offered" | "offersWithdrawn" | "gone" | "revoked",
  number
>;

export const NOTHING: SyncResult = {
  issued: 0,
  reissued: 0,
  offered: 0,
  offersWithdrawn: 0,
  gone: 0,
  revoked: 0,
};
export const NO_PLAN = { rows: { read: 0, good: 0, refused: 0, skipped: 0 }, tally: new Tally() };

/** What serving the rows would come to. */
export function plannedForRows({ actions, counts, staleCount }: Tally, { toWallets }: SyncTerms): SyncResult {
  return {
    issued: actions.issue,
    reissued: actions.reissue,
    offered: toWallets ? counts.offersNeeded : 0,
    offersWithdrawn: counts.staleOffers,
    gone: 0,
    revoked: staleCount,
  };
}

export function plannedResult({ tally, gone, goneOffers }: SyncPlan, terms: SyncTerms): SyncResult {
  const result = plannedForRows(tally, terms);
  addCounts(result, { ...NOTHING, offersWithdrawn: goneOffers.length, gone: gone.size, revoked: gone.size });
  return result;
}

export function reportOf(
  job: OpenJob,
  { rows, tally }: Pick<SyncPlan, "rows" | "tally">,
  result: SyncResult,
  newlyRefused: number,
): SyncReport {
  const { hold: held, offer: awaitingOffer, refresh: awaitingRefresh } = tally.actions;
  const unchanged = rows.good - result.issued - result.reissued - held - awaitingOffer - awaitingRefresh;
  return {
    ...job.report(rows),
    ...result,
    unchanged,
    held,
    awaitingOffer,
    awaitingRefresh,
    newlyRefused,
    objections: [],
  };
}

/** Such a folder never gets a manifest, so a delivery script would wait for ever, while this sync takes its lines as delivered. */
export async function warnOfUnfinishedFolders(
  job: OpenJob,
  { store }: Ledger,
  ownRun?: number,
): Promise<void> {
  for (const { id, type, parent_id: parent, output } of await store.read(unfinishedRuns)) {
    if (
      type === job.plan.type.id &&
      parent === null &&
      id !== ownRun &&
      output !== null &&
      isUnfinished(output)
    )
      job.warn(
        `Run ${id} did not finish ${output}. The whole lines there count as delivered, so deliver them, and then remove its file UNFINISHED.`,
      );
  }
}

export async function warnOfPlan(
  job: OpenJob,
  ledger: Ledger,
  model: Model,
  plan: SyncPlan,
  terms: SyncTerms,
): Promise<void> {
  const { tally, doubtfulRow, unscoped } = plan;
  const records = (number: number, singular: string, plural: string): string =>
    count(number, `record ${singular}`, `records ${plural}`);
  const unmet = terms.requestedKeys.size - tally.counts.requested;
  const warnings = [
    doubtfulRow !== undefined &&
      `Row ${doubtfulRow} has no sure key or may be cut off, so no record that is missing counts as gone until it is mended.`,
    !terms.toWallets &&
      tally.counts.offersNeeded > 0 &&
      `${records(tally.counts.offersNeeded, "needs", "need")} a new offer: sync can't replace what is in a wallet. --dry-run lists the keys, and --delivery wallet makes the offers.`,
    tally.counts.passedOffers > 0 &&
      `${records(tally.counts.passedOffers, "has", "have")} an offer waiting, and will get a bearer credential too. To prevent that, set "delivery: wallet".`,
    tally.counts.duplicates > 0 &&
      `${records(tally.counts.duplicates, "has", "have")} more than one live credential. --drop-duplicates leaves only the newest.`,
    unmet > 0 && `${job.registry.name} has no good row for ${unmet} of the keys to reissue.`,
    unscoped > 0 &&
      `${count(unscoped, "live credential")} of this type belong to no scope, so no sync with --scope revokes them. They join a scope when its source has their record.`,
    ledger.policy.spread_derived === undefined &&
      tally.counts.timeChanges > 0 &&
      `${records(tally.counts.timeChanges, "has", "have")} a claim that time alone has turned true, so the day of the new credential can give away a birth date. To prevent that, set "spread_derived: P30D" under "policy:".`,
  ];
  for (const warning of warnings) if (warning) job.warn(warning);
  for (const other of await ledger.store.read((db) =>
    liveOfOtherTypes(db, typeIdsOf(model), job.time.issuedAt),
  ))
    job.warn(
      `The store has ${count(other.count, "live credential")} of ${other.type}, a type that the model lacks, so no sync revokes them. "status retire ${other.type}" ends them.`,
    );
}
