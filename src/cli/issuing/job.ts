/** What `issue` and `sync` open, and how they report on a pass over the rows. */
import { ClaimsmithError } from "../../errors.ts";
import type { BatchListener, Job, RowCounts } from "../../issuer/bulk/drafts.ts";
import type { Ledger } from "../../issuer/ledger/ledger.ts";
import { IssuingPlan } from "../../issuer/plan.ts";
import { enforceFindings } from "../../registry/dataset/apply-findings.ts";
import { WarningTally } from "../../registry/dataset/warning-tally.ts";
import type { Registry } from "../../registry/types.ts";
import type { Context } from "../context.ts";
import type { IssuerInHand } from "../key-file.ts";
import { openDataset, tellWarnings } from "../open-dataset.ts";
import { startProgress } from "../progress.ts";
import { openRejects } from "../rejects.ts";
import { openModel, type Settings } from "../settings.ts";
import { storeAddress } from "../store-address.ts";
import type { IssuingFlags } from "./flags.ts";

export async function withJob(
  context: Context,
  source: string,
  flags: IssuingFlags,
  settings: Settings,
  work: (job: Job) => Promise<void>,
): Promise<void> {
  const model = await openModel(context, settings);
  const plan = await IssuingPlan.compile(model, flags.credential);
  const time = plan.timeAt(flags.now ?? new Date());
  const reading = {
    source,
    model,
    concept: plan.type.issued,
    today: time.today,
    keepCodes: flags.keepCodes,
    withDigest: settings.store !== undefined,
    wanted: (path: string) => plan.uses(path),
  };
  const { registry } = await openDataset(context, flags, reading, enforceFindings);
  try {
    if (flags.keepCodes && registry.system === undefined) {
      throw new ClaimsmithError(
        "invalid_argument",
        '--keep-codes needs a system: pass --system, or set "system:" in the mapping.',
      );
    }
    await work({ registry, plan, time });
  } finally {
    await registry.close();
  }
}

/** `--strict` passes over the rows twice, and their warnings are told once. */
const warnedOf = new WeakSet<Registry>();

/** Runs a pass over the rows, showing its progress and reporting its refusals and warnings. */
export async function reportingPass<T>(
  context: Context,
  { registry }: Job,
  rejectsFile: string | undefined,
  pass: (listener: BatchListener) => Promise<T>,
): Promise<T> {
  const rejects = await openRejects(context, registry, rejectsFile);
  const progress = startProgress(context, registry.rowCount);
  const tally = new WarningTally();
  try {
    return await pass(async (rowCount, refusals, warnings) => {
      for (const warning of warnings) tally.add(warning);
      for (const { row, problems } of refusals) rejects.add(row, problems);
      await rejects.flush();
      progress.advance(rowCount);
    });
  } finally {
    progress.finish();
    if (!warnedOf.has(registry)) tellWarnings(context, tally);
    warnedOf.add(registry);
    await rejects.close();
  }
}

export async function withLedger<T>(
  context: Context,
  settings: Settings & { readonly dryRun?: boolean },
  { identity, key }: IssuerInHand,
  time: number,
  work: (ledger: Ledger) => Promise<T>,
): Promise<T> {
  const { openLedger } = await import("../../issuer/ledger/ledger.ts");
  const ledger = await openLedger({
    address: storeAddress(context, settings),
    cwd: context.environment.cwd,
    identity,
    secretMaterial: key.d,
    url: settings.url,
    dryRun: settings.dryRun,
    time,
  });
  try {
    for (const notice of ledger.notices) context.tell(`warning: ${notice}`);
    return await work(ledger);
  } finally {
    await ledger.store.close();
  }
}

/** `good` says what became of the good rows. */
export function describeRows({ read, refused, skipped }: RowCounts, good: string): string {
  return `${read} ${read === 1 ? "row" : "rows"} read: ${good}, ${refused} refused, ${skipped} skipped.`;
}
