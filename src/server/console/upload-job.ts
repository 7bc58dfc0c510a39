/** Reads an upload as `issue` reads a source: the same reader, dataset rules and plan. */
import { setImmediate } from "node:timers/promises";
import { type DraftBatch, draftBatch, type Job } from "../../issuer/bulk/drafts.ts";
import { enforceFindings } from "../../registry/dataset/apply-findings.ts";
import { checkDataset } from "../../registry/dataset/check-dataset.ts";
import { openRegistry } from "../../registry/open-registry.ts";
import type { Core } from "../core.ts";
import type { CheckRequest } from "./schemas.ts";
import { checkUploadedMapping, MAPPING_NAME, uploadedSource } from "./upload.ts";

/** A whole upload is one batch: the limit on rows keeps it small. */
export type DraftedUpload = Job & DraftBatch;

async function draftAll(job: Job): Promise<DraftedUpload> {
  const batches: DraftBatch[] = [];
  for await (const rows of job.registry.rows()) {
    batches.push(draftBatch(job, rows));
    // Lets other requests in.
    await setImmediate();
  }
  return {
    ...job,
    rows: batches.flatMap(({ rows }) => rows),
    drafts: batches.flatMap(({ drafts }) => drafts),
    refusals: batches.flatMap(({ refusals }) => refusals),
    warnings: batches.flatMap(({ warnings }) => warnings),
  };
}

export async function withUpload<T>(
  { model, issuer, options, now }: Core,
  { credential, file, mapping }: CheckRequest,
  work: (upload: DraftedUpload) => Promise<T>,
): Promise<T> {
  const plan = await issuer.plan(credential);
  const time = plan.timeAt(now());
  const { system: ownSystem } = checkUploadedMapping(mapping);
  const reading = { model, today: time.today };
  const registry = await openRegistry({
    ...reading,
    ...uploadedSource(file),
    concept: plan.type.issued,
    mapping: MAPPING_NAME,
    mappingText: mapping,
    system: ownSystem === undefined ? options.system : undefined,
    keepCodes: options.keepCodes && (ownSystem ?? options.system) !== undefined,
    wanted: (path) => plan.uses(path),
  });
  try {
    const noOtherData = { ...reading, sources: [], cwd: "", system: registry.system };
    const findings = await checkDataset(registry, plan.type.issued, noOtherData);
    return await work(await draftAll({ registry: enforceFindings(registry, findings), plan, time }));
  } finally {
    await registry.close();
  }
}
