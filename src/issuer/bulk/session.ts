/** The steps that `issueAll` and `sync` share: from a source to a recorded run with a signer and an output. */

import { resolve } from "node:path";
import { closingOnError } from "../../closing.ts";
import type { ErrorCode } from "../../error-codes.ts";
import { ClaimsmithError } from "../../errors.ts";
import type { Source } from "../../registry/open-source.ts";
import type { LockMode, Unlock } from "../../store/backend.ts";
import type { RunRow } from "../../store/tables.ts";
import type { Authority } from "../authority.ts";
import { postgresAddress } from "../distribute/address.ts";
import type { Coordinator } from "../distribute/coordinator.ts";
import { PartFolder } from "../distribute/part-folder.ts";
import { isPaper } from "../formats.ts";
import type { Ledger } from "../ledger/ledger.ts";
import type { SyncOptions } from "../sync/options.ts";
import { type BatchSigner, inSlices, signOnThreads } from "./batch-signer.ts";
import { CredentialFile } from "./credential-file.ts";
import { type JobSetup, OpenJob } from "./job.ts";
import type { IssueAllOptions, Terminal } from "./options.ts";
import { type Outlet, outletFor, whileOurs } from "./outlet.ts";
import type { RunClaim } from "./resume.ts";
import type { Run } from "./run.ts";
import type { RunOutput } from "./run-output.ts";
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

function outputOf({ options: { out, outDir }, terminal: { cwd = "" } }: BulkRequest): RunOutput | undefined {
  if (outDir !== undefined) return new PartFolder(resolve(cwd, outDir), outDir);
  return out === undefined ? undefined : new CredentialFile(resolve(cwd, out), out);
}

async function openJob(
  authority: Authority,
  setup: JobSetup,
  output: RunOutput | undefined,
): Promise<{ job: OpenJob; coordinator?: Coordinator }> {
  if (!(output instanceof PartFolder)) return { job: await OpenJob.open(setup) };
  const coordinator = await (await import("../distribute/coordinator.ts")).Coordinator.open(
    authority,
    setup,
    output,
  );
  return closingOnError(coordinator, async () => ({
    coordinator,
    job: await OpenJob.open({ ...setup, stops: undefined }, coordinator.openRegistry),
  }));
}

export class BulkSession {
  readonly job: OpenJob;
  /** Where workers take whole parts of the source. */
  readonly coordinator: Coordinator | undefined;
  readonly #authority: Authority;
  readonly #output: RunOutput | undefined;
  /** With a store. */
  #claim: RunClaim | undefined;
  #run: Promise<Run> | undefined;
  #signer: BatchSigner | undefined;
  #unlock: Unlock | undefined;

  /** Changes nothing yet. The caller closes it. */
  static async open(authority: Authority, request: BulkRequest): Promise<BulkSession> {
    const { options } = request;
    const { model, store } = authority;
    if (options.distribute) postgresAddress(store, "--distribute");
    const output = outputOf(request);
    if (!options.resume && !options.dryRun) output?.checkIsNew();
    const resuming = store !== undefined || options.resume ? await import("./resume.ts") : undefined;
    const found = options.resume ? await resuming?.findEarlierRun(authority, request, output) : undefined;
    const plan = await authority.plan(request.type, options.format);
    // A resumed run keeps its time, so that its derived claims are those it would have had.
    const time = plan.timeAt(
      found?.isOver === false ? new Date(found.run.started_at * 1000) : authority.now(),
    );
    // A sync has its own rules for stopped records, and a resumed file carries their stops over.
    const isPlainIssue =
      request.command === "issue" && (found?.isOver !== false || output instanceof PartFolder);
    const stops = isPlainIssue ? { store, policy: authority.project.policy } : undefined;
    const setup = { ...request, model, plan, time, withDigest: store !== undefined, stops };
    const session = new BulkSession(authority, await openJob(authority, setup, output), output);
    const { job } = session;
    return closingOnError(session, async () => {
      for (const warning of authority.identity.warnings) job.warn(warning);
      if (isPaper(plan.format) && authority.identity.certified !== undefined) job.warn(NO_CHAIN_ON_PAPER);
      session.#claim = await resuming?.claimRun(authority, request.command, job, found);
      return session;
    });
  }

  private constructor(
    authority: Authority,
    opened: { job: OpenJob; coordinator?: Coordinator },
    output?: RunOutput,
  ) {
    this.#authority = authority;
    this.job = opened.job;
    this.coordinator = opened.coordinator;
    this.#output = output;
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
    this.#run ??= startRun(await this.ledger(), this.job, claim, this.#output, this.#authority);
    return this.#run;
  }

  /** Records the run, opens its output, does `work`, and notes in the store how far it got. */
  async inRun<T>(work: (run: Run | undefined) => Promise<T>): Promise<T> {
    // The run comes before its file, so that no file is without one.
    const run = await this.startRun();
    const output = this.#output;
    try {
      if (output !== undefined) await whileOurs(run, () => output.open(run?.id));
      const result = await work(run);
      await output?.complete();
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

  /** For signing about `rowCount` credentials from this process. */
  async openOutlet(rowCount: number, run: Run | undefined): Promise<Outlet> {
    const { plan, time, options } = this.job;
    const signer = await this.#openSigner(rowCount, run);
    this.#signer = signer;
    const terms = { signBatch: inSlices(signer), run, includeStopped: options.includeStopped };
    const issuance = await this.#authority.issuance(plan, time, terms);
    return outletFor(
      { issuance, run, batchRows: signer.batchRows, depth: signer.depth },
      this.#file,
      options,
    );
  }

  async close(): Promise<void> {
    // First, so that the workers stop before the source's snapshot and the lock are given up.
    await this.coordinator?.close();
    // A file that fails to close here belongs to a run that has already failed.
    await Promise.allSettled([this.#signer?.close(), this.#file?.complete(), this.job.close()]);
    await this.#unlock?.();
  }

  get #file(): CredentialFile | undefined {
    return this.#output instanceof CredentialFile ? this.#output : undefined;
  }

  async #openSigner(rowCount: number, run?: Run): Promise<BatchSigner> {
    const { plan, time, options, terminal } = this.job;
    const template = this.#authority.template(plan, time);
    if (!options.distribute || run === undefined)
      return signOnThreads(template, this.#authority.keyring, threadCount(options.workers, rowCount));
    const { signOnWorkers } = await import("../distribute/sign-on-workers.ts");
    return signOnWorkers(this.#authority, template, run, (message) => terminal.tell?.(message));
  }
}
