/** Rows that a cell marks as annulled, deleted or dead. A mapping that forgets to skip them would have them signed. */
import { type ColumnSample, columnSample } from "../../registry/suggest/column-sample.ts";
import { suggestWhere } from "../../registry/suggest/suggest-where.ts";
import type { Registry, RegistryRow } from "../../registry/types.ts";
import { cellText } from "../../table/cells.ts";
import type { EndedRow } from "./schemas/shared.ts";

/** The positions of the column's cells that mark their record as ended. */
export function endedPositions(column: ColumnSample, today: string): number[] {
  const live = new Set(suggestWhere([column], [], today).liveRows);
  return [...column.cells.keys()].filter((position) => !live.has(position));
}

/** A column that is signed does not count, since it tells the verifier itself. */
export function endedAmong(rows: readonly RegistryRow[], registry: Registry, today: string): EndedRow[] {
  const marks = new Map<number, Pick<EndedRow, "column" | "value">>();
  const signed = new Set(registry.filledClaims.map(({ column }) => column));
  for (const [index, column] of registry.columns.entries()) {
    if (signed.has(column) || column === registry.holderKeyColumn) continue;
    const cells = rows.map(({ source }) => source.cells[index] ?? null);
    for (const position of endedPositions(columnSample(column, cells), today))
      marks.set(position, { column, value: cellText(cells[position] ?? null) });
  }
  return rows.flatMap(({ source, key = null }, position) => {
    const mark = marks.get(position);
    return mark === undefined ? [] : { row: source.number, key, ...mark };
  });
}

/** Among the records with these keys. It reads the registry once more. */
export async function endedRecords(
  keys: ReadonlySet<unknown>,
  registry: Registry,
  today: string,
): Promise<EndedRow[]> {
  const rows: RegistryRow[] = [];
  if (keys.size > 0)
    for await (const batch of registry.rows())
      for (const row of batch) if (row.kind === "record" && keys.has(row.key)) rows.push(row);
  return endedAmong(rows, registry, today);
}
