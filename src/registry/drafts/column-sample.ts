/** What the first rows of a table say about each column. */

import { cellText } from "../../table/cells.ts";
import type { Cell, Table } from "../../table/types.ts";
import { Coder } from "../../vocab/codes/coder.ts";
import type { Property } from "../../vocab/types.ts";
import { type ColumnEvidence, noEvidence } from "../values/conventions.ts";
import { ReadLog } from "../values/read-log.ts";
import { typedReader } from "../values/scalar-reader.ts";

const SAMPLE_ROWS = 10_000;

export interface ColumnSample {
  readonly name: string;
  /** Each different value once, with the number of rows that have it. */
  readonly values: readonly { readonly cell: NonNullable<Cell>; readonly count: number }[];
  readonly filled: number;
  readonly rows: number;
}

export async function sampleColumns(table: Table): Promise<ColumnSample[]> {
  const seen = table.columns.map(() => new Map<string, { cell: NonNullable<Cell>; count: number }>());
  let rows = 0;
  for await (const batch of table.rows()) {
    for (const { cells } of batch.filter(({ fault }) => fault === undefined).slice(0, SAMPLE_ROWS - rows)) {
      rows += 1;
      for (const [index, values] of seen.entries()) {
        const cell = cells[index] ?? null;
        if (cell !== null)
          values.set(cellText(cell), { cell, count: (values.get(cellText(cell))?.count ?? 0) + 1 });
      }
    }
    if (rows === SAMPLE_ROWS) break;
  }
  return table.columns.map((name, index) => {
    const values = [...(seen[index]?.values() ?? [])];
    return { name, values, rows, filled: values.reduce((sum, { count }) => sum + count, 0) };
  });
}

/** What each different value means as a code of `system`: nothing where it has no single meaning. */
export function meaningsOf(
  { values }: ColumnSample,
  property: Property,
  system: string | undefined,
): (string | undefined)[] {
  const coder = Coder.of(property, system);
  return values.map(({ cell }) => {
    const step = coder?.readLoosely(cellText(cell));
    return step?.outcome === "mapped" ? String(step.value) : undefined;
  });
}

/** How many of the column's cells are codes of `system`. */
export function codesFitting(column: ColumnSample, property: Property, system: string | undefined): number {
  const meanings = meaningsOf(column, property, system);
  return column.values.reduce(
    (sum, { count }, index) => sum + (meanings[index] === undefined ? 0 : count),
    0,
  );
}

/** How many of the column's cells are of the property's type, taking ambiguous ones to be, and what they show. */
export function typeFitting(
  { values }: ColumnSample,
  property: Property,
): { fitting: number; evidence: ColumnEvidence } {
  const evidence = noEvidence();
  const read = typedReader(property.type, {
    empty: [],
    timezone: "UTC",
    conventions: { order: "DMY", decimal: "." },
    evidence,
  });
  const log = new ReadLog();
  return {
    evidence,
    fitting: values.reduce(
      (sum, { cell, count }) => sum + (read(cell, "", log) === undefined ? 0 : count),
      0,
    ),
  };
}
