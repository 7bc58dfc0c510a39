/** What a worker can be asked to do. Each step takes and gives plain data, and is safe to run again. */

import type { CredentialContent, SigningTemplate } from "../../formats/writer.ts";
import type { SourceAnswer, SourcePart, SourceTask } from "../../registry/parts/types.ts";
import type { Hold } from "../../store/tasks.ts";
import { type Encounters, issueRows } from "../bulk/issue-rows.ts";
import type { PassNote } from "../bulk/job.ts";
import { compileSigning } from "../signing.ts";
import type { JobOrder } from "./job-order.ts";
import type { PartEntry } from "./part-folder.ts";
import type { PartOfRun } from "./part-run.ts";
import { census, diff, serve } from "./sync-steps.ts";
import type { Equipment, Workshop } from "./workshop.ts";

export interface StepContext {
  readonly equipment: Equipment;
  readonly hold: Hold;
  workshopFor(job: JobOrder): Promise<Workshop>;
}

export interface OnPart {
  readonly job: JobOrder;
  readonly part: SourcePart;
}

async function sign(
  {
    template,
    contents,
  }: { readonly template: SigningTemplate; readonly contents: readonly CredentialContent[] },
  { equipment }: StepContext,
): Promise<readonly string[]> {
  return (await compileSigning(template, equipment.keyring.signer))(contents);
}

/** A share of what must be known of the whole source before any row is used. */
async function profile(
  { job, task }: { readonly job: JobOrder; readonly task: SourceTask },
  { workshopFor }: StepContext,
): Promise<SourceAnswer> {
  return (await workshopFor(job)).reader.answer(task);
}

async function check({ job, part }: OnPart, { workshopFor }: StepContext): Promise<PassNote[]> {
  return (await workshopFor(job)).withRows(part, (rows) => rows.passInSilence());
}

async function issue(
  { job, part, hasHistory, ...ofRun }: OnPart & PartOfRun & { readonly hasHistory: boolean },
  { workshopFor, hold }: StepContext,
): Promise<{ notes: PassNote[]; met: Encounters; entry: PartEntry }> {
  const workshop = await workshopFor(job);
  const credentials = Math.min(part.rowCount, job.options.keys?.length ?? Infinity);
  const { done, entry } = await workshop.withRows(part, (rows) =>
    workshop.writePart(rows, { ...ofRun, hold, holdsOffers: false }, credentials, (outlet) =>
      issueRows(rows, rows.passInSilence, outlet, { hasHistory }),
    ),
  );
  return { notes: done.passed, met: done.met, entry };
}

export const STEPS = { sign, profile, check, issue, census, diff, serve };

export type StepName = keyof typeof STEPS;
export type StepInput<Name extends StepName> = Parameters<(typeof STEPS)[Name]>[0];
export type StepOutput<Name extends StepName> = Awaited<ReturnType<(typeof STEPS)[Name]>>;
