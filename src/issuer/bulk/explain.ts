import type { DeriveStep } from "../../engine/derive.ts";
import type { JsonObject } from "../../json.ts";
import type { ReadStep, RegistryRow, RowProblem } from "../../registry/types.ts";
import type { Job } from "./drafts.ts";

/** How one row became claims, or why it did not. It holds personal data. */
export interface Explanation {
  readonly row: number;
  readonly key: string;
  readonly outcome: "good" | "refused" | "skipped";
  readonly steps: readonly (ReadStep | DeriveStep)[];
  readonly claims?: JsonObject;
  readonly problems: readonly RowProblem[];
}

/** One for each row with this key: a registry may hold a record's cancelled versions too. */
export async function explainKey(job: Job, key: string): Promise<Explanation[]> {
  const explanations: Explanation[] = [];
  for await (const rows of job.registry.rows()) {
    for (const row of rows) if (row.key === key) explanations.push(explainRow(job, row, key));
  }
  return explanations;
}

function explainRow({ registry, plan, time }: Job, row: RegistryRow, key: string): Explanation {
  const steps = [...registry.explain(row)];
  const known = { row: row.source.number, key, steps };
  if (row.kind === "skipped") return { ...known, outcome: "skipped", problems: [] };
  if (row.kind === "refused") return { ...known, outcome: "refused", problems: row.problems };
  const drafted = plan.draft(row, time, registry.system, (step) => steps.push(step));
  if ("draft" in drafted) return { ...known, outcome: "good", claims: drafted.draft.claims, problems: [] };
  return {
    ...known,
    outcome: "refused",
    problems: drafted.problems.map((problem) => registry.locate(row, problem)),
  };
}
