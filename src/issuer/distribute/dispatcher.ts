import { randomUUID } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import type { WorkerUtils } from "graphile-worker";
import { closingOnError } from "../../closing.ts";
import type { Secret } from "../../crypto/secret.ts";
import { ClaimsmithError } from "../../errors.ts";
import { readVersion } from "../../package-files.ts";
import { openStore, type Store } from "../../store/store.ts";
import type { TaskRow } from "../../store/tables.ts";
import {
  deleteAbandonedTasks,
  deleteTasksOf,
  holdersOfJobs,
  insertTask,
  releaseTask,
  type TaskState,
  takeAnswers,
  taskStates,
  touchTasks,
} from "../../store/tasks.ts";
import type { Authority } from "../authority.ts";
import type { Run } from "../bulk/run.ts";
import { storeKeyOf } from "../ledger/signing-keys.ts";
import { postgresAddress } from "./address.ts";
import {
  asStoreFailure,
  graphile,
  HEARTBEAT_MILLISECONDS,
  JOB_NAME,
  type QueueOptions,
  queueOptions,
  seal,
  unseal,
} from "./queue.ts";
import type { StepInput, StepName, StepOutput } from "./steps.ts";

/** Answers are looked for often while they keep coming, and then less and less. */
const POLL_MILLISECONDS = { least: 20, most: 250 };
/** How long a worker may show no sign of life. Left alone, the queue would wait four hours for a dead one. */
const PATIENCE_MILLISECONDS = 15_000;
/** A task that outlives so many workers is probably what kills them. */
const MOST_TAKEOVERS = 5;

interface Waiting {
  /** Its holder and heartbeats as last seen, and since when. `since` is infinite until it is in the queue. */
  sign: string;
  since: number;
  takeovers: number;
  readonly run: Run | undefined;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

interface Setup {
  readonly store: Store;
  /** What a worker must have to take a task. */
  readonly demands: Pick<TaskRow, "kid" | "model_digest">;
  readonly secret: Secret;
  readonly queue: WorkerUtils;
  readonly connection: QueueOptions;
  readonly tell: (message: string) => void;
}

const workerFailure = (message: string): ClaimsmithError => new ClaimsmithError("worker_failed", message);

/** Hands tasks to `claimsmith worker` processes, collects their answers, and takes a task back from one that dies. */
export class Dispatcher {
  readonly #id = randomUUID();
  readonly #version = readVersion();
  readonly #setup: Setup;
  readonly #store: Store;
  readonly #waiting = new Map<string, Waiting>();
  readonly #watching: Promise<void>;
  #failure: ClaimsmithError | undefined;
  #isClosed = false;
  #pause = POLL_MILLISECONDS.least;
  /** When a worker last answered or showed that it is at work, and the first refusal since. */
  #progress: { readonly at: number; refusal?: { readonly cause: string; readonly at: number } } = {
    at: performance.now(),
  };
  #touchedAt = performance.now();
  #hasToldOfWaiting = false;

  static async open(
    { keyring, model, store: location }: Authority,
    tell: (message: string) => void,
  ): Promise<Dispatcher> {
    const address = postgresAddress(location, "--distribute");
    const { secret } = storeKeyOf(keyring);
    const demands = { kid: keyring.signer.kid, model_digest: model.contents.digest };
    const store = await openStore(address, { create: true });
    return closingOnError(store, async () => {
      await store.read(deleteAbandonedTasks);
      const connection = await queueOptions(store, address, tell);
      const queue = await graphile.makeWorkerUtils(connection).catch(async (error: unknown) => {
        await connection.pgPool.end();
        throw asStoreFailure(error);
      });
      return new Dispatcher({ store, demands, secret, queue, connection, tell });
    });
  }

  private constructor(setup: Setup) {
    this.#setup = setup;
    this.#store = setup.store;
    this.#watching = this.#watch().catch((error: unknown) => this.#fail(error));
  }

  /** One task's failure fails them all. Give `run` for a task that belongs to one, so that a resume ends it. */
  ask<Name extends StepName>(step: Name, input: StepInput<Name>, run?: Run): Promise<StepOutput<Name>> {
    const id = randomUUID();
    const { demands, secret } = this.#setup;
    return new Promise((resolve, reject) => {
      if (this.#failure !== undefined) return reject(this.#failure);
      const waiting: Waiting = { sign: "", since: Infinity, takeovers: 0, run, resolve, reject };
      this.#waiting.set(id, waiting);
      this.#pause = POLL_MILLISECONDS.least;
      const sealed = seal(secret, "order", id, { version: this.#version, step, input });
      // Where workers only sign, the coordinator keeps the ledger, and a sync has nothing to fear from them.
      const type = step === "sign" ? null : (run?.row.type ?? null);
      const task = { id, coordinator: this.#id, run_id: run?.id ?? 0, type, ...demands, sealed };
      this.#store
        .read((db) => insertTask(db, task))
        .then(() => this.#enqueue(id, waiting))
        .catch((error: unknown) => this.#fail(error));
    });
  }

  /** A worker whose task is erased stops at its next batch. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#fail(workerFailure("The run has ended."));
    await this.#watching;
    await this.#setup.queue.release();
    await this.#setup.connection.pgPool.end();
    // If the store is what failed, the tasks are erased by a resume or a sync, or as abandoned.
    await this.#store.read((db) => deleteTasksOf(db, this.#id)).catch(() => {});
    await this.#store.close();
  }

  #fail(error: unknown): void {
    this.#failure ??= asStoreFailure(error);
    for (const { reject } of this.#waiting.values()) reject(this.#failure);
  }

  async #enqueue(id: string, waiting: Waiting): Promise<void> {
    await this.#setup.queue.addJob(JOB_NAME, { id }, { jobKey: id });
    Object.assign(waiting, { sign: "", since: performance.now() });
  }

  async #watch(): Promise<void> {
    for (let inspectedAt = performance.now(); !this.#isClosed; ) {
      await setTimeout(this.#pause);
      this.#pause = Math.min(this.#pause * 1.5, POLL_MILLISECONDS.most);
      if (this.#waiting.size === 0) continue;
      await this.#collect();
      if (performance.now() - inspectedAt < HEARTBEAT_MILLISECONDS) continue;
      await this.#inspect();
      inspectedAt = performance.now();
    }
  }

  async #collect(): Promise<void> {
    for (const { id, sealed } of await this.#store.read((db) => takeAnswers(db, this.#id))) {
      const answer = unseal(this.#setup.secret, "answer", id, sealed);
      if ("code" in answer) throw new ClaimsmithError(answer.code, answer.message);
      this.#waiting.get(id)?.resolve(answer.output);
      this.#waiting.delete(id);
      this.#progress = { at: performance.now() };
    }
  }

  async #inspect(): Promise<void> {
    const queued = [...this.#waiting].filter(([, { since }]) => since < Infinity);
    const states = new Map(
      (await this.#store.read((db) => taskStates(db, this.#id))).map((task) => [task.id, task]),
    );
    const now = performance.now();
    const silent = new Map<string, Waiting>();
    for (const [id, waiting] of queued) {
      const task = states.get(id);
      if (task === undefined) await this.#explainErasure(waiting);
      else if (task.state === "refused") await this.#retryRefused(task, waiting);
      else if (task.state === "waiting" && this.#isSilent(task, waiting, now)) silent.set(id, waiting);
    }
    if (silent.size > 0) await this.#takeBack(silent, states);
    if (now - this.#touchedAt < PATIENCE_MILLISECONDS) return;
    await this.#store.read((db) => touchTasks(db, this.#id));
    this.#touchedAt = now;
    if (this.#hasToldOfWaiting || now - this.#progress.at < PATIENCE_MILLISECONDS || this.#progress.refusal)
      return;
    this.#hasToldOfWaiting = true;
    this.#setup.tell('Waiting for workers. Start "claimsmith worker" with this store, model and key.');
  }

  #isSilent({ holder, heartbeats }: TaskState, waiting: Waiting, now: number): boolean {
    const sign = holder === null ? "" : `${holder} ${heartbeats}`;
    if (sign === waiting.sign) return now - waiting.since > PATIENCE_MILLISECONDS;
    // A worker that is about to refuse a task holds it for a moment too, but never beats.
    if (waiting.sign.startsWith(`${holder} `)) this.#progress = { at: now };
    Object.assign(waiting, { sign, since: now });
    return false;
  }

  /** A resume or a sync erases a run's tasks, and so does a worker that takes the run for dead. */
  async #explainErasure({ run }: Waiting): Promise<never> {
    if (run !== undefined) await this.#store.read((db) => run.checkNotTakenOver(db));
    throw workerFailure("The run stood still for so long that its jobs were erased.");
  }

  async #retryRefused({ id, refusal }: TaskState, waiting: Waiting): Promise<void> {
    this.#progress.refusal ??= { cause: refusal ?? "", at: performance.now() };
    const { cause, at } = this.#progress.refusal;
    // Long enough for a dead worker's task to be taken back first.
    if (performance.now() - at > PATIENCE_MILLISECONDS * 1.5)
      throw workerFailure(`Every worker refuses the jobs: ${cause}.`);
    await this.#store.read((db) => releaseTask(db, id));
    await this.#enqueue(id, waiting);
  }

  /** A task that only waits its turn stays where it is in the queue. A worker that was only slow finds that it has lost its own. */
  async #takeBack(
    silent: ReadonlyMap<string, Waiting>,
    states: ReadonlyMap<string, TaskState>,
  ): Promise<void> {
    const { queue, connection, tell } = this.#setup;
    const jobs = await this.#store.read((db) => holdersOfJobs(db, connection.schema, [...silent.keys()]));
    for (const [id, waiting] of silent) {
      const [holder, isClaimed] = [jobs.get(id), typeof states.get(id)?.holder === "string"];
      if (!isClaimed && holder === null) waiting.since = performance.now();
      else {
        if (isClaimed) await this.#release(id, waiting);
        if (isClaimed && holder) await queue.forceUnlockWorkers([holder]);
        await this.#enqueue(id, waiting);
        if (isClaimed) tell("A worker has stopped answering, and its job goes to the others.");
      }
    }
  }

  async #release(id: string, waiting: Waiting): Promise<void> {
    waiting.takeovers += 1;
    if (waiting.takeovers > MOST_TAKEOVERS)
      throw workerFailure(
        `${waiting.takeovers} workers in turn have stopped on one job. Look at their memory and their logs.`,
      );
    await this.#store.read((db) => releaseTask(db, id));
  }
}
