import type { RowWarning } from "../../registry/dataset/warning-tally.ts";
import type { Registry, RegistryRow, RowProblem } from "../../registry/types.ts";
import type { Draft, IssueTime, IssuingPlan } from "../plan.ts";

/** One credential type over one registry. All its credentials share one time, which so hides their order. */
export interface Job {
  readonly registry: Registry;
  readonly plan: IssuingPlan;
  readonly time: IssueTime;
}

export interface RowDraft extends Draft {
  readonly row: number;
}

export interface Refusal {
  readonly row: RegistryRow;
  readonly problems: readonly RowProblem[];
}

/** Each row of a batch is drafted, refused or skipped. */
export interface DraftBatch {
  readonly rows: readonly RegistryRow[];
  readonly drafts: readonly RowDraft[];
  readonly refusals: readonly Refusal[];
  /** Of the rows that are drafted. */
  readonly warnings: readonly RowWarning[];
}

/** Rows read equal the rest added up. */
export interface RowCounts {
  read: number;
  good: number;
  refused: number;
  skipped: number;
}

/** Told of each batch of a pass over the registry. */
export type BatchListener = (
  rowCount: number,
  refusals: readonly Refusal[],
  warnings: readonly RowWarning[],
) => Promise<void>;

export function draftBatch({ registry, plan, time }: Job, rows: readonly RegistryRow[]): DraftBatch {
  const drafts: RowDraft[] = [];
  const refusals: Refusal[] = [];
  const warnings: RowWarning[] = [];
  for (const row of rows) {
    if (row.kind === "refused") refusals.push({ row, problems: row.problems });
    if (row.kind !== "record") continue;
    const drafted = plan.draft(row, time, registry.system);
    if ("draft" in drafted) {
      drafts.push({ ...drafted.draft, row: row.source.number });
      for (const { code, message, path, rule } of row.warnings?.concat(drafted.warnings) ?? drafted.warnings)
        warnings.push({ row: row.source.number, code, message, path, rule });
      continue;
    }
    const problems = drafted.problems.map((problem) =>
      problem.code === "invalid_holder_key"
        ? { ...problem, column: registry.holderKeyColumn }
        : registry.locate(row, problem),
    );
    refusals.push({ row, problems });
  }
  return { rows, drafts, refusals, warnings };
}

/** Drafts every row, hands each batch to `use`, and counts. */
export async function forEachBatch(
  job: Job,
  listener: BatchListener,
  use?: (batch: DraftBatch) => Promise<void>,
  batchRows?: number,
): Promise<RowCounts> {
  const counts: RowCounts = { read: 0, good: 0, refused: 0, skipped: 0 };
  for await (const rows of job.registry.rows(batchRows)) {
    const batch = draftBatch(job, rows);
    await use?.(batch);
    await listener(rows.length, batch.refusals, batch.warnings);
    counts.read += rows.length;
    counts.good += batch.drafts.length;
    counts.refused += batch.refusals.length;
    counts.skipped += rows.filter((row) => row.kind === "skipped").length;
  }
  return counts;
}
