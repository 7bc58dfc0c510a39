/** What `validate` does once its flags are parsed. */
import type { Level } from "../../engine/rules/rule.ts";
import { dateIn } from "../../engine/values/dates.ts";
import { withRowFindings } from "../../registry/dataset/apply-findings.ts";
import type { DatasetFindings, DatasetProblem } from "../../registry/dataset/findings.ts";
import { compileRowFindings, type Finding, findingOf } from "../../registry/dataset/row-findings.ts";
import type { Registry } from "../../registry/types.ts";
import type { Concept } from "../../vocab/types.ts";
import type { Context } from "../context.ts";
import type { DatasetFlags } from "../dataset-flags.ts";
import { type EntryFlags, entryOf } from "../entry-flags.ts";
import { openDataset } from "../open-dataset.ts";
import { checkOutputsAreNew } from "../output.ts";
import { startProgress } from "../progress.ts";
import { type CommonFlags, openModel, readSettings } from "../settings.ts";
import { count } from "../wording.ts";
import { type CensoredCopy, openCensoredCopy } from "./censored-copy.ts";
import { Report } from "./report.ts";

export interface ValidateFlags extends CommonFlags, EntryFlags, DatasetFlags {
  readonly mapping?: string;
  readonly system?: string;
  readonly censored?: string;
}

/** Prints findings as JSON Lines, or gathers them for a report, and counts them. */
class Printer {
  readonly #context: Context;
  readonly #report: Report | undefined;
  readonly #counts = { error: 0, warning: 0 };

  constructor(context: Context, asJson: boolean) {
    this.#context = context;
    this.#report = asJson ? undefined : new Report();
  }

  async add(findings: readonly Finding[]): Promise<void> {
    for (const finding of findings) {
      this.#counts[finding.level] += 1;
      this.#report?.add(finding);
    }
    if (this.#report === undefined)
      await this.#context.print(findings.map((finding) => JSON.stringify(finding)));
  }

  /** Says how many there were. */
  async finish(columns: readonly string[]): Promise<string> {
    const { error, warning } = this.#counts;
    if (error > 0) this.#context.markRefused();
    await this.#context.print(this.#report?.lines(columns) ?? []);
    return `${count(error, "error")}, ${count(warning, "warning")}`;
  }
}

/** The findings that are about no one row. */
function datasetFindings(
  registry: Registry,
  concept: Concept,
  { whole, unchecked }: DatasetFindings,
): Finding[] {
  const ofColumn = (problem: DatasetProblem, level: Level): Finding => {
    const column = registry.filledClaims.find(({ path }) => path === problem.path)?.column;
    return findingOf(concept, null, level, { ...problem, column });
  };
  return [
    ...whole.map((problem) => ofColumn(problem, problem.level)),
    ...unchecked.map((problem) => ofColumn(problem, "warning")),
    ...registry.strays.map((message) => findingOf(concept, null, "error", { code: "stray_row", message })),
  ];
}

export async function runValidate(context: Context, source: string, flags: ValidateFlags): Promise<void> {
  checkOutputsAreNew(context, flags.censored);
  const model = await openModel(context, await readSettings(context, flags));
  const { concept } = entryOf(model, flags);
  const today = dateIn(flags.now ?? new Date(), model.contents.meta.timezone);
  const { registry, findings } = await openDataset(
    context,
    flags,
    { source, model, concept, today },
    withRowFindings,
  );
  const progress = startProgress(context, registry.rowCount);
  let copy: CensoredCopy | undefined;
  try {
    if (flags.censored !== undefined)
      copy = await openCensoredCopy(context, flags.censored, registry, concept);
    const printer = new Printer(context, flags.json === true);
    const findingsOf = compileRowFindings(registry, model, concept, today);
    let skipped = 0;
    for await (const rows of registry.rows()) {
      const found = rows.flatMap((row) => {
        const own = row.kind === "skipped" ? [] : findingsOf(row);
        if (row.kind === "skipped") skipped += 1;
        copy?.add(row, own);
        return own;
      });
      await printer.add(found);
      await copy?.flush();
      progress.advance(rows.length);
    }
    progress.finish();
    await printer.add(datasetFindings(registry, concept, findings));
    const counts = await printer.finish(registry.columns);
    if (copy !== undefined) context.tell(await copy.finish());
    const unchecked =
      findings.unchecked.length > 0 ? ` ${count(findings.unchecked.length, "rule")} not checked.` : "";
    context.tell(`${count(registry.rowCount, "row")} read, ${skipped} skipped: ${counts}.${unchecked}`);
  } catch (error) {
    progress.finish();
    await copy?.discard();
    throw error;
  } finally {
    await registry.close();
  }
}
