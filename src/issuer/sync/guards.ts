/** What a sync does only with `--force`, because a bad export looks just the same. */
import { isDerived, resolvePath } from "../../registry/mapping/claim-paths.ts";
import type { Job } from "../bulk/drafts.ts";
import type { SyncPlan } from "./survey.ts";

export function withdrawsTooMany({ gone, liveCount }: SyncPlan): boolean {
  return gone.size * 10 > liveCount;
}

/** Whether neither a column nor a formula could give the claim. */
function hasNoSource({ registry, plan }: Job, path: string): boolean {
  const claim = resolvePath(plan.type.issued, path);
  if (typeof claim !== "string" && isDerived(claim)) return false;
  return !registry.filledClaims.some(
    (filled) => `${path}.`.startsWith(`${filled.path}.`) || filled.path.startsWith(`${path}.`),
  );
}

/** A column can also be empty because the last few records that had a value no longer do. */
export function dropsClaims(job: Job, { lostClaims, changedCount, liveCount }: SyncPlan): boolean {
  if (lostClaims.length === 0) return false;
  const tolerated = lostClaims.some((path) => hasNoSource(job, path)) ? 0 : Math.max(1, liveCount / 10);
  return changedCount > tolerated;
}
