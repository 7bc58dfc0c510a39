/** Finds marks for no value in the columns of `where`: under `ended == null`, a `NULL` would skip a live record. */
import type { Row } from "../../table/types.ts";
import { formulaUses } from "../mapping/formula-uses.ts";
import type { FormulaInput, TablePlan } from "../mapping/plan.ts";
import { NO_VALUE_ADVICE } from "../values/no-value-marks.ts";
import { isUnexpectedMark } from "./formula-reader.ts";

export interface MarkCount {
  firstRow: number;
  rows: number;
}

export class WhereMarks {
  readonly #literals: readonly string[];
  readonly #counts: (MarkCount & { readonly input: FormulaInput })[];

  constructor({ where }: TablePlan) {
    this.#literals = where === undefined ? [] : formulaUses(where.source).literals;
    this.#counts = (where?.inputs ?? [])
      .filter(({ type }) => type === "string")
      .map((input) => ({ input, firstRow: 0, rows: 0 }));
  }

  add(rows: readonly Row[]): void {
    for (const count of this.#counts) {
      for (const row of rows) {
        if (!isUnexpectedMark(count.input.column.cell(row), count.input, this.#literals)) continue;
        count.firstRow ||= row.number;
        count.rows += 1;
      }
    }
  }

  tally(): MarkCount[] {
    return this.#counts.map(({ firstRow, rows }) => ({ firstRow, rows }));
  }

  /** Call it in row order. */
  merge(counts: readonly MarkCount[]): void {
    for (const [index, count] of this.#counts.entries()) {
      count.firstRow ||= counts[index]?.firstRow ?? 0;
      count.rows += counts[index]?.rows ?? 0;
    }
  }

  notices(): string[] {
    return this.#counts
      .filter(({ rows }) => rows > 0)
      .map(({ input, firstRow, rows }) => {
        const more = rows > 1 ? ` and ${rows - 1} more` : "";
        return `in row ${firstRow}${more}, the column "${input.column.name}" has a usual mark for no value, which "where" takes for a value; ${NO_VALUE_ADVICE}.`;
      });
  }
}
