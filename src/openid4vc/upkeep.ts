import { checkRecovered } from "../issuer/upkeep/backup-mark.ts";
import { SERVICE_LIMITS } from "../service-limits.ts";
import { emptyLog } from "../store/erasure.ts";
import { deleteExpiredGrants } from "../store/grants.ts";
import { allKeys } from "../store/keys.ts";
import { deleteExpiredOffers } from "../store/offers.ts";
import { expireRequests } from "../store/requests.ts";
import { deleteExpiredSessions } from "../store/sessions.ts";
import { deleteExpiredStaffSessions } from "../store/tokens.ts";
import type { IssuanceContext, ServiceContext } from "./context.ts";

/** Expiry itself never waits for this: every query checks the time. */
export async function eraseExpired({ store, seconds }: ServiceContext): Promise<void> {
  const now = seconds();
  await store.write(async (db) => {
    await deleteExpiredOffers(db, now);
    await deleteExpiredSessions(db, now);
    await deleteExpiredStaffSessions(db, now);
    await deleteExpiredGrants(db, now);
    await expireRequests(db, now, now - SERVICE_LIMITS.expiredRequestSeconds);
  });
  await store.read(emptyLog);
}

/** Throws if the store fails, also for a service with no signing key. */
export async function canIssue({
  store,
  identity,
}: ServiceContext & Partial<IssuanceContext>): Promise<boolean> {
  await store.read(checkRecovered);
  const keys = await store.read(allKeys);
  return keys.some(({ kid, state }) => kid === identity?.signer.kid && state === "active");
}
