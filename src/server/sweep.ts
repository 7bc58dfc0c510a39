import { eraseExpired } from "../openid4vc/upkeep.ts";
import type { ServiceCore } from "./core.ts";
import { causeOf } from "./http/problem.ts";

const INTERVAL_MILLISECONDS = 30_000;

function sweep(core: ServiceCore): Promise<void> {
  return eraseExpired(core).catch((error: unknown) => {
    const time = core.now().toISOString();
    core.options.log?.({ time, level: "error", event: "sweep_failed", cause: causeOf(error) });
  });
}

/** Sweeps now and at intervals. The function that it gives sweeps a last time and stops. */
export async function startSweeping(core: ServiceCore): Promise<() => Promise<void>> {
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
