/** The nightly job: each sync into dated files, then the status lists, then one summary for the scheduler. */

import { existsSync, rmSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";
import { invalidArgument, ownError, type Problem } from "../../errors.ts";
import type { Authority } from "../../issuer/authority.ts";
import { isPaper } from "../../issuer/formats.ts";
import { checkFolder } from "../../issuer/status/publish.ts";
import type { SyncReport } from "../../issuer/sync/options.ts";
import type { Context } from "../context.ts";
import type { Settings } from "../settings.ts";
import { publish } from "../status/publish.ts";
import { storeLocation } from "../store-access.ts";
import { withDatedOutputs } from "./dated-outputs.ts";
import type { SyncFlags } from "./run-sync.ts";
import type { SyncTask } from "./sync-tasks.ts";

interface Nightly {
  readonly tasks: readonly SyncTask[];
  readonly flags: SyncFlags;
  readonly settings: Settings;
  readonly syncTask: (task: SyncTask) => Promise<SyncReport>;
}

type Failure = Pick<Problem, "code" | "message">;

const COUNTS = [
  "read",
  "issued",
  "reissued",
  "unchanged",
  "held",
  "offered",
  "revoked",
  "refused",
  "skipped",
] as const;

function checkNotPublished(context: Context, { publish, outDir, out, rejects }: SyncFlags): void {
  for (const path of [outDir, out, rejects]) {
    if (publish === undefined || path === undefined || path === "-") continue;
    const way = relative(context.path(publish), context.path(path));
    if (way.split(sep)[0] !== ".." && !isAbsolute(way))
      throw invalidArgument(
        `${path} is inside ${publish}, so people's data would be published. Choose another folder.`,
      );
  }
}

/** One registry's failure must not keep the others, or the status lists, from being brought up to date. */
async function caught<T>(context: Context, work: () => Promise<T>): Promise<{ result?: T; error?: Failure }> {
  try {
    return { result: await work() };
  } catch (error) {
    const { code, message } = ownError(error);
    context.markFailed();
    context.tell(`error (${code}): ${message}`);
    return { error: { code, message } };
  }
}

export async function runNightly(
  context: Context,
  authority: Authority,
  { tasks, flags, settings, syncTask }: Nightly,
): Promise<void> {
  checkNotPublished(context, flags);
  const { publish: folder, dryRun, now } = flags;
  // A new or restored store would give status entries out twice, and the folder is what shows it.
  const check =
    folder === undefined
      ? undefined
      : await caught(context, () =>
          checkFolder(storeLocation(context, settings), authority.identity.id, folder),
        );
  const registries = [];
  for (const given of check?.error === undefined ? tasks : []) {
    const task = withDatedOutputs(context, given, authority.now());
    const { credential: type, scope, rejects, out = task === given ? undefined : task.outDir } = task;
    const format = isPaper(task.format) ? task.format : undefined;
    context.tell(
      `${type}${scope === undefined ? "" : ` (${scope})`}${format === undefined ? "" : ", on paper"}:`,
    );
    const { result: report, error } = await caught(context, () => syncTask(task));
    if (task !== given && rejects !== undefined && report?.refused === 0)
      rmSync(context.path(rejects), { force: true });
    const written = (file?: string): string | undefined =>
      file !== undefined && existsSync(context.path(file)) ? file : undefined;
    const files = { out: written(out), rejects: written(rejects) };
    if (files.out !== undefined) context.tell(`Wrote ${Object.values(files).filter(Boolean).join(" and ")}.`);
    const counts = Object.fromEntries(COUNTS.map((name) => [name, report?.[name] ?? 0]));
    const { run, applied = false, newlyRefused = 0, offersWithdrawn = 0, warnings = [] } = report ?? {};
    registries.push({
      type,
      scope,
      format,
      run,
      applied,
      ...counts,
      newly_refused: newlyRefused,
      offers_withdrawn: offersWithdrawn,
      ...files,
      warnings,
      error,
    });
  }
  const isPublishing = folder !== undefined && !dryRun && check?.error === undefined;
  const publishing = isPublishing
    ? await caught(context, () => publish(context, { ...settings, out: folder, now }))
    : check;
  // With a source and no --out, standard output holds the credentials.
  if (!flags.json || (flags.outDir ?? flags.out) === undefined) return;
  const failures = [...registries, publishing].filter((step) => step?.error !== undefined).length;
  const newProblems = registries.reduce((sum, registry) => sum + registry.newly_refused, failures);
  const published = isPublishing && publishing?.error === undefined;
  await context.print(
    JSON.stringify({ new_problems: newProblems, published, publish_error: publishing?.error, registries }),
  );
}
