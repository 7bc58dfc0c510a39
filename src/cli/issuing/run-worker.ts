import { postgresAddress } from "../../issuer/distribute/address.ts";
import { work } from "../../issuer/distribute/worker.ts";
import type { Context } from "../context.ts";
import { readKeyring } from "../key-file.ts";
import { openModel, readSettings, type Settings } from "../settings.ts";
import { stopSignal } from "../stop-signal.ts";
import { storeLocation } from "../store-access.ts";

export async function runWorker(context: Context, flags: Settings): Promise<void> {
  const settings = await readSettings(context, flags);
  const store = settings.store === undefined ? undefined : storeLocation(context, settings);
  postgresAddress(store, "A worker");
  const keyring = await readKeyring(context, settings);
  const model = await openModel(context, settings);
  await work(
    {
      store,
      issuer: settings.issuer,
      model,
      keyring,
      variables: context.environment.variables,
      tell: (message) => context.tell(message),
    },
    stopSignal(),
  );
}
