/** What a sync changes that no single row asks for. */

import { changeByIds } from "../../store/credentials.ts";
import { deleteGrants } from "../../store/grants.ts";
import { withdrawOffers } from "../../store/offers.ts";
import { replaceRefusalDigests } from "../../store/records.ts";
import { replaceSignedClaims } from "../../store/signed-claims.ts";
import { isPaper } from "../formats.ts";
import { pathDigest, registryName } from "../ledger/claim-names.ts";
import type { Syncing, SyncPlan } from "./diff.ts";
import type { SyncResult } from "./report.ts";

const REVOCATIONS_PER_WRITE = 10_000;

/** A gone record's key may be given to another person, and a record named for reissue may have lost its phone. */
export async function endRefreshTokens(
  { job, ledger, assessor }: Syncing,
  { goneGrants }: SyncPlan,
): Promise<void> {
  const keys = [...goneGrants, ...assessor.terms.requestedKeys].filter((key) => key !== null);
  // A sync of paper cards says nothing about wallets.
  if (keys.length > 0 && !isPaper(job.plan.format))
    await ledger.store.write((tx) => deleteGrants(tx, keys, assessor.kind.type));
}

/** Once the rows are served: ends what is gone, and notes what the next sync compares with. */
export async function endAbsent(
  { job, ledger, assessor }: Syncing,
  { gone, goneOffers, claims, rows, refusals }: SyncPlan,
  served: SyncResult,
  run: number,
): Promise<SyncResult> {
  const result = { ...served };
  const change = { status: "revoked", cause: "gone", time: job.time.issuedAt, run } as const;
  for (const ids of gone.chunks(REVOCATIONS_PER_WRITE))
    result.gone += await ledger.store.write((tx) => changeByIds(tx, ids, change));
  const registry = registryName(assessor.kind, assessor.terms.scope);
  await ledger.store.write(async (tx) => {
    result.offersWithdrawn += (await withdrawOffers(tx, goneOffers, assessor.kind.type)).length;
    await replaceRefusalDigests(tx, registry, refusals);
    // What the source has lost is now accepted, unless it was refused as a whole.
    if (rows.good > 0)
      await replaceSignedClaims(
        tx,
        registry,
        claims.map((path) => pathDigest(ledger.secret, path)),
      );
  });
  return { ...result, revoked: result.revoked + result.gone };
}
