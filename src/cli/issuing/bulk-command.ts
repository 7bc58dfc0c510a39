/** The steps that `issue` and `sync` share, from flags to a recorded run with a signer and an output. */
import { ClaimsmithError } from "../../errors.ts";
import { type BatchSigner, signHere, signOnThreads } from "../../issuer/bulk/batch-signer.ts";
import type { Job } from "../../issuer/bulk/drafts.ts";
import type { Signing } from "../../issuer/bulk/issue-registry.ts";
import type { Run } from "../../issuer/bulk/run.ts";
import { threadCount } from "../../issuer/bulk/threads.ts";
import { checkCertifiedAt } from "../../issuer/identity.ts";
import type { Ledger } from "../../issuer/ledger/ledger.ts";
import { secondsOf } from "../../issuer/plan.ts";
import type { RunRow } from "../../store/tables.ts";
import type { Context } from "../context.ts";
import { type IssuerInHand, openIdentity } from "../key-file.ts";
import { checkOutputsAreNew, continueOutput, type Output, openOutput } from "../output.ts";
import type { Settings } from "../settings.ts";
import { postgresAddress, storeAddress } from "../store-address.ts";
import { credentialLine } from "./credential-line.ts";
import type { IssuingFlags } from "./flags.ts";
import { withJob } from "./job.ts";

export interface Invocation {
  readonly context: Context;
  readonly name: "issue" | "sync";
  readonly flags: IssuingFlags;
  readonly settings: Settings;
}

export interface BulkCommand extends Invocation {
  readonly issuer: IssuerInHand;
  readonly job: Job;
  /** With a store: a digest of what the run reads. */
  readonly digest: string;
  /** The run that `--resume` takes up. */
  readonly earlier?: RunRow;
}

/** A run in the ledger, and with `--resume`, how much of the output file to keep. */
export interface OpenedRun {
  readonly run: Run;
  readonly keptBytes?: number;
}

export async function withBulkCommand(
  invocation: Invocation,
  source: string,
  work: (command: BulkCommand) => Promise<void>,
): Promise<void> {
  const { context, name, flags, settings } = invocation;
  if (!flags.resume) checkOutputsAreNew(context, flags.dryRun ? undefined : flags.out, flags.rejects);
  if (flags.distribute) postgresAddress(context, settings, "--distribute");
  const issuer = await openIdentity(context, settings);
  if (settings.store === undefined && !flags.resume) {
    return withJob(context, source, flags, settings, (job) =>
      work({ ...invocation, issuer, job, digest: "" }),
    );
  }
  const [resuming, { cannotResume, hasInputs }] = await Promise.all([
    import("./resuming.ts"),
    import("../../issuer/bulk/resume.ts"),
  ]);
  const found = flags.resume ? await resuming.findEarlierRun(invocation) : undefined;
  const earlier = found?.isOver ? undefined : found?.run;
  // A resumed run keeps its time, so that its derived claims are those it would have had.
  const now = earlier === undefined ? flags.now : new Date(earlier.started_at * 1000);
  return withJob(context, source, { ...flags, now }, settings, async (job) => {
    const digest = await resuming.digestInputs(context, name, job, flags, issuer);
    if (name === "issue" && found?.isOver && hasInputs(found.run, digest)) {
      throw cannotResume(
        "it has finished, and issuing again would give each row a second credential; to do so, leave out --resume",
      );
    }
    if (earlier !== undefined && !hasInputs(earlier, digest)) {
      throw cannotResume("its command, source, mapping, model, issuer or key has changed");
    }
    if (earlier !== undefined && (job.time.expiresAt ?? Infinity) <= secondsOf(flags.now ?? new Date())) {
      throw cannotResume("its credentials have expired");
    }
    if (flags.resume) resuming.setRejectsAside(context, flags);
    await work({ ...invocation, issuer, job, digest, earlier });
  });
}

/** Comes before the output file is made, so that no file is without its run. */
export async function openRun(
  { context, name, flags, job, digest, earlier }: BulkCommand,
  ledger: Ledger,
): Promise<OpenedRun> {
  const [{ Run }, { newInputs, settleRun }, { outputPath }, { readWritten }] = await Promise.all([
    import("../../issuer/bulk/run.ts"),
    import("../../issuer/bulk/resume.ts"),
    import("./resuming.ts"),
    import("./read-written.ts"),
  ]);
  const output = outputPath(context, flags);
  const written =
    flags.resume && output !== null ? await readWritten(output, flags.out ?? output) : undefined;
  const run = await ledger.store.write(async (db) => {
    const deliveredRow =
      earlier === undefined ? 0 : await settleRun(db, earlier, written, secondsOf(flags.now ?? new Date()));
    const inputs = earlier?.inputs ?? newInputs(digest);
    return Run.start(db, ledger, job, { output, inputs, deliveredRow, isSync: name === "sync" });
  });
  if (run.deliveredRow > 0) context.tell(`Resuming after row ${run.deliveredRow}.`);
  return { run, keptBytes: written?.bytes };
}

async function openSigner(
  { context, flags, settings, issuer, job }: BulkCommand,
  rowCount: number,
  run?: Run,
): Promise<BatchSigner> {
  const { identity, key } = issuer;
  checkCertifiedAt(identity, job.time.issuedAt);
  if (flags.distribute && run !== undefined) {
    const { signOnWorkers } = await import("../../issuer/distribute/coordinator.ts");
    const queue = { run, address: storeAddress(context, settings), key };
    return signOnWorkers(job, identity, queue, (message) => context.tell(message));
  }
  const count = threadCount(flags.workers, rowCount);
  return count === 1
    ? signHere(job.plan, identity, job.time)
    : signOnThreads(job.plan, identity, job.time, { key, count });
}

function openCredentialOutput({ context, flags: { out } }: BulkCommand, opened?: OpenedRun): Promise<Output> {
  return opened?.keptBytes === undefined || out === undefined
    ? openOutput(context, out)
    : continueOutput(context, out, opened.keptBytes);
}

/** Runs `work` with a signer for about `rowCount` rows, and a way to write credentials out. */
export function withSigning<T>(
  command: BulkCommand,
  opened: OpenedRun | undefined,
  rowCount: number,
  work: (signing: Signing) => Promise<T>,
): Promise<T> {
  const run = opened?.run;
  const { out = "-" } = command.flags;
  // A process that only seemed dead must not touch the file once another has resumed its run.
  const guarded = <R>(change: () => Promise<R>): Promise<R> =>
    run === undefined || out === "-" ? change() : run.whileOurs(change);
  async function sign(): Promise<T> {
    const signer = await openSigner(command, rowCount, run);
    let output: Output | undefined;
    try {
      output = await guarded(() => openCredentialOutput(command, opened));
      const { write, sync } = output;
      const deliver: Signing["deliver"] = async (issued) => {
        const lines = issued.map(credentialLine);
        await guarded(() => write(lines));
        // The ledger is about to note these as delivered, and a sync to revoke what they replace.
        if (run !== undefined) await sync();
      };
      return await work({ signer, deliver, run });
    } finally {
      await signer.close().finally(() => output?.close());
    }
  }
  return run === undefined ? sign() : run.complete(sign).catch((error: unknown) => adviseResume(error));
}

const RESUMABLE = ["unwritable_file", "store_failed", "worker_failed"];

function adviseResume(error: unknown): never {
  if (!(error instanceof ClaimsmithError) || !RESUMABLE.includes(error.code)) throw error;
  throw new ClaimsmithError(
    error.code,
    `${error.message} Once that is mended, run the same command with --resume.`,
  );
}
