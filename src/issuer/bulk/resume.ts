/** Records a run, and finds the one that `--resume` takes up. */

import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { recordAudit } from "../../store/audit.ts";
import { deliveredCount, newestRun, withTheirParts } from "../../store/runs.ts";
import { openStoreIfThere } from "../../store/store.ts";
import type { Database, RunRow } from "../../store/tables.ts";
import { readTypedFile } from "../../vocab/yaml/text-file.ts";
import type { Authority } from "../authority.ts";
import { isPaper } from "../formats.ts";
import type { Ledger } from "../ledger/ledger.ts";
import { storeKeyOf } from "../ledger/signing-keys.ts";
import type { SyncOptions } from "../sync/options.ts";
import { secondsOf } from "../time.ts";
import { attemptsAt, startAttempt } from "./attempt.ts";
import type { OpenJob } from "./job.ts";
import { Run } from "./run.ts";
import { cannotResume, type RunOutput } from "./run-output.ts";
import type { BulkRequest } from "./session.ts";

export interface FoundRun {
  readonly run: RunRow;
  /** It finished, and its output is no longer there to go on with. */
  readonly isOver: boolean;
}

/** What a run will be recorded as. */
export interface RunClaim {
  readonly isSync: boolean;
  /** A digest of the run's inputs, a random part that tells it from another run over them, and its format if on paper. */
  readonly inputs: string;
  /** The run that it takes up. */
  readonly earlier?: RunRow;
}

async function findIn(
  db: Database,
  { command, type }: BulkRequest,
  file?: RunOutput,
): Promise<FoundRun | undefined> {
  const run = await newestRun(db, { type, is_sync: Number(command === "sync") }, file?.path ?? null);
  if (run === undefined) return undefined;
  if (file !== undefined && existsSync(file.path)) return { run, isOver: false };
  if (run.finished_at !== null) return { run, isOver: true };
  if (
    file === undefined ||
    (await deliveredCount(
      db,
      await withTheirParts(db, await attemptsAt(db, run)),
      Number.MAX_SAFE_INTEGER,
    )) === 0
  )
    return { run, isOver: false };
  throw cannotResume(
    `${file.name} is gone, so what was delivered is not known; "sync" replaces what may be lost`,
  );
}

/** The last run with this output. With none, the run starts from the beginning. */
export async function findEarlierRun(
  { store: location }: Authority,
  request: BulkRequest,
  file?: RunOutput,
): Promise<FoundRun | undefined> {
  if (location === undefined) throw cannotResume("only a store remembers a run");
  const store = await openStoreIfThere(location.address, location.cwd);
  const found = await store?.read((db) => findIn(db, request, file)).finally(() => store.close());
  if (found === undefined && file?.isEmpty() === false)
    throw cannotResume(`the store knows of no run that wrote ${file.name}`);
  return found;
}

/** Nothing for a mapping that is not a file. */
export async function mappingFileText({
  options: { mapping },
  terminal,
}: Pick<OpenJob, "options" | "terminal">): Promise<string | undefined> {
  return typeof mapping === "string"
    ? readTypedFile(resolve(terminal.cwd ?? "", mapping), mapping)
    : undefined;
}

/** Keyed by the keyring's secret, and so covers the signing key too. Part of the store's format. */
async function digestInputs(
  { keyring, identity }: Authority,
  command: string,
  { registry, plan, options, terminal }: OpenJob,
): Promise<string> {
  if (registry.digest === undefined) throw new RangeError("The source was opened with no digest.");
  const { mapping = null, keepCodes = false } = options;
  const mappingText = (await mappingFileText({ options, terminal })) ?? (mapping && JSON.stringify(mapping));
  const choices = [command, plan.type.id, registry.system ?? null, keepCodes, ...(options.keys ?? [])];
  if (isPaper(plan.format)) choices.push(plan.formDigest);
  const keyHeader = { ...identity.keyHeader, kid: keyring.signer.kid };
  return storeKeyOf(keyring).secret.digest([
    choices,
    registry.digest,
    mappingText,
    plan.modelDigest,
    identity.id,
    keyHeader,
  ]);
}

/** Refuses to take up a run whose inputs were other than this one's. */
export async function claimRun(
  authority: Authority,
  command: BulkRequest["command"],
  job: OpenJob,
  found?: FoundRun,
): Promise<RunClaim> {
  const digest = await digestInputs(authority, command, job);
  const isSync = command === "sync";
  const isSame = found?.run.inputs.startsWith(`${digest} `);
  if (!isSync && found?.isOver && isSame)
    throw cannotResume(
      "it has finished, and issuing again would give each row a second credential; to do so, leave out --resume",
    );
  const format = isPaper(job.plan.format) ? ` ${job.plan.form.format}` : "";
  if (found === undefined || found.isOver) return { isSync, inputs: `${digest} ${randomUUID()}${format}` };
  if (!isSame) throw cannotResume("its command, format, source, mapping, model, issuer or key has changed");
  if ((job.time.expiresAt ?? Infinity) <= secondsOf(authority.now()))
    throw cannotResume("its credentials have expired");
  return { isSync, inputs: found.run.inputs, earlier: found.run };
}

export async function startRun(
  { store }: Ledger,
  { plan, time, options, terminal }: OpenJob,
  { isSync, inputs, earlier }: RunClaim,
  output: RunOutput | undefined,
  { now, actor }: Authority,
): Promise<Run> {
  const written = options.resume ? await output?.readBack() : undefined;
  const { scope, force, includeStopped }: BulkRequest["options"] & Pick<SyncOptions, "force"> = options;
  const type = plan.type.id;
  const run = {
    type,
    inputs,
    started_at: time.issuedAt,
    output: output?.path ?? null,
    is_sync: Number(isSync),
    parent_id: null,
  };
  const { row, earlierAttempts } = await store.write(async (tx) => {
    const started = await startAttempt(tx, run, earlier && { run: earlier, written }, secondsOf(now()));
    const details = {
      type,
      scope,
      resumes: earlier?.id,
      force: force || undefined,
      include_stopped: includeStopped || undefined,
    };
    await recordAudit(tx, actor, { action: isSync ? "sync" : "issue", run: started.row.id, details });
    return started;
  });
  if (row.delivered_row > 0) terminal.tell?.(`Resuming after row ${row.delivered_row}.`);
  return new Run(store, row, earlierAttempts);
}
