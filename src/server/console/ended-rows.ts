/** Rows that a cell marks as annulled, deleted or dead. A mapping that forgets to skip them would have them signed. */
import { type ColumnSample, columnSample } from "../../registry/suggest/column-sample.ts";
import { suggestWhere } from "../../registry/suggest/suggest-where.ts";
import { cellText } from "../../table/cells.ts";
import type { Checked } from "./schemas/uploads.ts";
import type { DraftedUpload } from "./upload-job.ts";

/** The positions of the column's cells that mark their record as ended. */
export function endedPositions(column: ColumnSample, today: string): number[] {
  const live = new Set(suggestWhere([column], [], today).liveRows);
  return [...column.cells.keys()].filter((position) => !live.has(position));
}

/** By row number. A column that is signed does not count, since it tells the verifier itself. */
export function endedRows({
  registry,
  rows,
  time,
}: DraftedUpload): Map<number, Checked["good"][number]["ended"]> {
  const ended = new Map<number, Checked["good"][number]["ended"]>();
  const signed = new Set(registry.filledClaims.map(({ column }) => column));
  for (const [index, name] of registry.columns.entries()) {
    if (signed.has(name) || name === registry.holderKeyColumn) continue;
    const cells = rows.map(({ source }) => source.cells[index] ?? null);
    for (const position of endedPositions(columnSample(name, cells), time.today)) {
      const number = rows[position]?.source.number ?? 0;
      ended.set(number, { column: name, value: cellText(cells[position] ?? null) });
    }
  }
  return ended;
}
