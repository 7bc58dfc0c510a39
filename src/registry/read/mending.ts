/** Cells for a rejects table. CSV forgets what kind a cell was, so a typed one is written as text that means the same. */
import { cellText } from "../../table/cells.ts";
import { clashOf } from "../../table/json/shape-clashes.ts";
import type { Cell, Row } from "../../table/types.ts";
import type { TablePlan } from "../mapping/plan.ts";
import type { RowProblem } from "../types.ts";
import type { DecimalMark } from "../values/conventions.ts";
import { unmistakableNumber } from "../values/numbers.ts";
import { readText } from "../values/text.ts";
import type { Survey } from "./reading.ts";

/** Refusals that only the kind of the cell shows: as plain text, the same value would pass. */
const REFUSED_BY_KIND = ["ruined_number", "not_text", "suspect_date", "unusable_cell"];

/** The decimal mark of each column that is read as numbers. */
function numberColumns(plan: TablePlan, { conventions }: Survey): Map<string, DecimalMark | undefined> {
  const uses = [
    ...plan.fields.map(({ column, spelling, path }) => ({
      column,
      spelling,
      type: path.last.property?.type,
    })),
    ...[plan.where, ...plan.fields.map(({ formula }) => formula)].flatMap((formula) => formula?.inputs ?? []),
  ];
  return new Map(
    uses.flatMap(({ column, spelling, type }) =>
      column !== undefined && (type === "integer" || type === "decimal")
        ? [[column.name, spelling.decimal ?? conventions.get(column.name)?.decimal] as const]
        : [],
    ),
  );
}

/** Whether something that reads the cell at `index` finds no usable value. */
function isMissed({ usedColumns }: TablePlan, row: Row, index: number): boolean {
  return usedColumns.some((column) => {
    const cell = column.indexes.includes(index) ? column.cell(row) : null;
    return typeof cell === "object" && cell?.kind === "error";
  });
}

export function compileMending(
  plan: TablePlan,
  survey: Survey,
): (row: Row, problems: readonly RowProblem[]) => Cell[] {
  const marks = numberColumns(plan, survey);
  return (row, problems) =>
    plan.columns.map((name, index) => {
      const cell = row.cells[index] ?? null;
      if (cell === null || typeof cell === "string") return cell;
      if (clashOf(cell) !== undefined && !isMissed(plan, row, index)) return null;
      const marked = `#VALUE! ${cellText(cell)}`;
      if (
        cell.kind === "error" ||
        problems.some(({ column, code }) => column === name && REFUSED_BY_KIND.includes(code))
      )
        return marked;
      if (cell.kind !== "number") return cellText(cell);
      if (marks.has(name)) return unmistakableNumber(cell.digits, marks.get(name));
      const text = readText(cell);
      return typeof text === "string" ? text : marked;
    });
}
