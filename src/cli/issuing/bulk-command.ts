/** From the flags of `issue`, `sync` and `offers` to the issuer's options, and from its events to the terminal. */

import { existsSync, renameSync } from "node:fs";
import { format, parse } from "node:path";
import { count } from "../../count.ts";
import { fileStep } from "../../errors.ts";
import { Authority } from "../../issuer/authority.ts";
import { credentialLine } from "../../issuer/bulk/credential-file.ts";
import { OpenJob } from "../../issuer/bulk/job.ts";
import type { IssueAllOptions, RowCounts, Terminal } from "../../issuer/bulk/options.ts";
import type { Issued } from "../../issuer/issuance.ts";
import { IssuingPlan } from "../../issuer/plan.ts";
import { pick } from "../../pick.ts";
import { actorOf } from "../actor.ts";
import { type Context, printable } from "../context.ts";
import { readIdentity } from "../key-file.ts";
import { checkOutputsAreNew, checkOutputsDiffer } from "../output.ts";
import { startProgress } from "../progress.ts";
import { readKeyList } from "../record-keys.ts";
import { openRejects } from "../rejects.ts";
import { type CommonFlags, openModel, type Settings } from "../settings.ts";
import { storeLocation } from "../store-access.ts";
import type { IssuingFlags } from "./flags.ts";

export async function withAuthority<T>(
  context: Context,
  settings: Settings,
  { now }: CommonFlags,
  work: (authority: Authority) => Promise<T>,
): Promise<T> {
  const store = settings.store === undefined ? undefined : storeLocation(context, settings);
  const identity = await readIdentity(context, settings);
  const authority = await Authority.create({
    ...identity,
    ...settings.project,
    cwd: context.environment.cwd,
    model: await openModel(context, settings),
    store,
    url: settings.url,
    now,
  });
  return work(authority.as(actorOf(context))).finally(() => authority.close());
}

/** What `issue` and `sync` share. */
export function bulkOptions(context: Context, flags: IssuingFlags): IssueAllOptions {
  const { out = "-", outDir, distribute } = flags;
  const print = (lines: readonly Issued[]): Promise<void> => context.print(lines.map(credentialLine));
  const toFile = out === "-" ? { deliver: print } : { out };
  const output = distribute && outDir !== undefined ? { outDir } : toFile;
  const reading = pick(flags, ["mapping", "system", "keepCodes", "with", "withMapping", "scope"]);
  const signing = pick(flags, ["format", "dryRun", "strict", "resume", "workers", "distribute", "partRows"]);
  return { ...reading, ...signing, ...output };
}

export async function issueOptions(context: Context, flags: IssuingFlags): Promise<IssueAllOptions> {
  const keys = flags.keys === undefined ? undefined : await readKeyList(context, flags.keys);
  return { ...bulkOptions(context, flags), keys, includeStopped: flags.includeStopped };
}

/** Also checks, before any work, that the files to write are new. */
export function terminalFor(context: Context, { out, rejects, resume, dryRun }: IssuingFlags): Terminal {
  if (resume) checkOutputsDiffer(context, out, rejects);
  else checkOutputsAreNew(context, dryRun ? undefined : out, rejects);
  let rejectsFile = rejects;
  return {
    ...context.environment,
    tell: (message) => context.tell(printable(message)),
    async startPass(registry) {
      if (resume) setAside(context, rejectsFile);
      const refused = await openRejects(context, registry, rejectsFile);
      // A second pass comes only after one that refused nothing.
      rejectsFile = undefined;
      const progress = startProgress(context, registry.rowCount);
      return {
        async add(rowCount, refusals) {
          for (const { row, problems } of refusals) refused.add(row, problems);
          await refused.flush();
          progress.advance(rowCount);
        },
        end() {
          progress.finish();
          return refused.close();
        },
      };
    },
  };
}

/** For what signs nothing, and so needs no key. */
export async function withJob<T>(
  context: Context,
  settings: Settings,
  source: string,
  flags: IssuingFlags,
  work: (job: OpenJob) => Promise<T>,
): Promise<T> {
  const terminal = terminalFor(context, flags);
  const model = await openModel(context, settings);
  const plan = await IssuingPlan.compile(model, flags.credential, flags.format);
  const time = plan.timeAt(flags.now ?? new Date());
  const policy = settings.project?.policy;
  const needsStore =
    policy?.stopped_records === "refuse" && settings.store !== undefined && flags.explain === undefined;
  const stops = { policy, store: needsStore ? storeLocation(context, settings) : undefined };
  const options = await issueOptions(context, flags);
  const job = await OpenJob.open({ model, plan, time, source, options, terminal, stops });
  return work(job).finally(() => job.close());
}

/** A resumed run reports every refused row again. The earlier file may have been edited, so it is kept. */
function setAside(context: Context, rejects: string | undefined): void {
  if (rejects === undefined || rejects === "-" || !existsSync(context.path(rejects))) return;
  const { dir, name, ext } = parse(rejects);
  const aside = (attempt: number): string => format({ dir, name: `${name}.${attempt}`, ext });
  let attempt = 1;
  while (existsSync(context.path(aside(attempt)))) attempt += 1;
  fileStep("write", aside(attempt), () => renameSync(context.path(rejects), context.path(aside(attempt))));
  context.tell(`The earlier ${rejects} is now ${aside(attempt)}.`);
}

/** `good` says what became of the good rows. */
export function describeRows({ read, refused, skipped }: RowCounts, good: string): string {
  return `${count(read, "row")} read: ${good}, ${refused} refused, ${skipped} skipped.`;
}
