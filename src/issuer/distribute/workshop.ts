/** What a worker has open for one job. It is kept between tasks, so that joined tables are read once. */

import type { Keyring } from "../../crypto/keyring.ts";
import { PartReader } from "../../registry/parts/part-reader.ts";
import type { SourcePart } from "../../registry/parts/types.ts";
import type { Hold } from "../../store/tasks.ts";
import type { Model } from "../../vocab/model.ts";
import { inSlices, signHere } from "../bulk/batch-signer.ts";
import type { CredentialFile } from "../bulk/credential-file.ts";
import { type JobSetup, OpenJob, registryOptions } from "../bulk/job.ts";
import type { Terminal } from "../bulk/options.ts";
import { type Outlet, outletFor } from "../bulk/outlet.ts";
import type { Run } from "../bulk/run.ts";
import { Issuance } from "../issuance.ts";
import { type Ledger, openLedger } from "../ledger/ledger.ts";
import { IssuingPlan } from "../plan.ts";
import type { StoreLocation } from "../store-admin.ts";
import { secondsOf } from "../time.ts";
import type { JobOrder } from "./job-order.ts";
import { type PartEntry, PartFolder } from "./part-folder.ts";
import { type PartOfRun, startPart } from "./part-run.ts";

/** What is a worker's own. */
export interface Equipment extends Pick<Terminal, "variables"> {
  readonly store: StoreLocation;
  readonly model: Model;
  readonly keyring: Keyring;
}

export interface PartWriting extends PartOfRun {
  readonly hold: Hold;
  readonly holdsOffers: boolean;
}

export class Workshop {
  readonly order: JobOrder;
  readonly reader: PartReader;
  readonly #equipment: Equipment;
  readonly #setup: JobSetup;
  readonly #folder: PartFolder;
  #ledger: Promise<Ledger> | undefined;

  static async open(equipment: Equipment, order: JobOrder): Promise<Workshop> {
    return new Workshop(
      equipment,
      order,
      await IssuingPlan.compile(equipment.model, order.type, order.format),
    );
  }

  private constructor(equipment: Equipment, order: JobOrder, plan: IssuingPlan) {
    const { model, store, variables } = equipment;
    const { time, source, options, cwd, policy, mappingText, folder } = order;
    const stops = order.screensStops ? { store, policy } : undefined;
    this.order = order;
    this.#equipment = equipment;
    this.#setup = {
      model,
      plan,
      time,
      source,
      options,
      stops,
      terminal: { cwd, variables },
      withDigest: true,
    };
    this.reader = new PartReader({ ...registryOptions(this.#setup), mappingText });
    this.#folder = new PartFolder(folder.path, folder.name);
  }

  readonly now = (): Date => new Date(Date.now() + this.order.clockOffset);

  /** Opened only by the steps that need it, since opening records the key. */
  ledger(): Promise<Ledger> {
    const { store, keyring, model } = this.#equipment;
    const { template, url, policy, time, options } = this.order;
    const settings = { issuer: template.issuer, url, policy, time: time.issuedAt, dryRun: options.dryRun };
    this.#ledger ??= openLedger({ ...store, keyring, model, ...settings }).then((ledger) => {
      ledger.store.writeMode = "shared";
      return ledger;
    });
    return this.#ledger;
  }

  async withRows<T>(part: SourcePart, work: (job: OpenJob) => Promise<T>): Promise<T> {
    const job = await OpenJob.open(this.#setup, async () => ({ registry: await this.reader.open(part) }));
    return work(job).finally(() => job.close());
  }

  /** Revokes what an earlier attempt at the part did not deliver. */
  async startPart(
    writing: PartWriting,
    file: CredentialFile = this.#folder.fileOf(writing.index),
  ): Promise<Run> {
    return startPart((await this.ledger()).store, { ...writing, file, time: secondsOf(this.now()) });
  }

  /** Has `work` issue up to `credentials` into the part's file, and describes that file for the manifest. */
  async writePart<T>(
    job: OpenJob,
    writing: PartWriting,
    credentials: number,
    work: (outlet: Outlet, run: Run) => Promise<T>,
  ): Promise<{ done: T; entry: PartEntry }> {
    const { template, options } = this.order;
    const [ledger, signer] = [await this.ledger(), await signHere(template, this.#equipment.keyring)];
    await this.#folder.checkIsShared(writing.parent.id);
    const file = this.#folder.fileOf(writing.index);
    const run = await this.startPart(writing, file);
    const terms = {
      signBatch: inSlices(signer),
      includeStopped: options.includeStopped,
      entryBlock: credentials,
    };
    // The audit trail has the coordinator's entry for the whole run, so this actor is never recorded.
    const issuance = new Issuance({
      plan: job.plan,
      time: job.time,
      ledger,
      run,
      actor: "library",
      ...terms,
    });
    try {
      await run.whileOurs(() => file.open());
      const done = await work(
        outletFor({ issuance, run, batchRows: signer.batchRows, depth: signer.depth }, file),
        run,
      );
      await file.complete();
      await run.finish();
      return { done, entry: await this.#folder.entryOf(writing.index, job.registry.rowCount) };
    } catch (error) {
      await run.noteFailure();
      await file.complete().catch(() => {});
      throw error;
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.reader.close(), this.#ledger?.then(({ store }) => store.close())]);
  }
}
