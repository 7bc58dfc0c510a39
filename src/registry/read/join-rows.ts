/** The rows of a joined table, by the value of the join's column. */
import type { Row } from "../../table/types.ts";

export interface RowsByKey {
  readonly keyCount: number;
  /** The key's place, from 0. It depends on the table's keys alone, so every process that reads them agrees on it. */
  placeOf(key: string): number | undefined;
  /** In the table's order. */
  get(key: string): readonly Row[] | undefined;
  close(): Promise<void>;
}

export function heldRows(rows: ReadonlyMap<string, readonly Row[]>): RowsByKey {
  const places = new Map([...rows.keys()].sort().map((key, place) => [key, place]));
  return {
    keyCount: rows.size,
    placeOf: (key) => places.get(key),
    get: (key) => rows.get(key),
    close: async () => {},
  };
}
