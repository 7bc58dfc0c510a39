import { isJsonObject } from "../../json.ts";
import { openStore } from "../../store/store.ts";
import { deleteAbandonedTasks } from "../../store/tasks.ts";
import { checkSecret, storeKeyOf } from "../ledger/signing-keys.ts";
import { checkOwner, type StoreLocation } from "../store-admin.ts";
import { postgresAddress } from "./address.ts";
import { asStoreFailure, graphile, JOB_NAME, type QueueOptions, queueOptions } from "./queue.ts";
import { TaskRunner } from "./task-runner.ts";
import type { Equipment } from "./workshop.ts";

const SWEEP_MILLISECONDS = 60_000;

export interface WorkerSetup extends Omit<Equipment, "store"> {
  readonly store: StoreLocation | undefined;
  /** If given, the store must be this issuer's. */
  readonly issuer?: string;
  readonly tell: (message: string) => void;
}

/** Takes jobs until `stop` settles, and then finishes the one in hand. */
export async function work(
  { issuer, tell, ...equipment }: WorkerSetup,
  stop: Promise<unknown>,
): Promise<void> {
  const address = postgresAddress(equipment.store, "A worker");
  const store = await openStore(address, { create: true });
  // A sweep that fails is tried again by the next.
  const sweeping = setInterval(() => store.read(deleteAbandonedTasks).catch(() => {}), SWEEP_MILLISECONDS);
  let connection: QueueOptions | undefined;
  let tasks: TaskRunner | undefined;
  try {
    tasks = new TaskRunner(store, { ...equipment, store: { address } }, tell);
    if (issuer !== undefined) await store.read((db) => checkOwner(db, issuer));
    await store.read((db) => checkSecret(db, storeKeyOf(equipment.keyring)));
    connection = await queueOptions(store, address, tell);
    const runner = await graphile.run({
      ...connection,
      // A job fills a core, and a second would only wait here while another worker is idle.
      concurrency: 1,
      noHandleSignals: true,
      pollInterval: 500,
      // An empty crontab keeps it from reading one.
      parsedCronItems: [],
      taskList: { [JOB_NAME]: (payload) => tasks?.run(isJsonObject(payload) ? String(payload.id) : "") },
    });
    tell(`Waiting for jobs from ${store.name}.`);
    await Promise.race([runner.promise, stop.then(() => runner.stop())]);
    await runner.promise;
  } catch (error) {
    throw asStoreFailure(error);
  } finally {
    clearInterval(sweeping);
    await tasks?.close();
    await connection?.pgPool.end();
    await store.close();
  }
}
