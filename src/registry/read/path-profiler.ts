/** A misspelt path finds nothing, and would pass for an empty cell in every row. */
import { ClaimsmithError } from "../../errors.ts";
import { namesMember } from "../../table/json/row-paths.ts";
import { holdsValue } from "../../table/json/shape-clashes.ts";
import type { Row } from "../../table/types.ts";
import { type Column, quoted } from "../mapping/columns.ts";
import type { TablePlan } from "../mapping/plan.ts";
import { isRejectsTable } from "../reject-columns.ts";

export class PathProfiler {
  readonly #plan: TablePlan;
  #unfound: Column[];

  constructor(plan: TablePlan) {
    this.#plan = plan;
    // A rejects table holds few of the rows.
    const used = isRejectsTable(plan.columns) ? [] : plan.usedColumns;
    const isExcused = ({ name }: Column): boolean =>
      plan.columns.includes(name.replace(/\[\]$/, "")) ||
      plan.optionalColumns.some((optional) => namesMember(name, optional));
    this.#unfound = used.filter((column) => column.isPath && !isExcused(column));
  }

  add(rows: readonly Row[]): void {
    if (this.#unfound.length > 0)
      this.#unfound = this.#unfound.filter((column) => !rows.some((row) => holdsValue(column.cell(row))));
  }

  /** The paths that have found nothing. */
  tally(): string[] {
    return this.#unfound.map(({ name }) => name);
  }

  merge(unfound: readonly string[]): void {
    this.#unfound = this.#unfound.filter(({ name }) => unfound.includes(name));
  }

  /** Throws for a path in `where`, where a slip would decide who gets a credential. */
  notices(rowCount: number): string[] {
    const names = [...new Set(rowCount === 0 ? [] : this.tally())];
    if (names.length === 0) return [];
    const sentence = (paths: readonly string[]): string =>
      `no row has a value at ${quoted(paths)}. Check the spelling, or name the path under "optional_columns".`;
    const deciding = names.filter((name) =>
      this.#plan.where?.inputs.some(({ column }) => column.name === name),
    );
    if (deciding.length === 0) return [sentence(names)];
    throw new ClaimsmithError(
      "invalid_mapping",
      `${this.#plan.name}: "where" can't be trusted, since ${sentence(deciding)}`,
    );
  }
}
