import { startWorker } from "../../issuer/distribute/worker.ts";
import type { Context } from "../context.ts";
import { readKeyFile } from "../key-file.ts";
import { openModel, readSettings, requireSetting, type Settings } from "../settings.ts";
import { stopSignal } from "../stop-signal.ts";
import { postgresAddress, withStore } from "../store-address.ts";

export async function runWorker(context: Context, flags: Settings): Promise<void> {
  const settings = await readSettings(context, flags);
  const address = postgresAddress(context, settings, "A worker");
  const key = await readKeyFile(context, requireSetting(settings, "key"));
  const model = await openModel(context, settings);
  await withStore(context, settings, { create: true }, async (store) => {
    const worker = await startWorker({
      store,
      address,
      model,
      key,
      tell: (message) => context.tell(message),
    });
    context.tell(`Waiting for jobs from ${store.name}.`);
    await Promise.race([worker.stopped, stopSignal().then(worker.stop)]);
    await worker.stopped;
  });
}
