/** Names what a sync writes under `--out-dir`. */

import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileStep } from "../../errors.ts";
import { isUnfinished } from "../../issuer/distribute/part-folder.ts";
import { isPaper } from "../../issuer/formats.ts";
import { isoTime, secondsOf } from "../../issuer/time.ts";
import type { Context } from "../context.ts";
import type { SyncTask } from "./sync-tasks.ts";

const DATED = /^\d{4}-\d\d-\d\dT\d{6}Z(_\d+)?$/;

/** The newest folder of this registry, if its sync was cut short. */
function unfinishedFolder(context: Context, outDir: string, prefix: string): string | undefined {
  const newest = fileStep("read", outDir, () => readdirSync(context.path(outDir)))
    .filter((name) => name.startsWith(prefix) && DATED.test(name.slice(prefix.length)))
    .sort(new Intl.Collator("en", { numeric: true }).compare)
    .at(-1);
  return newest !== undefined && isUnfinished(context.path(join(outDir, newest))) ? newest : undefined;
}

/** A file, or for a distributed sync a folder. Two runs in one second get names that differ too. */
export function withDatedOutputs(context: Context, task: SyncTask, now: Date): SyncTask {
  const { outDir, credential, scope, delivery, format, distribute } = task;
  if (outDir === undefined || task.dryRun) return task;
  fileStep("write", outDir, () => mkdirSync(context.path(outDir), { recursive: true, mode: 0o700 }));
  const kinds = [delivery === "wallet" ? "offers" : [], isPaper(format) ? String(format) : []].flat();
  const prefix = [credential, scope ?? [], kinds, ""]
    .flat()
    .join("-")
    .replace(/[^\p{L}\p{N}_-]/gu, "_");
  const outputsAt = (name: string): Pick<SyncTask, "out" | "outDir" | "rejects"> => ({
    ...(distribute ? { outDir: join(outDir, name) } : { out: join(outDir, `${name}.jsonl`) }),
    rejects: join(outDir, `${name}.rejects.csv`),
  });
  // The next sync for wallets replaces what the last one lost, so it is never resumed.
  const unfinished =
    task.resume && delivery !== "wallet" ? unfinishedFolder(context, outDir, prefix) : undefined;
  if (unfinished !== undefined) return { ...task, ...outputsAt(unfinished) };
  const stem = prefix + isoTime(secondsOf(now)).replaceAll(":", "");
  for (let attempt = 1; ; attempt++) {
    const outputs = outputsAt(attempt === 1 ? stem : `${stem}_${attempt}`);
    if (!Object.values(outputs).some((name) => existsSync(context.path(name))))
      return { ...task, ...outputs, resume: false };
  }
}
