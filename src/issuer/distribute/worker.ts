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
const MIGRATION_EXIT_CODE = 57;

export interface WorkerSetup extends Omit<Equipment, "store"> {
  readonly store: StoreLocation | undefined;
  /** If given, the store must be this issuer's. */
  readonly issuer?: string;
  readonly tell: (message: string) => void;
}

/**
 * graphile-worker stops, and sets an exit code, whenever any queue in the database is made or migrated, even another
 * store's. So it is started again, which fails if its own queue has become too new for it.
 */
async function takeJobs(
  connection: QueueOptions,
  tasks: TaskRunner,
  stop: Promise<unknown>,
  onReady: () => void,
): Promise<void> {
  for (let isFirst = true; ; isFirst = false) {
    const runner = await graphile.run({
      ...connection,
      // A job fills a core, and a second would only wait here while another worker is idle.
      concurrency: 1,
      noHandleSignals: true,
      pollInterval: 500,
      // An empty crontab keeps it from reading one.
      parsedCronItems: [],
      taskList: { [JOB_NAME]: (payload) => tasks.run(isJsonObject(payload) ? String(payload.id) : "") },
    });
    if (isFirst) onReady();
    const isAsked = await Promise.race([runner.promise.then(() => false), stop.then(() => true)]);
    // It refuses to stop where it has just done so by itself. Any other failure is in its promise.
    if (isAsked) await runner.stop().catch(() => {});
    await runner.promise;
    if (process.exitCode === MIGRATION_EXIT_CODE) process.exitCode = undefined;
    if (isAsked) return;
  }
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
    await takeJobs(connection, tasks, stop, () => tell(`Waiting for jobs from ${store.name}.`));
  } catch (error) {
    throw asStoreFailure(error);
  } finally {
    clearInterval(sweeping);
    await tasks?.close();
    await connection?.pgPool.end();
    await store.close();
  }
}
