import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Secret } from "../../crypto/secret.ts";
import type { ErrorCode } from "../../error-codes.ts";
import { attempt, ClaimsmithError, messageOf } from "../../errors.ts";
import { readVersion } from "../../package-files.ts";
import type { Store } from "../../store/store.ts";
import type { TaskRow } from "../../store/tables.ts";
import { answerTask, beatFor, claimTask, type Hold } from "../../store/tasks.ts";
import { storeKeyOf } from "../ledger/signing-keys.ts";
import type { JobOrder } from "./job-order.ts";
import { type Answer, HEARTBEAT_MILLISECONDS, type Order, seal, unseal } from "./queue.ts";
import { STEPS, type StepContext, type StepName } from "./steps.ts";
import { type Equipment, Workshop } from "./workshop.ts";

/** Refusing is quicker than working, so without a pause a wrong worker would take most of the jobs. */
const REFUSAL_PAUSE_MILLISECONDS = 2000;
/** A job's connections and joined tables are let go after this long with no task. */
const IDLE_MILLISECONDS = 60_000;

const ACTIVITIES: Readonly<Record<StepName, string>> = {
  sign: "signing a batch",
  profile: "looking through a part of the source",
  check: "checking a part",
  issue: "issuing a part",
  census: "listing live credentials",
  diff: "comparing a part with the store",
  serve: "syncing a part",
};

/** These may be the fault of one machine, so the message names it. */
const OF_THE_MACHINE: readonly ErrorCode[] = [
  "unreadable_file",
  "unwritable_file",
  "invalid_argument",
  "store_failed",
  "signer_failed",
  "worker_failed",
];

function failureOf(error: unknown): Answer {
  const { code, message } =
    error instanceof ClaimsmithError
      ? error
      : { code: "worker_failed" as const, message: `${messageOf(error)}.` };
  return {
    code,
    message: OF_THE_MACHINE.includes(code) ? `On the worker at ${hostname()}: ${message}` : message,
  };
}

/** Does a worker's tasks, one at a time. */
export class TaskRunner {
  readonly #store: Store;
  readonly #equipment: Equipment;
  readonly #secret: Secret;
  readonly #tell: (message: string) => void;
  #workshop: Workshop | undefined;
  #idle: NodeJS.Timeout | undefined;

  constructor(store: Store, equipment: Equipment, tell: (message: string) => void) {
    this.#store = store;
    this.#equipment = equipment;
    this.#secret = storeKeyOf(equipment.keyring).secret;
    this.#tell = tell;
  }

  async run(id: string): Promise<void> {
    const hold = { id, holder: randomUUID() };
    const task = await this.#store.read((db) => claimTask(db, hold));
    if (task === undefined) return;
    const order = this.#orderIn(task);
    if (typeof order === "string") {
      await this.#store.read((db) => answerTask(db, hold, { state: "refused", refusal: order }));
      this.#tell(`Refused a job that this worker does not match: ${order}.`);
      return sleep(REFUSAL_PAUSE_MILLISECONDS);
    }
    clearTimeout(this.#idle);
    // A beat that fails is made up for by the next, or else the task goes to another worker.
    const beat = (): Promise<void> => this.#store.read((db) => beatFor(db, hold)).catch(() => {});
    const beating = setInterval(beat, HEARTBEAT_MILLISECONDS);
    try {
      const answer = await this.#answer(order, hold);
      const sealed = seal(this.#secret, "answer", id, answer);
      await this.#store.read((db) => answerTask(db, hold, { state: "answered", sealed }));
      // A message may quote the source, and this is a log.
      const outcome = "code" in answer ? `Stopped (${answer.code})` : "Finished";
      this.#tell(`${outcome} ${ACTIVITIES[order.step]}${task.run_id > 0 ? ` for run ${task.run_id}` : ""}.`);
    } finally {
      clearInterval(beating);
      this.#idle = setTimeout(() => void this.close(), IDLE_MILLISECONDS).unref();
    }
  }

  async close(): Promise<void> {
    const workshop = this.#workshop;
    this.#workshop = undefined;
    await workshop?.close();
  }

  /** Or why this worker must not take it. */
  #orderIn({ id, kid, model_digest, sealed }: TaskRow): Order | string {
    const { keyring, model } = this.#equipment;
    if (kid !== keyring.signer.kid) return "it has another key";
    if (model_digest !== model.contents.digest) return "it has another model";
    const order = attempt(() => unseal(this.#secret, "order", id, sealed));
    if (typeof order === "string") return "it has another secret";
    return order.version === readVersion() ? order : "it is another release of claimsmith";
  }

  async #answer({ step, input }: Order, hold: Hold): Promise<Answer> {
    const context: StepContext = {
      equipment: this.#equipment,
      hold,
      workshopFor: (job) => this.#workshopFor(job),
    };
    try {
      // The order was sealed by this same release, which typed its input by the step.
      return { output: await STEPS[step](input as never, context) };
    } catch (error) {
      await this.close();
      return failureOf(error);
    }
  }

  async #workshopFor(job: JobOrder): Promise<Workshop> {
    if (this.#workshop?.order.id !== job.id) await this.close();
    this.#workshop ??= await Workshop.open(this.#equipment, job);
    return this.#workshop;
  }
}
