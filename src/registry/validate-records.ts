import type { Level } from "../engine/rules/rule.ts";
import type { Concept } from "../vocab/types.ts";
import { withRowFindings } from "./dataset/apply-findings.ts";
import type { DatasetProblem } from "./dataset/findings.ts";
import { type CheckedOptions, type CheckedRegistry, openCheckedRegistry } from "./dataset/open-checked.ts";
import { compileRowFindings, type Finding, findingOf } from "./dataset/row-findings.ts";
import type { Source } from "./open-source.ts";
import { type RecordsOptions, readRecordsOptions } from "./records-options.ts";
import type { RegistryRow } from "./types.ts";

/**
 * The options of `validateRecords`.
 *
 * @example
 * const options: ValidateOptions = { model, concept: "Person", deliver: (findings) => console.table(findings) };
 */
export interface ValidateOptions extends RecordsOptions {
  /** Takes the findings in batches, so that they need not fit in memory. */
  readonly deliver?: (findings: readonly Finding[]) => void | Promise<void>;
}

/**
 * What `validateRecords` found.
 *
 * @example
 * const report: ValidationReport = await validateRecords("people.csv", { model, concept: "Person" });
 * if (report.errors > 0) process.exitCode = 1;
 */
export interface ValidationReport {
  readonly read: number;
  /** Rows that do not pass the mapping's `where`. */
  readonly skipped: number;
  /** How many findings there are of each level. */
  readonly errors: number;
  readonly warnings: number;
  /** How many rules were not checked, for want of the data that `with` gives. */
  readonly unchecked: number;
  /** Empty when `deliver` took them. */
  readonly findings: readonly Finding[];
  /** What the reader decided, such as an encoding or the order of a column's dates. */
  readonly notices: readonly string[];
}

/** The findings that are about no one row. */
function datasetFindings({ registry, findings }: CheckedRegistry, concept: Concept): Finding[] {
  const ofColumn = (problem: DatasetProblem, level: Level): Finding => {
    const column = registry.filledClaims.find(({ path }) => path === problem.path)?.column;
    return findingOf(concept, null, level, { ...problem, column });
  };
  return [
    ...findings.whole.map((problem) => ofColumn(problem, problem.level)),
    ...findings.unchecked.map((problem) => ofColumn(problem, "warning")),
  ];
}

/** Hands over the findings of each batch of rows, and last those of the whole. `onRow` sees every row. */
export async function validateRegistry(
  checked: CheckedRegistry,
  { model, concept, today }: Pick<CheckedOptions, "model" | "concept" | "today">,
  deliver: (findings: readonly Finding[], read: number) => Promise<void>,
  onRow?: (row: RegistryRow, findings: readonly Finding[]) => void,
): Promise<Omit<ValidationReport, "findings" | "notices">> {
  const { registry } = checked;
  const findingsOf = compileRowFindings(registry, model, concept, today);
  const counts = { read: registry.rowCount, skipped: 0, errors: 0, warnings: 0 };
  function report(findings: readonly Finding[], read: number): Promise<void> {
    for (const { level } of findings) counts[`${level}s`] += 1;
    return deliver(findings, read);
  }
  for await (const rows of registry.rows()) {
    const found = rows.flatMap((row) => {
      const own = row.kind === "skipped" ? [] : findingsOf(row);
      if (row.kind === "skipped") counts.skipped += 1;
      onRow?.(row, own);
      return own;
    });
    await report(found, rows.length);
  }
  await report(datasetFindings(checked, concept), 0);
  const ofOrphan = (message: string): Finding =>
    findingOf(concept, null, "error", { code: "stray_row", message });
  for await (const messages of registry.orphans.all()) await report(messages.map(ofOrphan), 0);
  return { ...counts, unchecked: checked.findings.unchecked.length };
}

/**
 * Reports everything in a registry that breaks the model or its rules, as `claimsmith validate` does.
 *
 * @example
 * const { findings } = await validateRecords("people.csv", { model, concept: "Person" });
 * for (const { row, column, message } of findings) console.log(row, column, message);
 */
export async function validateRecords(source: Source, options: ValidateOptions): Promise<ValidationReport> {
  const reading = readRecordsOptions(source, options, ["deliver"]);
  const findings: Finding[] = [];
  const { deliver = (batch): void => batch.forEach((finding) => void findings.push(finding)) } = options;
  const checked = await openCheckedRegistry(reading, withRowFindings);
  try {
    const counts = await validateRegistry(checked, reading, async (batch) => deliver(batch));
    return { ...counts, findings, notices: checked.registry.notices };
  } finally {
    await checked.registry.close();
  }
}
