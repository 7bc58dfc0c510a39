/** Erases what has expired. Expiry itself never waits for this: every query checks the time. */
import { emptyLog } from "../store/erasure.ts";
import { deleteExpiredOffers } from "../store/offers.ts";
import { expireRequests } from "../store/requests.ts";
import type { Core } from "./core.ts";
import { causeOf } from "./http/problem.ts";
import { SERVICE_LIMITS } from "./limits.ts";

const INTERVAL_MILLISECONDS = 30_000;

async function sweep({ ledger: { store }, seconds, now, options }: Core): Promise<void> {
  try {
    const time = seconds();
    await store.write(async (db) => {
      await deleteExpiredOffers(db, time);
      await expireRequests(db, time, time - SERVICE_LIMITS.expiredRequestSeconds);
    });
    await store.read(emptyLog);
  } catch (error) {
    options.log?.({
      time: now().toISOString(),
      level: "error",
      event: "sweep_failed",
      cause: causeOf(error),
    });
  }
}

/** Sweeps now and at intervals. The function that it gives sweeps a last time and stops. */
export async function startSweeping(core: Core): Promise<() => Promise<void>> {
  await sweep(core);
  let running: Promise<void> | undefined;
  const timer = setInterval(() => {
    running ??= sweep(core).finally(() => {
      running = undefined;
    });
  }, INTERVAL_MILLISECONDS).unref();
  return async () => {
    clearInterval(timer);
    await running;
    await sweep(core);
  };
}
