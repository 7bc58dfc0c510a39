/**
 * In the store, each part is a run of its own, with its own file. So a part that is tried again is resumed as any
 * run is, and a later sync sees how far each part got.
 */

import { pick } from "../../pick.ts";
import { lockCounters } from "../../store/counters.ts";
import { runsWithInputs } from "../../store/runs.ts";
import type { Store } from "../../store/store.ts";
import type { Database, RunRow } from "../../store/tables.ts";
import { type Hold, isHeld } from "../../store/tasks.ts";
import { deleteOffersOfRuns } from "../../store/waiting-offers.ts";
import { attemptsAt, startAttempt } from "../bulk/attempt.ts";
import type { CredentialFile } from "../bulk/credential-file.ts";
import { Run, takenOver } from "../bulk/run.ts";

export interface PartOfRun {
  readonly parent: RunRow;
  readonly index: number;
}

/** The parent's, with the part's number after the random word. Part of the store's format. */
function inputsOf({ parent, index }: PartOfRun): string {
  return parent.inputs.replace(/^\S+ \S+/, `$&/${index}`);
}

export async function lastAttemptAt(db: Database, part: PartOfRun): Promise<RunRow | undefined> {
  return (await runsWithInputs(db, inputsOf(part))).at(-1);
}

export interface PartStart extends PartOfRun {
  readonly file: CredentialFile;
  readonly hold: Hold;
  readonly time: number;
  /** A line cannot be traced to its offer, so an earlier attempt's offers are withdrawn and the file begins anew. */
  readonly holdsOffers: boolean;
}

export async function startPart(store: Store, start: PartStart): Promise<Run> {
  const { parent, file, hold, time, holdsOffers } = start;
  const isRetry = (await store.read((db) => lastAttemptAt(db, start))) !== undefined;
  if (isRetry && holdsOffers) file.startOver();
  const written = isRetry && !holdsOffers ? await file.readBack() : undefined;
  const run = {
    ...pick(parent, ["type", "started_at", "is_sync"]),
    inputs: inputsOf(start),
    output: file.path,
    parent_id: parent.id,
  };
  const { row, earlierAttempts } = await store.write(
    async (tx) => {
      await lockCounters(tx);
      if (!(await isHeld(tx, hold))) throw takenOver();
      const last = await lastAttemptAt(tx, start);
      const earlier = last && { run: last, written, parents: await attemptsAt(tx, parent) };
      const started = await startAttempt(tx, run, holdsOffers ? undefined : earlier, time);
      if (holdsOffers && last !== undefined) await deleteOffersOfRuns(tx, started.earlierAttempts);
      return started;
    },
    // This waits for any batch that the earlier attempt is still recording.
    isRetry ? "exclusive" : "shared",
  );
  return new Run(store, row, earlierAttempts, hold);
}
