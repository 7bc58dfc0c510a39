/** Findings for people: by column, then by cause. */
import { withAnyRow } from "../../registry/dataset/check.ts";
import type { Finding } from "../../registry/dataset/row-findings.ts";
import { printable } from "../context.ts";

const ROWS_SHOWN = 10;

interface Cause {
  readonly first: Finding;
  readonly rows: number[];
  lastRow?: number;
  rowCount: number;
}

function describe({ first, rows, rowCount }: Cause): string {
  const more = rowCount > rows.length ? ` and ${rowCount - rows.length} more` : "";
  const where = rowCount === 0 ? "" : `${rowCount === 1 ? "row" : "rows"} ${rows.join(", ")}${more}: `;
  return `  ${first.level}: ${where}${rowCount > 1 ? withAnyRow(first.message) : first.message} [${first.rule}]`;
}

/** Its size depends on the causes, not on the rows. */
export class Report {
  readonly #byColumn = new Map<string | null, Map<string, Cause>>();

  add(finding: Finding): void {
    const { column, level, rule, message, row } = finding;
    const causes = this.#byColumn.get(column) ?? new Map<string, Cause>();
    this.#byColumn.set(column, causes);
    const key = `${level}\n${rule}\n${withAnyRow(message)}`;
    const cause = causes.get(key) ?? { first: finding, rows: [], rowCount: 0 };
    causes.set(key, cause);
    if (row === null || row === cause.lastRow) return;
    cause.lastRow = row;
    cause.rowCount += 1;
    if (cause.rows.length < ROWS_SHOWN) cause.rows.push(row);
  }

  /** In the order of the source's `columns`, errors first. */
  lines(columns: readonly string[]): string[] {
    const rank = (column: string | null): number =>
      column === null ? -1 : [...columns, column].indexOf(column);
    return [...this.#byColumn]
      .sort(([a], [b]) => rank(a) - rank(b))
      .flatMap(([column, causes]) => [
        column ?? "(whole rows)",
        ...[...causes.values()]
          .sort((a, b) => a.first.level.localeCompare(b.first.level, "en"))
          .map(describe),
      ])
      .map(printable);
  }
}
