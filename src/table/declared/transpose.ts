/** Turns a table that has a record in each column. It is held in memory, which the limit on columns bounds. */
import { LIMITS } from "../../limits.ts";
import { isEmptyRow } from "../cells.ts";
import type { GridRow } from "../grid.ts";
import { invalidSource, overLimit } from "../refusals.ts";
import { readComment } from "./markup.ts";
import { type Section, sectionRows } from "./sections.ts";

export interface Transposed {
  /** One for each column that is not empty, numbered from 1 for column A. */
  readonly rows: readonly GridRow[];
  /** For each position in those, the row that it came from. */
  readonly sourceRows: readonly number[];
  /** Those that take a whole row. */
  readonly comments: readonly string[];
}

/** A cell too many or too few would give every later value to another record, so the whole table is refused. */
function checkLine({ grid }: Section, line: GridRow, first: GridRow): void {
  const place = `${grid.name}, row ${line.number}`;
  if (line.fault !== undefined) throw invalidSource(place, `it ${line.fault}`);
  if (grid.canShift && line.cells.length !== first.cells.length) {
    const counts = `it has ${line.cells.length} cells and row ${first.number} has ${first.cells.length}`;
    throw invalidSource(place, `${counts}, so the records of this transposed table can't be told apart`);
  }
}

export async function transpose(section: Section): Promise<Transposed> {
  const lines: GridRow[] = [];
  const comments: string[] = [];
  for await (const batch of sectionRows(section)) {
    for (const line of batch) {
      const comment = readComment(line);
      if (comment !== undefined) comments.push(comment);
      else if (lines.push(line) > LIMITS.columns)
        throw overLimit(
          section.grid.name,
          `a transposed table has more rows than the limit of ${LIMITS.columns}`,
        );
      else checkLine(section, line, lines[0] ?? line);
    }
  }
  const width = Math.max(0, ...lines.map(({ cells }) => cells.length));
  const rows = Array.from({ length: width }, (_, column): GridRow => {
    const positions = (has: (line: GridRow) => boolean | undefined): number[] =>
      lines.flatMap((line, position) => (has(line) ? position : []));
    return {
      number: column + 1,
      cells: lines.map(({ cells, covered }) => {
        let origin = column;
        while (covered?.includes(origin)) origin--;
        return cells[origin] ?? null;
      }),
      covered: positions(({ continued }) => continued?.includes(column)),
      continued: positions(({ covered }) => covered?.includes(column)),
      ...(column === width - 1 && lines.at(-1)?.unterminated && { unterminated: true }),
    };
  });
  return {
    rows: rows.filter(({ cells }) => !isEmptyRow(cells)),
    sourceRows: lines.map(({ number }) => number),
    comments,
  };
}
