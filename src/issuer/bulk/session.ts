/** The steps that `issueAll` and `sync` share: from a source to a recorded run with a signer and an output. */

import { resolve } from "node:path";
import type { ErrorCode } from "../../error-codes.ts";
import { ClaimsmithError } from "../../errors.ts";
import type { Source } from "../../registry/open-source.ts";
import type { LockMode, Unlock } from "../../store/backend.ts";
import type { RunRow } from "../../store/tables.ts";
import type { Authority } from "../authority.ts";
import { postgresAddress } from "../distribute/address.ts";
import { isPaper } from "../formats.ts";
import type { Issuance, Issued } from "../issuance.ts";
import type { Ledger } from "../ledger/ledger.ts";
import type { RowOffer } from "../offers.ts";
import type { SyncOptions } from "../sync/options.ts";
import { type BatchSigner, inSlices, signOnThreads } from "./batch-signer.ts";
import { CredentialFile, credentialLine } from "./credential-file.ts";
import { OpenJob } from "./job.ts";
import type { IssueAllOptions, Terminal } from "./options.ts";
import type { RunClaim } from "./resume.ts";
import type { Run } from "./run.ts";
import { threadCount } from "./threads.ts";

const RESUMABLE: readonly ErrorCode[] = ["unwritable_file", "store_failed", "worker_failed"];

const NO_CHAIN_ON_PAPER =
  "A QR code has no room for the certificate chain, so those who check paper must trust your key itself.";

export interface BulkRequest {
  readonly command: "issue" | "sync";
  readonly type: string;
  readonly source: Source;
  readonly options: IssueAllOptions & Pick<SyncOptions, "deliverOffers">;
  readonly terminal: Terminal;
}

/** What a bulk run issues through. */
export interface Outlet extends Pick<BatchSigner, "batchRows" | "depth"> {
  readonly issuance: Issuance;
  /** With a store. */
  readonly run?: Run;
  /** Resolves once the credentials are written out. */
  deliver(issued: readonly Issued[]): Promise<void>;
  deliverOffers(offers: readonly RowOffer[]): Promise<void>;
}

export class BulkSession {
  readonly job: OpenJob;
  readonly #authority: Authority;
  /** With a store. */
  readonly #claim: RunClaim | undefined;
  readonly #file: CredentialFile | undefined;
  #run: Promise<Run> | undefined;
  #signer: BatchSigner | undefined;
  #unlock: Unlock | undefined;

  /** Changes nothing yet. The caller closes it. */
  static async open(authority: Authority, request: BulkRequest): Promise<BulkSession> {
    const { options, terminal } = request;
    const { model, store } = authority;
    if (options.distribute) postgresAddress(store, "--distribute");
    const { out } = options;
    const file = out === undefined ? undefined : new CredentialFile(resolve(terminal.cwd ?? "", out), out);
    if (!options.resume && !options.dryRun) file?.checkIsNew();
    const resuming = store !== undefined || options.resume ? await import("./resume.ts") : undefined;
    const found = options.resume ? await resuming?.findEarlierRun(authority, request, file) : undefined;
    const plan = await authority.plan(request.type, options.format);
    // A resumed run keeps its time, so that its derived claims are those it would have had.
    const time = plan.timeAt(
      found?.isOver === false ? new Date(found.run.started_at * 1000) : authority.now(),
    );
    // A sync has its own rules for stopped records, and a resumed run carries their stops over.
    const isPlainIssue = request.command === "issue" && found?.isOver !== false;
    const stops = isPlainIssue ? { store, policy: authority.project.policy } : undefined;
    const job = await OpenJob.open({ ...request, model, plan, time, withDigest: store !== undefined, stops });
    try {
      for (const warning of authority.identity.warnings) job.warn(warning);
      if (isPaper(plan.format) && authority.identity.certified !== undefined) job.warn(NO_CHAIN_ON_PAPER);
      return new BulkSession(
        authority,
        job,
        file,
        await resuming?.claimRun(authority, request.command, job, found),
      );
    } catch (error) {
      await job.close();
      throw error;
    }
  }

  private constructor(authority: Authority, job: OpenJob, file?: CredentialFile, claim?: RunClaim) {
    this.#authority = authority;
    this.job = job;
    this.#file = file;
    this.#claim = claim;
  }

  /** The run that this one takes up. */
  get earlier(): RunRow | undefined {
    return this.#claim?.earlier;
  }

  /** A keyed digest of the source, the mapping, the model and the key. Empty without a store. */
  get inputsDigest(): string {
    return this.#claim?.inputs.split(" ", 1).join() ?? "";
  }

  /** A sync needs the type to itself: it would take what another run is still writing out for lost, and revoke it. */
  async lock(mode: LockMode): Promise<boolean> {
    this.#unlock = await (await this.ledger()).store.tryLock(this.job.plan.type.id, mode);
    return this.#unlock !== undefined;
  }

  async ledger(): Promise<Ledger> {
    const ledger = await this.#authority.ledger({ dryRun: this.job.options.dryRun });
    for (const notice of ledger.notices.splice(0)) this.job.warn(notice);
    return ledger;
  }

  /** Records the run, once. A resumed run first revokes what it had not delivered. Nothing without a store. */
  async startRun(): Promise<Run | undefined> {
    const claim = this.#claim;
    if (claim === undefined) return undefined;
    const { startRun } = await import("./resume.ts");
    this.#run ??= startRun(await this.ledger(), this.job, claim, this.#file, this.#authority.now());
    return this.#run;
  }

  /** Has `work` issue about `rowCount` credentials, and notes in the store how far it got. */
  async issue<T>(rowCount: number, work: (outlet: Outlet) => Promise<T>): Promise<T> {
    // The run comes before its file, so that no file is without one.
    const run = await this.startRun();
    try {
      const result = await work(await this.#openOutlet(rowCount, run));
      await this.#file?.close();
      await run?.finish();
      return result;
    } catch (error) {
      await run?.noteFailure();
      if (run === undefined || !(error instanceof ClaimsmithError) || !RESUMABLE.includes(error.code))
        throw error;
      throw new ClaimsmithError(
        error.code,
        `${error.message} Once that is mended, run the same command with --resume.`,
      );
    }
  }

  async close(): Promise<void> {
    // A file that fails to close here belongs to a run that has already failed.
    await Promise.allSettled([this.#signer?.close(), this.#file?.close(), this.job.close()]);
    await this.#unlock?.();
  }

  async #openSigner(rowCount: number, run?: Run): Promise<BatchSigner> {
    const { plan, time, options, terminal } = this.job;
    const template = this.#authority.template(plan, time);
    if (!options.distribute || run === undefined)
      return signOnThreads(template, this.#authority.keyring, threadCount(options.workers, rowCount));
    const { signOnWorkers } = await import("../distribute/coordinator.ts");
    return signOnWorkers(this.#authority, template, run, (message) => terminal.tell?.(message));
  }

  async #openOutlet(rowCount: number, run?: Run): Promise<Outlet> {
    const { job } = this;
    const file = this.#file;
    const signer = await this.#openSigner(rowCount, run);
    this.#signer = signer;
    // A process that only seemed dead must not touch the file once another has resumed its run.
    const guarded = (change: () => Promise<void>): Promise<void> => (run ? run.whileOurs(change) : change());
    if (file !== undefined) await guarded(() => file.open());
    const delivering =
      <Line extends { readonly row?: number }>(
        asText: (line: Line) => string,
        toCaller?: (lines: readonly Line[]) => Promise<void> | void,
      ) =>
      async (lines: readonly Line[]): Promise<void> => {
        if (lines.length === 0) return;
        await (file === undefined ? toCaller?.(lines) : guarded(() => file.write(lines.map(asText))));
        // The store is about to note these as delivered, and a sync to revoke what they replace.
        if (run !== undefined) await file?.sync();
        run?.delivered(lines);
      };
    const options: BulkRequest["options"] = job.options;
    const deliver = delivering(credentialLine, options.deliver);
    const deliverOffers = delivering<RowOffer>(JSON.stringify, options.deliverOffers);
    const issuance = await this.#authority.issuance(job.plan, job.time, {
      signBatch: inSlices(signer),
      run,
      includeStopped: options.includeStopped,
    });
    return { issuance, run, deliver, deliverOffers, batchRows: signer.batchRows, depth: signer.depth };
  }
}
