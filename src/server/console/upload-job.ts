/** Reads an upload as `issue` reads a source: the same reader, dataset rules and plan. */
import { setImmediate } from "node:timers/promises";
import { ClaimsmithError } from "../../errors.ts";
import { type DraftBatch, draftBatch, type Job } from "../../issuer/bulk/drafts.ts";
import type { Format } from "../../issuer/formats.ts";
import { formatOf } from "../../issuer/project.ts";
import { enforceFindings } from "../../registry/dataset/apply-findings.ts";
import { checkDataset } from "../../registry/dataset/check-dataset.ts";
import { openRegistry } from "../../registry/open-registry.ts";
import type { Core } from "../core.ts";
import { mappingTextOf, projectRegistries, registryAt } from "./registries.ts";
import type { CheckRequest } from "./schemas/uploads.ts";
import { checkUploadedMapping, MAPPING_NAME, uploadedSource } from "./upload.ts";

/** A whole upload is one batch: the limit on rows keeps it small. */
export interface DraftedUpload extends Job, DraftBatch {
  /** Whose codes the drafts hold, where they are not canonical. */
  readonly keptSystem?: string;
}

async function draftAll(job: Job): Promise<Job & DraftBatch> {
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

/** A project's mapping is read with its registry's settings, so that an upload signs what a sync would. */
async function mappingOf(
  core: Core,
  { credential, mapping, registry: number }: CheckRequest,
): Promise<{ mappingText: string; system?: string; keepCodes?: boolean }> {
  if (mapping !== undefined && number === undefined) {
    const { system, keepCodes } = core.options;
    const { system: own } = checkUploadedMapping(mapping);
    return {
      mappingText: mapping,
      system: own === undefined ? system : undefined,
      keepCodes: keepCodes && (own ?? system) !== undefined,
    };
  }
  if (mapping !== undefined || number === undefined)
    throw new ClaimsmithError("invalid_body", 'Give either "mapping" or "registry".');
  const registry = registryAt(core, number);
  if (registry.type !== core.model.credential(credential).key)
    throw new ClaimsmithError("invalid_body", `Registry number ${number} is of ${registry.type}.`);
  const mappingText = await mappingTextOf(core, registry);
  checkUploadedMapping(mappingText);
  return { mappingText, system: registry.system, keepCodes: registry.keep_codes };
}

/** Cards are made in the format that the project's own cards of the type have. */
function formatFor(core: Core, { credential, delivery }: CheckRequest): Format {
  const { key } = core.model.credential(credential);
  const own = projectRegistries(core).find(
    (registry) => registry.type === key && registry.delivery === delivery,
  );
  return formatOf(own ?? { delivery });
}

export async function withUpload<T>(
  core: Core,
  body: CheckRequest,
  work: (upload: DraftedUpload) => Promise<T>,
): Promise<T> {
  const plan = await core.issuer.plan(body.credential, formatFor(core, body));
  const time = plan.timeAt(core.now());
  const mapping = await mappingOf(core, body);
  const reading = { model: core.model, today: time.today };
  const registry = await openRegistry({
    ...reading,
    ...uploadedSource(body.file),
    ...mapping,
    concept: plan.type.issued,
    mapping: MAPPING_NAME,
    wanted: (path) => plan.uses(path),
  });
  try {
    const noOtherData = { ...reading, sources: [], cwd: "", system: registry.system };
    const findings = await checkDataset(registry, plan.type.issued, noOtherData);
    const drafted = await draftAll({ registry: enforceFindings(registry, findings), plan, time });
    const keepsCodes = mapping.keepCodes && plan.form.dialect === undefined;
    return await work({ ...drafted, keptSystem: keepsCodes ? registry.system : undefined });
  } finally {
    await registry.close();
  }
}
